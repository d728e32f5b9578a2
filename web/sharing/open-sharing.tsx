import { LogOut } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { OfflineNote } from '../session/online.tsx';
import { usePlan, useSession } from '../session/use-session.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/overlays/dialog.tsx';
import { showModal } from '../ui/overlays/modals.tsx';
import { Invitations } from './invitations.tsx';
import { leaveList } from './member-actions.tsx';
import { Members } from './members.tsx';

export function openSharing(listId: string): void {
  void showModal((close) => <SharingDialog listId={listId} onClose={close} />);
}

function SharingDialog({ listId, onClose }: { listId: string; onClose: () => void }): ReactNode {
  const session = useSession();
  const list = usePlan().lists.get(listId);
  useEffect(() => {
    if (!list) onClose();
  }, [list, onClose]);
  if (!list) return null;

  const isOwner = list.role === 'OWNER';
  return (
    <Dialog title={isOwner ? `Share “${list.name}”` : `People in “${list.name}”`} onClose={() => onClose()}>
      <OfflineNote />
      <Members list={list} />
      {isOwner ? (
        <Invitations list={list} />
      ) : (
        <>
          <p className="muted small">Only the owner can invite people and change what they may do.</p>
          <Button icon={LogOut} onPress={() => leaveList(session, list)}>
            Leave this list
          </Button>
        </>
      )}
    </Dialog>
  );
}
