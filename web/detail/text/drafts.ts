import { LIMITS, lengthFault, storable } from '../../plan/limits.ts';

/** The fields of a todo that are saved when the user leaves them. */
export type TextName = 'title' | 'description';

/** The fields whose text is sent only when the user says so. `useDraft` keeps them. */
export const FORM_DRAFTS = ['subtask', 'comment', 'edited comment'] as const;

export function draftKey(name: TextName | (typeof FORM_DRAFTS)[number] | 'edited comment id', todoId: string): string {
  return `${name} of ${todoId}`;
}

/** Returns the ids of the todos that have a draft. */
export function todoIdsIn(keys: readonly string[]): Set<string> {
  return new Set(keys.flatMap((key) => key.split(' of ')[1] ?? []));
}

export interface TextDraft {
  readonly text: string;
  /** The todo's text when the user began to type. */
  readonly base: string;
  /** True once the text has been given to the outbox. A tab that closes at that moment may fail to store it. */
  readonly isQueued?: boolean;
}

/** Returns the draft, or null if the todo's text shows that the draft has reached the outbox. */
export function unsaved(draft: TextDraft | null, saved: string): TextDraft | null {
  return draft?.isQueued && saved !== draft.base ? null : draft;
}

/** Decides what becomes of a draft when the user leaves its field. */
export function draftAction(name: TextName, { text, base }: TextDraft, saved: string): 'save' | 'keep' | 'discard' {
  const value = storable(text);
  // A text that was typed and then put back must not overwrite another device's change.
  if (value === base || value === saved || (name === 'title' && !value)) return 'discard';
  return lengthFault(value, LIMITS[name]) ? 'keep' : 'save';
}
