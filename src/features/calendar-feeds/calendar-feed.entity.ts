import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../platform/database/columns.ts';
import { UserEntity } from '../accounts/users/user.entity.ts';

export const CalendarFeedEntity = defineEntity({
  name: 'CalendarFeed',
  tableName: 'calendar_feeds',
  properties: {
    id: p.uuid().primary(),
    userId: () => p.manyToOne(UserEntity).mapToPk().fieldName('user_id').deleteRule('cascade').index(),
    name: p.text(),
    // It has no foreign key: the feed must outlast a list that may be restored, and null would mean all lists.
    listId: p.uuid().nullable(),
    keyHash: p.text().unique(),
    createdAt: instant(),
  },
});
