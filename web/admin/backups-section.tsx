import type { ReactNode } from 'react';
import { clockAt } from '../dates/calendar.ts';
import { formatDue } from '../dates/date-words.ts';
import { sizeInWords } from '../detail/files/file-rules.ts';
import { BackupStatusDocument, type BackupStatusQuery } from '../generated/graphql.ts';
import { QueryStatus, useOnlineQuery } from '../session/online.tsx';
import { useMe, useSession } from '../session/use-session.ts';
import { Callout } from '../ui/page.tsx';

export function BackupsSection(): ReactNode {
  const session = useSession();
  const query = useOnlineQuery(() => session.api.request(BackupStatusDocument));
  return (
    <>
      <QueryStatus query={query} />
      {query.data && <Status {...query.data.backupStatus} />}
    </>
  );
}

function Status({ enabled, overdue, latestAt, latestBytes, failure }: BackupStatusQuery['backupStatus']): ReactNode {
  const { timeZone } = useMe();
  if (!enabled)
    return (
      <Callout tone="warning">
        This server makes no backups by itself. To get one each night, set BACKUP_DIR on the server and restart it.
      </Callout>
    );
  const when = latestAt && formatDue(clockAt(Date.parse(latestAt), timeZone), clockAt(Date.now(), timeZone).day);
  return (
    <>
      <p>{when ? `Latest backup: ${when} (${sizeInWords(latestBytes ?? 0)})` : 'There is no backup yet.'}</p>
      {(failure || overdue) && (
        <Callout tone="danger">
          {failure ? `The latest attempt failed: ${failure}.` : 'Last night’s backup is missing.'} Run{' '}
          <code>todoql doctor</code> on the server to see what to do.
        </Callout>
      )}
      <p className="muted small">
        The server writes and checks one each night. Copy them to another machine, since a disk can fail.
      </p>
    </>
  );
}
