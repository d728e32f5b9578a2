import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import { isDone, type Todo } from '../plan/plan.ts';
import { isRepeatedClick } from '../ui/repeated-click.ts';
import '../pickers/priority.css';
import './todo-check.css';

interface Props {
  readonly todo: Todo;
  readonly isDisabled?: boolean;
  readonly onToggle: () => void;
}

export function TodoCheck({ todo, isDisabled, onToggle }: Props): ReactNode {
  return (
    // biome-ignore lint/a11y/useSemanticElements: a native checkbox would toggle itself on both clicks of a double click.
    <button
      type="button"
      role="checkbox"
      className="todo-check"
      aria-checked={isDone(todo)}
      aria-label={`Complete ${todo.title}`}
      data-priority={todo.priority}
      data-status={todo.status}
      disabled={isDisabled}
      onClick={(event) => isRepeatedClick(event) || onToggle()}
    >
      <span>
        <Check />
      </span>
    </button>
  );
}
