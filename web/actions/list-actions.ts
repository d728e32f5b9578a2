import type { ListPatch } from '../plan/edit.ts';
import { activeLists, type List } from '../plan/plan.ts';
import { lastPosition } from '../plan/positions.ts';
import type { Session } from '../session/session.ts';
import { newId } from '../state/ids.ts';
import { confirmListDeletion } from './confirmations.ts';
import { perform } from './perform.ts';

/** Returns a list that only the user has, as the server would give it. */
export function ownList(session: Session, given: Pick<List, 'name'> & Partial<List>): List {
  const { id: userId, name, email } = session.me.get();
  const members = [{ userId, name, email, role: 'OWNER', bot: false }] as const;
  return {
    id: newId(),
    color: null,
    role: 'OWNER',
    position: lastPosition(),
    archived: false,
    sections: [],
    members,
    ...given,
  };
}

export function createList(session: Session, given: Pick<List, 'name' | 'color'>): List {
  const list = ownList(session, given);
  perform(session, [{ kind: 'createList', list }]);
  return list;
}

export function changeList(session: Session, list: List, { name, color }: Required<ListPatch>): void {
  const patch = { ...(name !== list.name && { name }), ...(color !== list.color && { color }) };
  if (Object.keys(patch).length > 0) perform(session, [{ kind: 'updateList', id: list.id, patch }]);
}

/** Moves a list to this place among those that are not archived. Returns false if it is there, or there is no such place. */
export function placeList(session: Session, id: string, index: number): boolean {
  const lists = activeLists(session.store.plan.get());
  if (!lists[index] || lists[index].id === id) return false;
  const afterId = lists.filter((list) => list.id !== id)[index - 1]?.id ?? null;
  perform(session, [{ kind: 'moveList', id, afterId }]);
  return true;
}

export function setArchived(session: Session, { id, name, members }: List, archived: boolean): void {
  const forWhom = archived && members.length > 1 ? ', for you only' : '';
  perform(
    session,
    [{ kind: 'archiveList', id, archived }],
    `${archived ? 'Archived' : 'Unarchived'} “${name}”${forWhom}`,
  );
}

/** Returns whether the list was deleted. */
export async function deleteList(session: Session, list: List): Promise<boolean> {
  if (!(await confirmListDeletion(list))) return false;
  perform(session, [{ kind: 'deleteList', list }], `Deleted the list “${list.name}”`);
  return true;
}
