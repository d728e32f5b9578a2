import { ChevronDown, ChevronRight, ListChecks } from 'lucide-react';
import type { ReactNode } from 'react';
import { editDue } from '../actions/field-edits.ts';
import { useSession } from '../session/use-session.ts';
import { Button } from '../ui/button.tsx';
import { counted } from '../ui/counted.ts';
import type { FoldRow, HeadingRow, LinkRow } from '../views/rows.ts';

export function HeadingRowView({ row, isDropTarget }: { row: HeadingRow; isDropTarget: boolean }): ReactNode {
  const session = useSession();
  const { overdue } = row;
  return (
    <div className="heading-row" data-over={isDropTarget}>
      <h2>
        {row.title} {row.note && <span className="muted">{row.note}</span>}
      </h2>
      {row.count !== undefined && <span className="muted">{counted(row.count, 'todo')}</span>}
      {overdue && (
        <Button variant="chip" onPress={() => editDue(session, overdue)}>
          Reschedule
        </Button>
      )}
    </div>
  );
}

export function FoldRowView({ row, onToggle }: { row: FoldRow; onToggle(): void }): ReactNode {
  const { fold, isOpen } = row;
  const count = row.count.toLocaleString();
  return (
    <div className="fold-row">
      <button type="button" aria-expanded={isOpen} onClick={onToggle}>
        {isOpen ? <ChevronDown /> : <ChevronRight />}
        {fold === 'done' ? `${count} completed` : `Starts later (${count})`}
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
