import { ChevronLeft, ChevronRight } from 'lucide-react';
import { type ReactNode, useEffect, useEffectEvent } from 'react';
import { flushSync } from 'react-dom';
import { CALENDAR_KEYS } from '../commands/calendar-keys.ts';
import { bindKeys } from '../commands/use-shortcuts.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { focusChosenDay } from './grid/use-grid-keys.ts';
import { type Period, stepped } from './period.ts';

interface Props {
  readonly period: Period;
  readonly title: string;
  readonly today: string;
  readonly onChange: (period: Period) => void;
}

/** Names the month or week, and leads to the others, by buttons and by keys. */
export function PeriodBar({ period, title, today, onChange }: Props): ReactNode {
  const periods: Record<keyof typeof CALENDAR_KEYS, Period> = {
    previous: stepped(period, -1),
    next: stepped(period, 1),
    today: { ...period, day: today },
    span: { ...period, span: period.span === 'month' ? 'week' : 'month' },
  };
  const onKey = useEffectEvent((name: keyof typeof periods) => {
    const wasInGrid = document.activeElement?.closest('.day-grid');
    flushSync(() => onChange(periods[name]));
    if (wasInGrid) focusChosenDay();
  });
  useEffect(() => {
    const names = Object.keys(CALENDAR_KEYS) as (keyof typeof CALENDAR_KEYS)[];
    return bindKeys(Object.fromEntries(names.map((name) => [CALENDAR_KEYS[name].keys[0], () => onKey(name)])));
  }, []);

  return (
    <div className="period-bar">
      <h2 className="truncated" aria-live="polite">
        {title}
      </h2>
      <IconButton icon={ChevronLeft} label={`Previous ${period.span}`} onPress={() => onChange(periods.previous)} />
      <Button variant="quiet" onPress={() => onChange(periods.today)}>
        Today
      </Button>
      <IconButton icon={ChevronRight} label={`Next ${period.span}`} onPress={() => onChange(periods.next)} />
    </div>
  );
}

export function SpanSwitch({ period, onChange }: Pick<Props, 'period' | 'onChange'>): ReactNode {
  return (
    <div className="span-switch">
      {(['month', 'week'] as const).map((span) => (
        <button
          key={span}
          type="button"
          aria-pressed={span === period.span}
          onClick={() => onChange({ ...period, span })}
        >
          {span === 'month' ? 'Month' : 'Week'}
        </button>
      ))}
    </div>
  );
}
