import { useEffect } from 'react';
import { canEditIn } from '../../plan/plan.ts';
import type { Session } from '../../session/session.ts';
import { useSession } from '../../session/use-session.ts';
import { useObserved } from '../../state/use-observed.ts';
import { draftKey, FORM_DRAFTS, type TextDraft, todoIdsIn } from './drafts.ts';

/** If the todo is deleted or can no longer be changed, its drafts become a notice, which stays until it is dismissed. */
export function useDraftRescue(todoId: string, canEdit: boolean): void {
  const session = useSession();
  const isLoaded = useObserved(session.store.isLoaded);
  useEffect(() => {
    // If the notice cannot be stored, the drafts stay on the device.
    if (isLoaded && !canEdit) rescueDrafts(session, todoId).catch(() => {});
  }, [session, todoId, isLoaded, canEdit]);
}

/** When the app starts, turns the drafts of deleted or read-only todos into notices. */
export function useOrphanedDraftRescue(): void {
  const session = useSession();
  const isLoaded = useObserved(session.store.isLoaded);
  useEffect(() => {
    const plan = session.store.plan.get();
    for (const todoId of isLoaded ? todoIdsIn(session.drafts.keys()) : []) {
      const todo = plan.todos.get(todoId);
      if (!todo || !canEditIn(plan, todo.listId)) rescueDrafts(session, todoId).catch(() => {});
    }
  }, [session, isLoaded]);
}

async function rescueDrafts({ drafts, store }: Session, todoId: string): Promise<void> {
  const textKeys = [draftKey('title', todoId), draftKey('description', todoId)];
  const formKeys = FORM_DRAFTS.map((name) => draftKey(name, todoId));
  const texts = [
    ...textKeys.map((key) => drafts.read<TextDraft>(key)).map((draft) => (draft?.isQueued ? null : draft?.text)),
    ...formKeys.map((key) => drafts.read<string>(key)),
  ].filter((text) => text?.trim());
  if (texts.length === 0) return;
  const text = texts.join('\n\n');
  const message = 'What you typed was not saved. The todo was deleted, or you can no longer change it.';
  // Two tabs that rescue the same text choose the same id, and so make one notice.
  await store.notify({ id: `${todoId} ${text}`, message, text });
  for (const key of [...textKeys, ...formKeys, draftKey('edited comment id', todoId)]) drafts.write(key, null);
}
