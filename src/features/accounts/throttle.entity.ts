import { defineEntity, p } from '@mikro-orm/core';

export const ThrottleEntity = defineEntity({
  name: 'Throttle',
  tableName: 'throttles',
  properties: {
    key: p.text().primary(),
    attempts: p.integer(),
    resetsAt: p.datetime(3),
  },
});
