import { type TodoRow, todoRow } from '../../views/rows.ts';
import { type EntriesByDay, type Entry, keyOf } from '../entries.ts';

interface DayRow {
  readonly kind: 'day';
  readonly key: string;
  readonly day: string;
}

interface LaterRow {
  readonly kind: 'later';
  readonly key: string;
  readonly day: string;
  readonly entry: Entry;
}

export type AgendaRow = DayRow | LaterRow | TodoRow;

/** Each day has a heading, even an empty one, so that a todo can be added or dropped there. */
export function agendaRows(days: readonly string[], entries: EntriesByDay): AgendaRow[] {
  return days.flatMap((day): AgendaRow[] => [
    { kind: 'day', key: day, day },
    ...(entries.get(day) ?? []).map(
      (entry): AgendaRow =>
        entry.kind === 'later' ? { kind: 'later', key: keyOf(entry), day, entry } : todoRow(entry.todo, day),
    ),
  ]);
}
