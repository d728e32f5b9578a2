import { defineEntity, p } from '@mikro-orm/core';
import { UserEntity } from '../accounts/users/user.entity.ts';

export const SavedFilterEntity = defineEntity({
  name: 'SavedFilter',
  tableName: 'saved_filters',
  properties: {
    id: p.uuid().primary(),
    ownerId: () => p.manyToOne(UserEntity).mapToPk().fieldName('owner_id').deleteRule('cascade'),
    // The owner's change counter at the filter's last change.
    changeSeq: p.bigint('number'),
    name: p.text(),
    query: p.text(),
  },
  uniques: [{ name: 'saved_filters_by_change', properties: ['ownerId', 'changeSeq'] }],
  checks: [
    { name: 'saved_filters_name_check', expression: 'char_length(name) >= 1 and char_length(name) <= 100' },
    { name: 'saved_filters_query_check', expression: 'char_length(query) >= 1 and char_length(query) <= 500' },
  ],
});
