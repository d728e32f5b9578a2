import { type KeyboardEvent, type ReactNode, useEffect, useMemo, useRef, useState } from 'react';
import { AddBox } from '../adding/add-box.tsx';
import { formatFullDay } from '../dates/date-words.ts';
import { SelectionBar } from '../rows/selection-bar.tsx';
import { useWorkspace } from '../rows/workspace.ts';
import { useNow } from '../session/use-now.ts';
import { useMe, usePlan } from '../session/use-session.ts';
import { currentRoute, hrefOf, navigate } from '../shell/route.ts';
import { Screen } from '../shell/screen.tsx';
import { useMedia } from '../shell/use-media.ts';
import { useObserved } from '../state/use-observed.ts';
import { publishHeight } from '../ui/publish-height.ts';
import { Agenda } from './agenda/agenda.tsx';
import { agendaRows } from './agenda/agenda-rows.ts';
import { periodTitle } from './calendar-words.ts';
import { DayDragging } from './day-dragging.tsx';
import { entriesByDay, openTodosOf, withLater } from './entries.ts';
import { DayGrid } from './grid/day-grid.tsx';
import { focusChosenDay } from './grid/use-grid-keys.ts';
import { argumentOf, type Period, periodOf, rangeOf, weeksOf } from './period.ts';
import { PeriodBar, SpanSwitch } from './period-bar.tsx';
import { useLaterEntries } from './repeats/use-later-entries.ts';
import { useSize } from './use-size.ts';
import './calendar-screen.css';

/** The width, in rem, below which the open day does not fit beside a grid of titles. */
const SIDE_BY_SIDE_WIDTH = 56;

const bottomBarRef = publishHeight('--bottom-bar-height', '.toasts');

function goTo(period: Period, { replace = false } = {}): void {
  const route = currentRoute();
  const argument = argumentOf(period);
  if (argument !== route.argument) navigate(hrefOf({ ...route, argument }), { replace });
}

/** The open todos by month or by week. The route's argument names the period, and the chosen day in it. */
export function CalendarScreen({ argument }: { argument: string }): ReactNode {
  const workspace = useWorkspace();
  const plan = usePlan();
  const today = useNow().day;
  const { timeZone } = useMe();
  const lingering = useObserved(workspace.lingering);
  const selection = useObserved(workspace.selection);

  const period = periodOf(argument, today);
  const { first, last } = rangeOf(period, navigator.language);
  const range = useMemo(() => ({ first, last }), [first, last]);
  const weeks = useMemo(() => weeksOf(range), [range]);
  const title = periodTitle(period, range);

  const todos = useMemo(() => openTodosOf(plan, lingering), [plan, lingering]);
  const real = useMemo(() => entriesByDay(todos, range, timeZone), [todos, range, timeZone]);
  const later = useLaterEntries(todos, range, timeZone, today);
  const entries = useMemo(() => withLater(real, later.entries), [real, later.entries]);

  const frame = useRef<HTMLDivElement>(null);
  const { width } = useSize(frame);
  const isPhone = !useMedia('(min-width: 48rem)');
  const [isDayOpen, setIsDayOpen] = useState(false);
  const isCompact = isPhone || (isDayOpen && width < SIDE_BY_SIDE_WIDTH);
  const listsWeek = isPhone && period.span === 'week';
  const hasAgenda = isPhone || isDayOpen;
  const rows = useMemo(
    () => (hasAgenda ? agendaRows(listsWeek ? weeks.flat() : [period.day], entries) : []),
    [hasAgenda, listsWeek, weeks, period.day, entries],
  );
  useEffect(
    () => () => {
      workspace.selection.set(null);
      workspace.cursor.set(null);
    },
    [workspace],
  );

  const choose = (day: string): void => goTo({ ...period, day }, { replace: true });
  const open = (day: string): void => {
    choose(day);
    setIsDayOpen(true);
  };
  const close = (): void => {
    setIsDayOpen(false);
    focusChosenDay();
  };
  const add = (day: string): void => {
    choose(day);
    document.getElementById('new-todo')?.focus();
  };
  // Escape first ends a selection, and then closes an open todo.
  const onKeyDown = ({ key }: KeyboardEvent): unknown =>
    key === 'Escape' && isDayOpen && !selection && !currentRoute().todoId && close();

  return (
    <Screen title="Calendar" backTo="#/browse" buttons={<SpanSwitch period={period} onChange={goTo} />}>
      <PeriodBar period={period} title={title} today={today} onChange={goTo} />
      {later.status === 'failed' && (
        <p className="calendar-note muted small" role="status">
          Later occurrences of repeats could not be shown. Reload when you are online.
        </p>
      )}
      <DayDragging>
        {/* biome-ignore lint/a11y/noStaticElementInteractions: the handler serves the buttons inside. */}
        <div ref={frame} className="calendar" data-compact={isCompact} data-later={later.status} onKeyDown={onKeyDown}>
          {!listsWeek && (
            <DayGrid {...{ period, title, weeks, entries, today, isCompact }} onChoose={choose} onOpen={open} />
          )}
          {hasAgenda && (
            <Agenda
              key={listsWeek ? `week ${first}` : period.day}
              rows={rows}
              label={listsWeek ? title : formatFullDay(period.day)}
              chosenDay={listsWeek ? period.day : undefined}
              onAdd={add}
              onClose={isPhone ? undefined : close}
            />
          )}
        </div>
      </DayDragging>
      <div ref={bottomBarRef}>
        {selection ? (
          <SelectionBar selection={selection} rows={rows.filter((row) => row.kind === 'todo')} />
        ) : (
          <AddBox defaults={{ dueDate: period.day }} />
        )}
      </div>
    </Screen>
  );
}
