import { useEffect, useEffectEvent, useState } from 'react';
import { saveText } from '../../actions/todo-actions.ts';
import { LIMITS, lengthFault, storable } from '../../plan/limits.ts';
import { canEditIn, type Todo } from '../../plan/plan.ts';
import type { Session } from '../../session/session.ts';
import { useSession } from '../../session/use-session.ts';
import { openTodo } from '../../shell/route.ts';
import { showToast } from '../../ui/overlays/toasts.tsx';
import { draftAction, draftKey, type TextDraft, type TextName, unsaved } from './drafts.ts';

export interface EditedText {
  /** What the user has typed, or else the todo's text. */
  readonly text: string;
  readonly isTyped: boolean;
  readonly fault: string | null;
  type(text: string): void;
  /** Saves what was typed, as one step to undo. Returns false if it is too long, and stays a draft. */
  finish(): boolean;
}

/** Edits a todo's title or notes. Each key goes to a draft on the device, which is saved however the panel closes. */
export function useEditedText(todo: Todo, name: TextName): EditedText {
  const session = useSession();
  const key = draftKey(name, todo.id);
  const saved = todo[name] ?? '';
  const storedDraft = (): TextDraft | null => unsaved(session.drafts.read<TextDraft>(key), saved);
  const [typed, setTyped] = useState(() => storedDraft()?.text ?? null);

  const save = useEffectEvent(() => saveDraft(session, todo.id, name));
  const close = useEffectEvent(() => {
    if (saveDraft(session, todo.id, name) !== 'too long') return;
    const subject = name === 'title' ? 'The title is' : 'The notes are';
    showToast(`${subject} too long to save. Your text is kept.`, { label: 'Open', run: () => openTodo(todo.id) });
  });
  useEffect(() => {
    const closed = new AbortController();
    addEventListener('pagehide', () => save(), closed);
    // A phone may end a hidden tab without any further event.
    document.addEventListener('visibilitychange', () => document.hidden && save(), closed);
    return () => {
      closed.abort();
      close();
    };
  }, []);

  return {
    text: typed ?? saved,
    isTyped: typed !== null,
    fault: typed === null ? null : lengthFault(typed, LIMITS[name]),
    type(text) {
      setTyped(text);
      session.drafts.write(key, { text, base: storedDraft()?.base ?? saved } satisfies TextDraft);
    },
    finish() {
      const isDone = saveDraft(session, todo.id, name) !== 'too long';
      if (isDone) setTyped(null);
      return isDone;
    },
  };
}

/** Reads the draft from the device and not from React, since another tab may have saved or changed it. */
function saveDraft(session: Session, todoId: string, name: TextName): 'too long' | undefined {
  const { drafts, store } = session;
  const plan = store.plan.get();
  const todo = plan.todos.get(todoId);
  // The draft of a todo that can no longer be changed is left for `useDraftRescue`.
  if (!todo || !canEditIn(plan, todo.listId)) return;
  const key = draftKey(name, todoId);
  const saved = todo[name] ?? '';
  const draft = unsaved(drafts.read<TextDraft>(key), saved);
  const action = draft && draftAction(name, draft, saved);
  if (action === 'keep') return 'too long';
  if (draft && action === 'save') {
    drafts.write(key, { ...draft, isQueued: true } satisfies TextDraft);
    const text = storable(draft.text);
    if (saved && saved !== draft.base) {
      const message = `Someone changed the ${name === 'title' ? 'title' : 'notes'} of “${todo.title}” while you were typing. Yours replaced this text:`;
      store.notify({ id: `${todoId} ${saved}`, message, text: saved }).catch(() => {});
    }
    saveText(session, todo, name === 'title' ? { title: text } : { description: text || null });
  }
  // `store.read()` resolves after the edit is stored, and the draft is deleted only then.
  const forgetQueued = (): unknown => drafts.read<TextDraft>(key)?.isQueued && drafts.write(key, null);
  if (drafts.read<TextDraft>(key)?.isQueued) store.read().then(forgetQueued, () => {});
  else drafts.write(key, null);
}
