import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../platform/database/columns.ts';

/** One row. Todos and owners with no event after `checkedUntil` are known to be within their limits of events. */
export const HistorySweepEntity = defineEntity({
  name: 'HistorySweep',
  tableName: 'history_sweeps',
  properties: {
    name: p.text().primary(),
    checkedUntil: instant(),
  },
});
