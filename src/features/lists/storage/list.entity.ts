import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../../platform/database/columns.ts';
import { UserEntity } from '../../accounts/users/user.entity.ts';
import { PLACEMENT, VALID_POSITION } from './placement.entity.ts';

export const ListEntity = defineEntity({
  name: 'List',
  tableName: 'lists',
  properties: {
    id: p.uuid().primary(),
    ownerId: () => p.manyToOne(UserEntity).mapToPk().fieldName('owner_id').deleteRule('cascade'),
    // The owner's change counter at the list's last change.
    changeSeq: p.bigint('number'),
    name: p.text(),
    color: p.text().nullable(),
    version: p.integer(),
    createdAt: instant(),
    updatedAt: instant(),
    restoredAt: instant().nullable(),
    ...PLACEMENT,
  },
  uniques: [{ name: 'lists_by_change', properties: ['ownerId', 'changeSeq'] }],
  checks: [
    { name: 'lists_name_check', expression: 'char_length(name) >= 1 and char_length(name) <= 100' },
    { name: 'lists_color_check', expression: `color ~ '^#[0-9a-f]{6}$'` },
    { name: 'lists_version_check', expression: 'version >= 1' },
    { name: 'lists_position_check', expression: VALID_POSITION },
  ],
});
