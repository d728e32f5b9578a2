import { defineEntity, p } from '@mikro-orm/core';
import { DeletedListEntity } from './deleted-list.entity.ts';

/** A section that a list had when it was deleted. Its id stays taken, so that the section can be restored. */
export const DeletedListSectionEntity = defineEntity({
  name: 'DeletedListSection',
  tableName: 'deleted_list_sections',
  properties: {
    id: p.uuid().primary(),
    listId: () => p.manyToOne(DeletedListEntity).mapToPk().fieldName('list_id').deleteRule('cascade').index(),
    name: p.text(),
    position: p.integer(),
  },
});
