import { useEffect } from 'react';
import { canEditIn } from '../plan/plan.ts';
import { usePlan, useSession } from '../session/use-session.ts';
import { useObserved } from '../state/use-observed.ts';

const PREFIX = 'new todo in ';

/** Each list has a draft of its own, so that text typed for the inbox is never one Enter away from a shared list. */
export function newTodoKey(listId: string | null): string {
  return PREFIX + (listId ?? '');
}

/** Turns the draft for a list that is gone, or has become read-only, into a notice. */
export function useNewTodoRescue(): void {
  const { drafts, store } = useSession();
  const plan = usePlan();
  const isLoaded = useObserved(store.isLoaded);
  useEffect(() => {
    for (const key of isLoaded ? drafts.keys().filter((each) => each.startsWith(PREFIX)) : []) {
      const text = drafts.read<string>(key);
      if (!text || canEditIn(plan, key.slice(PREFIX.length) || null)) continue;
      const message = 'What you typed was not added. The list was deleted, or you can no longer add to it.';
      // If the notice cannot be stored, the draft stays on the device.
      store.notify({ id: `${key} ${text}`, message, text }).then(
        () => drafts.write(key, null),
        () => {},
      );
    }
  }, [drafts, store, plan, isLoaded]);
}
