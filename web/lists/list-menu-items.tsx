import { Archive, ArchiveRestore, ArrowUpDown, Palette, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { deleteList, placeList, setArchived } from '../actions/list-actions.ts';
import { activeLists, type List } from '../plan/plan.ts';
import type { Session } from '../session/session.ts';
import { usePlan, useSession } from '../session/use-session.ts';
import { navigate } from '../shell/route.ts';
import { MenuItem } from '../ui/overlays/menu.tsx';
import { pick } from '../ui/overlays/picker.tsx';
import { openListDialog } from './list-dialog.tsx';

/** What can be done with a list as a whole. Each member has their own order and archive, so a viewer gets those too. */
export function ListMenuItems({ list }: { list: List }): ReactNode {
  const session = useSession();
  const canMove = activeLists(usePlan()).length > 1 && !list.archived;
  const isOwner = list.role === 'OWNER';
  return (
    <>
      {isOwner && (
        <MenuItem icon={Palette} onAction={() => openListDialog(list)}>
          Rename or colour
        </MenuItem>
      )}
      {canMove && (
        <MenuItem icon={ArrowUpDown} onAction={() => askPlace(session, list)}>
          Move list
        </MenuItem>
      )}
      <MenuItem
        icon={list.archived ? ArchiveRestore : Archive}
        onAction={() => setArchived(session, list, !list.archived)}
      >
        {list.archived ? 'Unarchive list' : 'Archive list'}
      </MenuItem>
      {isOwner && (
        <MenuItem
          icon={Trash2}
          isDangerous
          onAction={async () => (await deleteList(session, list)) && navigate('#/inbox')}
        >
          Delete list
        </MenuItem>
      )}
    </>
  );
}

/** Orders lists without a drag, which a screen reader on a phone cannot make. */
async function askPlace(session: Session, { id, name }: List): Promise<void> {
  const lists = activeLists(session.store.plan.get());
  const labels = ['First', ...lists.filter((list) => list.id !== id).map((list) => `After ${list.name}`)];
  const options = labels.map((label, index) => ({ value: index, label, isCurrent: lists[index]?.id === id }));
  const picked = await pick({ title: `Move “${name}”`, options });
  if (picked) placeList(session, id, picked.value);
}
