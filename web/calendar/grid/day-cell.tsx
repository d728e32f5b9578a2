import { type MouseEvent, type ReactNode, use } from 'react';
import type { Plan } from '../../plan/plan.ts';
import { dayLabel } from '../calendar-words.ts';
import { DayDragContext } from '../day-dragging.tsx';
import { type Entry, fitted, keyOf } from '../entries.ts';
import { EntryChip } from './entry-chip.tsx';

const MOST_DOTS = 4;

interface Props {
  readonly day: string;
  readonly entries: readonly Entry[];
  readonly plan: Plan;
  /** How many lines of todos fit, or null to show dots. */
  readonly lines: number | null;
  readonly today: string;
  readonly isChosen: boolean;
  /** True if the day belongs to the month before or after the one that is shown. */
  readonly isOutside: boolean;
  readonly onOpen: (day: string) => void;
}

export function DayCell({ day, entries, plan, lines, today, isChosen, isOutside, onOpen }: Props): ReactNode {
  const isDropTarget = use(DayDragContext)?.day === day;
  const { shown, more } = lines === null ? { shown: [], more: 0 } : fitted(entries, lines);
  const onClick = ({ target }: MouseEvent): void => {
    if (!(target as Element).closest('.entry-chip')) onOpen(day);
  };
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: the keyboard presses the day's button, whose click arrives here.
    <td
      className="day-cell"
      data-day={day}
      data-chosen={isChosen}
      data-outside={isOutside}
      data-past={day < today}
      data-over={isDropTarget}
      onClick={onClick}
    >
      <button
        type="button"
        className="day-button"
        tabIndex={isChosen ? 0 : -1}
        aria-label={dayLabel(day, entries)}
        aria-current={day === today ? 'date' : undefined}
      >
        <span className="day-number">{Number(day.slice(8))}</span>
        {lines === null && (
          <span className="day-dots">
            {entries.slice(0, MOST_DOTS).map((entry) => (
              <span
                key={keyOf(entry)}
                className="entry-dot"
                style={{ '--color': plan.lists.get(entry.todo.listId ?? '')?.color ?? undefined }}
                data-kind={entry.kind}
              />
            ))}
          </span>
        )}
      </button>
      {shown.map((entry) => (
        <EntryChip key={keyOf(entry)} entry={entry} plan={plan} isInChosenDay={isChosen} />
      ))}
      {more > 0 && <p className="day-more truncated">{more.toLocaleString()} more</p>}
    </td>
  );
}
