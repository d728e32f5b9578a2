import { addDays, daysBetween } from '../../../core/calendar.ts';
import { startOf } from '../../../core/repeats/repeat.ts';
import type { Line } from '../../icalendar/ical-lines.ts';
import type { WrittenStart } from '../../icalendar/ical-starts.ts';
import { pinnedStart, START_NOTES, startDateOf, writtenStart } from '../../icalendar/ical-starts.ts';
import { isSameTime, readTime } from '../../icalendar/ical-times.ts';
import { FIELD_LINES, ruleLines, timeLine } from '../../icalendar/ical-writer.ts';
import type { ItemDue } from '../../items/item.ts';
import { textFrom } from '../../items/json.ts';
import { instantFor } from '../../items/times.ts';
import type { Fields } from './fields.ts';
import { keepAlarmTimes } from './vtodo-alarms.ts';
import type { Revision } from './vtodo-revision.ts';
import type { Part } from './vtodo-text.ts';
import { named, propertyIn } from './vtodo-text.ts';

export function startIn(parts: readonly Part[]): ReturnType<typeof readTime> {
  const property = propertyIn(named(parts, 'DTSTART'));
  return property && readTime(property);
}

/**
 * Returns the DTSTART to use after the due date has changed. A repeating todo's start moves by the same number of days,
 * since its series counts from the start.
 */
export function startAfterNewDue(start: ItemDue, said: Fields, now: Fields): ItemDue {
  if (isSameTime(start, said)) return now;
  const moved = alongWithSeries(start, said, now);
  return mayStart(moved, now) ? moved : startOf(now, now.lead);
}

function alongWithSeries(start: ItemDue, said: Fields, now: Fields): ItemDue {
  const days = now.rule && said.dueDate && now.dueDate ? daysBetween(said.dueDate, now.dueDate) : 0;
  return days !== 0 && start.dueDate ? { ...start, dueDate: addDays(start.dueDate, days) } : start;
}

/**
 * True if iCalendar allows this start: it must be of the same kind as `due` (date, floating or zoned), and no later.
 */
export function mayStart(start: ItemDue, due: ItemDue): boolean {
  const [from, to] = [instantFor(start, 'UTC'), instantFor(due, 'UTC')];
  const isAlike = !start.dueTime === !due.dueTime && !start.timeZone === !due.timeZone;
  return !from || !to || (isAlike && from <= to);
}

/**
 * Makes the text state the todo's start date, after its due date and rule have been revised. `given` is the app's
 * DTSTART from before that. Returns the new DTSTART, or undefined if it has none or was left alone.
 */
export function reviseStart(revision: Revision, given: Part | undefined): ItemDue | undefined {
  const { set, parts, said, now } = revision;
  const current = startIn(parts);
  const hasNotes = START_NOTES.some((name) => named(parts, name));
  const statesStart = !hasNotes && startDateOf(current, now) === now.startDate;
  // Apps apply a rule to DTSTART or, with none, to DUE. That must also be the day that our rule goes by.
  if (statesStart && (!now.rule || (current ?? now).dueDate === startOf(now, now.lead).dueDate)) return undefined;

  const own = ownStart(given, said);
  const { start, rule, notes } = chosenStart(revision, current, own);
  const keepsStart = isSameTime(start ?? {}, current ?? {});
  const keepsRule = keepsStart && !hasNotes && rule === now.rule;
  // The rule gives the same due days from the app's DTSTART, so the app's text needs no note.
  if (statesStart && keepsRule) return undefined;
  set(START_NOTES, notes);
  if (rule && start && !keepsRule) set(['RRULE', 'EXDATE'], ruleLines(now, rule, start));
  if (keepsStart) return undefined;

  // A due date that was counted from DTSTART must not move with it.
  if (!named(parts, 'DUE') && now.dueDate) set(['DURATION'], FIELD_LINES.due(now));
  set(['DTSTART'], start ? [startLine(start, own, given)] : []);
  // The alarms of a later occurrence are as far from its own start as those in the text.
  const alarmBase = own && now.startDate !== said.startDate ? alongWithSeries(own, said, now) : (own ?? current ?? now);
  keepAlarmTimes(revision, alarmBase, start, Boolean(own));
  return start;
}

/** The app's DTSTART, unless that only repeated DUE. A zone that only its VTIMEZONE defines is taken to be DUE's. */
function ownStart(given: Part | undefined, said: Fields): ItemDue | undefined {
  const { unknownZone, ...time } = (given && startIn([given])) ?? {};
  const start = unknownZone ? { ...time, timeZone: said.timeZone } : time;
  return startDateOf(start, said) ? start : undefined;
}

function chosenStart({ parts, now }: Revision, current: ItemDue | undefined, own: ItemDue | undefined): WrittenStart {
  // We cannot shift a rule that only the app advances, nor these parts of a rule, so their DTSTART has to stay.
  const isFixed = (now.rule ? ['RDATE', 'EXRULE'] : ['RRULE']).some((name) => named(parts, name));
  if (isFixed && current && now.dueDate) return { ...pinnedStart(now, current), rule: null };
  const written = writtenStart(now, own);
  // A DTSTART that says "no start" may stay as the app wrote it.
  return !written.start && current && !startDateOf(current, now) ? { ...written, start: current } : written;
}

/** Keeps the app's spelling of the zone, which may be the name of its own VTIMEZONE. */
function startLine(start: ItemDue, own: ItemDue | undefined, given: Part | undefined): Line {
  const [name, value] = timeLine('DTSTART', start);
  const zone = textFrom(propertyIn(given)?.parameters.tzid);
  const keepsZone = zone && start.dueTime && own?.dueTime && (start.timeZone ?? null) === (own.timeZone ?? null);
  if (!keepsZone || start.timeZone === 'UTC' || /["\p{Cc}]/u.test(zone)) return [name, value];
  return [`DTSTART;TZID=${/[;:,]/.test(zone) ? `"${zone}"` : zone}`, value];
}
