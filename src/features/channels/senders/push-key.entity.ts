import { defineEntity, p } from '@mikro-orm/core';

/** The server's VAPID key pair, in base64url. The table has at most one row. */
export const PushKeyEntity = defineEntity({
  name: 'PushKey',
  tableName: 'push_key',
  properties: {
    id: p.integer().primary().autoincrement(false),
    publicKey: p.text(),
    privateKey: p.text(),
  },
  checks: [{ name: 'push_key_id_check', expression: 'id = 1' }],
});
