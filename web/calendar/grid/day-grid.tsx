import { type ReactNode, useRef } from 'react';
import { formatWeekday } from '../../dates/date-words.ts';
import { usePlan } from '../../session/use-session.ts';
import type { EntriesByDay } from '../entries.ts';
import type { Period } from '../period.ts';
import { useSize } from '../use-size.ts';
import { DayCell } from './day-cell.tsx';
import { useGridKeys } from './use-grid-keys.ts';
import { useKeptFocus } from './use-kept-focus.ts';
import './day-grid.css';

// These heights, in rem, are those of day-grid.css.
const WEEKDAYS_HEIGHT = 1.5;
const NUMBER_HEIGHT = 1.75;
const LINE_HEIGHTS = { month: 1.5, week: 2.75 };

interface Props {
  readonly period: Period;
  readonly title: string;
  readonly weeks: readonly (readonly string[])[];
  readonly entries: EntriesByDay;
  readonly today: string;
  /** Shows dots in place of titles. */
  readonly isCompact: boolean;
  readonly onChoose: (day: string) => void;
  readonly onOpen: (day: string) => void;
}

/** A month or a week. Each day draws only the todos that fit in it. */
export function DayGrid({ period, title, weeks, entries, today, isCompact, onChoose, onOpen }: Props): ReactNode {
  const plan = usePlan();
  const frame = useRef<HTMLDivElement>(null);
  const room = (useSize(frame).height - WEEKDAYS_HEIGHT) / weeks.length - NUMBER_HEIGHT;
  const lines = isCompact ? null : Math.max(1, Math.floor(room / LINE_HEIGHTS[period.span]));
  const onKeyDown = useGridKeys(period.day, onChoose);
  const onFocus = useKeptFocus();
  return (
    <div ref={frame} className="day-grid" data-span={period.span} data-compact={isCompact}>
      {/* biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: ARIA's grid pattern is built on a table. */}
      <table role="grid" aria-label={title} onKeyDown={onKeyDown} onFocus={onFocus}>
        <thead>
          <tr>
            {weeks[0]?.map((day) => (
              <th key={day} scope="col">
                {formatWeekday(day)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {weeks.map((week) => (
            <tr key={week[0]}>
              {week.map((day) => (
                <DayCell
                  key={day}
                  {...{ day, plan, lines, today, onOpen }}
                  entries={entries.get(day) ?? []}
                  isChosen={day === period.day}
                  isOutside={period.span === 'month' && day.slice(0, 7) !== period.day.slice(0, 7)}
                />
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
