import { useDraft } from '../session/use-draft.ts';
import { newTodoKey } from './new-todo-drafts.ts';

export interface Line {
  readonly text: string;
  /** The marks that the user has turned back into text. They are stored with the draft. */
  readonly literals: readonly string[];
  setText(text: string): void;
  keepAsText(texts: readonly string[]): void;
}

/** The line that is being typed in a list's add box. */
export function useLine(listId: string | null): Line {
  const [text, setText] = useDraft(newTodoKey(listId));
  const [stored, store] = useDraft(`kept as text in ${listId ?? ''}`);
  const literals = stored.split('\n').filter(Boolean);
  return {
    text,
    literals,
    setText(next) {
      setText(next);
      // A text that is deleted and typed again is read again.
      if (stored) store(literals.filter((literal) => next.includes(literal)).join('\n'));
    },
    keepAsText: (texts) => store([...literals, ...texts].join('\n')),
  };
}
