import { ChevronDown, ChevronRight, ListChecks } from 'lucide-react';
import type { ReactNode } from 'react';
import { rescheduleTodos } from '../actions/todo-actions.ts';
import { pickDue } from '../pickers/due-picker.tsx';
import type { Todo } from '../plan/plan.ts';
import { useSession } from '../session/use-session.ts';
import { Button } from '../ui/button.tsx';
import type { FoldRow, HeadingRow, LinkRow } from '../views/rows.ts';

export function HeadingRowView({ row, isDropTarget }: { row: HeadingRow; isDropTarget: boolean }): ReactNode {
  const session = useSession();
  const { overdue } = row;
  const reschedule = async (todos: readonly Todo[]): Promise<void> => {
    const due = await pickDue(null);
    if (due) await rescheduleTodos(session, todos, due);
  };
  return (
    <div className="heading-row" data-over={isDropTarget}>
      <h2>
        {row.title} {row.note && <span className="muted">{row.note}</span>}
      </h2>
      {overdue && (
        <Button variant="chip" onPress={() => reschedule(overdue)}>
          Reschedule
        </Button>
      )}
    </div>
  );
}

export function FoldRowView({ row, isOpen, onToggle }: { row: FoldRow; isOpen: boolean; onToggle(): void }): ReactNode {
  return (
    <div className="fold-row">
      <button type="button" aria-expanded={isOpen} onClick={onToggle}>
        {isOpen ? <ChevronDown /> : <ChevronRight />}
        {row.count.toLocaleString()} completed
      </button>
    </div>
  );
}

export function LinkRowView({ row }: { row: LinkRow }): ReactNode {
  return (
    <a className="option link-row" href={row.href}>
      <ListChecks />
      <span className="truncated">{row.title}</span>
      <span className="option-end">{row.note}</span>
    </a>
  );
}
