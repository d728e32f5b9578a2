import { builder } from '../../platform/graphql/builder.ts';
import { type BackupStatus, OVERDUE_HOURS } from './backup.ts';

const BackupStatusRef = builder.objectRef<BackupStatus>('BackupStatus').implement({
  description: 'How the nightly backups stand. One that is made with `todoql backup` does not count.',
  fields: (t) => ({
    enabled: t.exposeBoolean('enabled', { description: 'Whether the operator has set BACKUP_DIR.' }),
    overdue: t.exposeBoolean('overdue', {
      description: `Whether they are on, and none has succeeded in the last ${OVERDUE_HOURS} hours.`,
    }),
    latestAt: t.field({
      type: 'DateTime',
      nullable: true,
      description: 'When the latest one that was written and checked began. Null before the first.',
      resolve: ({ latest }) => latest?.startedAt,
    }),
    latestBytes: t.float({
      nullable: true,
      description: 'The size of its file.',
      resolve: ({ latest }) => latest?.bytes,
    }),
    failure: t.string({
      nullable: true,
      description: 'Why the latest attempt failed. Null if it succeeded.',
      resolve: ({ failed }) => failed?.failure,
    }),
  }),
});

builder.queryField('backupStatus', (t) =>
  t.withAuth({ admin: true }).field({
    type: BackupStatusRef,
    description: 'How the nightly backups stand. For admins.',
    resolve: (_root, _args, { services }) => services.backups.status(),
  }),
);
