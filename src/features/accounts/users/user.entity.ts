import { defineEntity, p } from '@mikro-orm/core';
import { instant, textList } from '../../../platform/database/columns.ts';
import { ROLES } from './user.ts';

export const UserEntity = defineEntity({
  name: 'User',
  tableName: 'users',
  properties: {
    id: p.uuid().primary(),
    email: p.text().unique(),
    formerEmails: textList().nullable(),
    emailConfirmed: p.boolean().default(true),
    name: p.text(),
    role: p.enum(ROLES),
    timeZone: p.text().default('UTC'),
    disabled: p.boolean().default(false),
    passwordHash: p.text().nullable(),
    ssoIssuer: p.text().nullable(),
    ssoSubject: p.text().nullable(),
    // Only a bot has a maker.
    makerId: () => p.manyToOne(UserEntity).mapToPk().fieldName('maker_id').nullable().deleteRule('cascade').index(),
    searchText: p.text(),
    createdAt: instant(),
    loginsEndedAt: instant().nullable(),
    // The counter of the user's change feed. Locking the feed means locking this row: see features/feed.
    changeCounter: p.bigint('number').default(0),
    feedHorizon: p.bigint('number').default(0),
    feedEpoch: p.uuid().defaultRaw('gen_random_uuid()'),
    // The database run (one start to the next) in which the feed's epoch began. See THIS_RUN in feed.sql.ts.
    feedRun: p.text().nullable(),
    // True while a listener, such as a webhook, must get every event that the user can see. See FeedService.onEvents.
    hasListener: p.boolean().default(false),
    // `changeCounter` minus this is an upper bound on the number of the user's todos. See todo-quota.repository.ts.
    quotaCredit: p.bigint('number').default(0),
    // An upper bound on the bytes that count against TEXT_QUOTA_BYTES. Null until they are first summed.
    textBytes: p.bigint('number').nullable(),
  },
  indexes: [{ properties: ['createdAt', 'id'] }],
  uniques: [{ name: 'users_by_identity', properties: ['ssoIssuer', 'ssoSubject'] }],
  checks: [
    { name: 'users_email_check', expression: `char_length(email) <= 254 and email ~ '^[^@A-Z]+@[^@A-Z]+$'` },
    { name: 'users_name_check', expression: 'char_length(name) >= 1 and char_length(name) <= 100' },
  ],
});
