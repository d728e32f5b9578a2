import { CloudOff, RefreshCw } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { useIsOffline, useSession } from '../session/use-session.ts';
import { useObserved } from '../state/use-observed.ts';
import { describe } from '../sync/delivery.ts';
import { Button } from '../ui/button.tsx';
import { Dialog, DialogButtons } from '../ui/overlays/dialog.tsx';
import { showModal } from '../ui/overlays/modals.tsx';

/** An edit normally leaves the outbox sooner than this, and the status should not flicker with each one. */
const SLOW_MS = 2000;
const MOST_LISTED = 50;

/** Shows nothing while all is well. Otherwise it says that the app is offline, and how many changes are waiting. */
export function SyncStatus(): ReactNode {
  const isOffline = useIsOffline();
  const { length } = useObserved(useSession().store.waiting);
  const isWaiting = length > 0;
  const [isSlow, setIsSlow] = useState(false);
  useEffect(() => {
    setIsSlow(false);
    const timer = isWaiting ? setTimeout(() => setIsSlow(true), SLOW_MS) : undefined;
    return () => clearTimeout(timer);
  }, [isWaiting]);

  if (!isOffline && !(isWaiting && isSlow)) return null;
  const status = [isOffline && 'Offline', isWaiting && `${length} waiting`].filter(Boolean).join(' · ');
  const open = (): void => void showModal((close) => <WaitingChanges onClose={() => close()} />);
  return (
    <Button variant="chip" icon={isOffline ? CloudOff : RefreshCw} aria-label={status} onPress={open}>
      <span className="wide-only">{status}</span>
      {isWaiting && <span className="phone-only">{length}</span>}
    </Button>
  );
}

function WaitingChanges({ onClose }: { onClose(): void }): ReactNode {
  const { store, sync } = useSession();
  const isOffline = useIsOffline();
  const waiting = useObserved(store.waiting);
  return (
    <Dialog title={waiting.length > 0 ? 'Waiting to be sent' : 'Nothing is waiting'} onClose={onClose}>
      <p className="muted">
        {isOffline
          ? 'The server cannot be reached. You can go on working: your changes are kept on this device, and sent when the connection is back.'
          : 'The server is connected.'}
      </p>
      {waiting.length > 0 && (
        <ol className="waiting-changes">
          {waiting.slice(0, MOST_LISTED).map(({ id, edit, subject }) => (
            <li key={id}>
              {describe(edit, subject).replace(/^./, (letter) => letter.toUpperCase())}
              {edit.kind === 'attach' && (
                <Button variant="quiet" onPress={() => store.discard(id).then(sync.reconnect)}>
                  Do not send {edit.upload.filename}
                </Button>
              )}
            </li>
          ))}
        </ol>
      )}
      {waiting.length > MOST_LISTED && <p className="muted">And {waiting.length - MOST_LISTED} more.</p>}
      <DialogButtons>
        <Button icon={RefreshCw} onPress={sync.reconnect}>
          Try now
        </Button>
      </DialogButtons>
    </Dialog>
  );
}
