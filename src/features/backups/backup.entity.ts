import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../platform/database/columns.ts';

export const BackupEntity = defineEntity({
  name: 'Backup',
  tableName: 'backups',
  properties: {
    id: p.uuid().primary(),
    path: p.text(),
    startedAt: instant(),
    bytes: p.double().$type<number>().nullable(),
    failure: p.text().nullable(),
  },
});
