import { defineEntity, p } from '@mikro-orm/core';
import { ListEntity } from './list.entity.ts';

/** A heading in a list, and a column of its board. */
export const SectionEntity = defineEntity({
  name: 'Section',
  tableName: 'sections',
  properties: {
    id: p.uuid().primary(),
    listId: () => p.manyToOne(ListEntity).mapToPk().fieldName('list_id').deleteRule('cascade').index(),
    name: p.text(),
    // A list has few sections, so a move numbers them all again.
    position: p.integer(),
  },
  checks: [{ name: 'sections_name_check', expression: 'char_length(name) >= 1 and char_length(name) <= 100' }],
});
