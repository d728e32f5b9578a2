import { CalendarArrowUp, CalendarOff, type LucideIcon, Sofa, Sun, Sunrise } from 'lucide-react';
import type { ReactNode } from 'react';
import { addDays, nextWeekday } from '../dates/calendar.ts';
import { formatWeekday } from '../dates/date-words.ts';
import '../ui/overlays/menu.css';

interface Props {
  readonly today: string;
  /** The label of the choice that gives null. */
  readonly noDay: string;
  readonly isAllowed?: (day: string) => boolean;
  readonly onPick: (day: string | null) => void;
}

/** The days that are picked most often. */
export function DayShortcuts({ today, noDay, isAllowed = () => true, onPick }: Props): ReactNode {
  const shortcuts: [LucideIcon, string, string | null][] = [
    [Sun, 'Today', today],
    [Sunrise, 'Tomorrow', addDays(today, 1)],
    [Sofa, 'Weekend', nextWeekday(today, 6)],
    [CalendarArrowUp, 'Next week', nextWeekday(today, 1)],
    [CalendarOff, noDay, null],
  ];
  return (
    <div className="due-shortcuts">
      {shortcuts
        .filter(([, , day]) => !day || isAllowed(day))
        .map(([Icon, label, day]) => (
          <button key={label} type="button" className="option" onClick={() => onPick(day)}>
            <Icon />
            {label}
            {day && <span className="option-end">{formatWeekday(day)}</span>}
          </button>
        ))}
    </div>
  );
}
