import { startTransition, useEffect, useMemo, useState } from 'react';
import type { DayRange } from '../../dates/calendar.ts';
import { loadLaterDays } from '../../dates/load-later-days.ts';
import type { Todo } from '../../plan/plan.ts';
import type { Entry } from '../entries.ts';
import { laterOccurrencesIn } from './later-occurrences.ts';
import { runInSlices } from './slices.ts';

/** How often the calendar is drawn again while a long search for later occurrences is running. */
const SHOW_EVERY_MS = 300;

interface LaterEntries {
  readonly entries: readonly Entry[];
  readonly status: 'searching' | 'found' | 'failed';
}

/** Returns at once the later occurrences that are known, and searches for the others after the page has drawn. */
export function useLaterEntries(todos: readonly Todo[], range: DayRange, zone: string, today: string): LaterEntries {
  const occurrences = useMemo(() => laterOccurrencesIn(range, zone), [range, zone]);
  const repeats = useMemo(
    () => (range.last < today ? [] : todos.filter(({ recurrence }) => recurrence)),
    [todos, range, today],
  );
  const [progress, setProgress] = useState({ hasFailed: false });

  useEffect(() => {
    if (occurrences.hasAll(repeats)) return;
    const search = new AbortController();
    let shownAt = performance.now();
    const show = (hasFailed = false): void => {
      shownAt = performance.now();
      startTransition(() => setProgress({ hasFailed }));
    };
    const showSometimes = (): unknown => performance.now() - shownAt > SHOW_EVERY_MS && show();
    loadLaterDays()
      .then(({ searchLater }) => runInSlices(occurrences.find(repeats, searchLater), search.signal, showSometimes))
      .then(
        () => show(),
        () => show(true),
      );
    return () => search.abort();
  }, [occurrences, repeats]);

  return useMemo(
    () => ({
      entries: occurrences.entriesOf(repeats, today),
      status: occurrences.hasAll(repeats) ? 'found' : progress.hasFailed ? 'failed' : 'searching',
    }),
    [occurrences, repeats, today, progress],
  );
}
