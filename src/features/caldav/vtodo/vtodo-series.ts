import type { Day, Instant } from '../../../core/values.ts';
import type { Component } from '../../icalendar/ical-components.ts';
import { propertiesIn } from '../../icalendar/ical-components.ts';
import { itemOfVtodo } from '../../icalendar/ical-reader.ts';
import type { VtodoItem } from '../../icalendar/ical-series.ts';
import { dueDayOf } from '../../icalendar/ical-series.ts';
import type { Reading } from '../../items/reading.ts';
import type { Fields } from './fields.ts';

const MAX_OCCURRENCES = 100;

/** An occurrence of a series that the client has completed. */
export interface Done {
  readonly dueDate: Day;
  readonly completedAt: Instant | null;
}

/** An open occurrence that the client has given another day or time. */
export interface Moved {
  /** The occurrence's original due day in the series. */
  readonly from: Day;
  readonly to: Pick<Fields, 'startDate' | 'dueTime' | 'timeZone' | 'remindAt' | 'remindBefore'> & {
    readonly dueDate: Day;
  };
}

export interface Overrides {
  /** Earliest first. */
  readonly done: readonly Done[];
  readonly moved: readonly Moved[];
}

/**
 * Finds the occurrences that the client has completed or moved, from the VTODOs with a RECURRENCE-ID (`others`).
 * Occurrences before the due day of the main VTODO (`master`) are ignored.
 */
export async function overridesOf(
  master: VtodoItem,
  others: readonly Component[],
  reading: Reading,
): Promise<Overrides> {
  const done: Done[] = [];
  const moved: Moved[] = [];
  for (const todo of master.recurrence ? others : []) {
    await reading.pace();
    const [id] = propertiesIn(todo, 'recurrence-id');
    const from = id && dueDayOf(id, master);
    if (!from || from < (master.dueDate ?? '')) continue;
    const item = itemOfVtodo(todo, reading, true);
    const { startDate = null, dueDate, dueTime = null, timeZone = null } = item;
    const { remindAt = null, remindBefore = null } = item.remindAt ? item : master;
    if (item.status === 'COMPLETED') done.push({ dueDate: from, completedAt: item.completedAt ?? null });
    else if (dueDate && (dueDate !== from || dueTime !== master.dueTime))
      moved.push({ from, to: { startDate, dueDate, dueTime, timeZone, remindAt, remindBefore } });
  }
  return { done: done.sort((one, other) => (one.dueDate < other.dueDate ? -1 : 1)).slice(-MAX_OCCURRENCES), moved };
}
