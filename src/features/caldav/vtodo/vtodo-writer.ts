import { addDays, daysBetween } from '../../../core/calendar.ts';
import { startOf } from '../../../core/repeats/repeat.ts';
import { isSameSeries } from '../../../core/repeats/repeat-rule.ts';
import type { Instant } from '../../../core/values.ts';
import { namesParent } from '../../icalendar/ical-components.ts';
import type { Line } from '../../icalendar/ical-lines.ts';
import { CALENDAR_HEAD, textOfLines } from '../../icalendar/ical-lines.ts';
import { PLACE_ALARM } from '../../icalendar/ical-reader.ts';
import { readTime } from '../../icalendar/ical-times.ts';
import { FIELD_LINES, hasAlarm, tagsLine, timeLine, todoLines, triggerLine } from '../../icalendar/ical-writer.ts';
import type { ItemDue } from '../../items/item.ts';
import { instantFor, stamp } from '../../items/times.ts';
import { MAX_TAG, tagInput } from '../../todos/model/todo.input.ts';
import type { Fields, Group } from './fields.ts';
import { differing } from './fields.ts';
import type { Part } from './vtodo-text.ts';
import { named, partsOf, propertyIn, replace, textOfParts, valueIn } from './vtodo-text.ts';
import { withCurrentZone, zoneOf } from './vtodo-zones.ts';

/**
 * Writes the VTODO for a todo that has no text from a client. It has no LAST-MODIFIED, so that its ETag changes only
 * when its content does.
 */
export function writeVtodo(fields: Fields, createdAt: Instant): string {
  const more: Line[] = [['DTSTAMP', stamp(createdAt)], ['CREATED', stamp(createdAt)], tagsLine(fields.tags)];
  return textOfLines(CALENDAR_HEAD) + zoneOf(fields) + textOfLines([...todoLines(fields, more), ['END', 'VCALENDAR']]);
}

/** A VTODO that is being updated from the fields that it states (`said`) to the todo's current ones (`now`). */
interface Revision {
  readonly said: Fields;
  readonly now: Fields;
  readonly parts: Part[];
  /** Replaces the properties of these names. */
  set(names: readonly string[], lines: readonly Line[]): void;
  swap(parts: Part[], old: readonly Part[], lines: readonly Line[]): void;
}

const REVISERS: Record<Group, (revision: Revision) => void> = {
  uid: ({ set, now }) => set(['UID'], FIELD_LINES.uid(now)),
  title: ({ set, now }) => set(['SUMMARY'], FIELD_LINES.title(now)),
  description: ({ set, now }) => set(['DESCRIPTION'], FIELD_LINES.description(now)),
  priority: ({ set, now }) => set(['PRIORITY'], FIELD_LINES.priority(now)),
  tags({ set, parts, said, now }) {
    // Keep the tags that exist only in the text because they did not fit the todo's limits.
    const inText = parts.flatMap((part) => (part.name === 'CATEGORIES' ? (propertyIn(part)?.values ?? []) : []));
    const known = new Set([...said.tags, ...now.tags, '']);
    const fit = (tag: string): string => (tag.length < 10 * MAX_TAG && tagInput.safeParse(tag).data) || tag.trim();
    const unfit = [...inText.slice(0, 200).filter((tag) => !known.has(fit(tag))), ...inText.slice(200)];
    set(['CATEGORIES'], [tagsLine([...now.tags, ...unfit])]);
  },

  status({ set, parts, said, now }) {
    set(['STATUS', 'COMPLETED'], FIELD_LINES.status(now));
    // Some apps read the status from PERCENT-COMPLETE alone.
    if (named(parts, 'PERCENT-COMPLETE') && [said.status, now.status].includes('COMPLETED'))
      set(['PERCENT-COMPLETE'], [['PERCENT-COMPLETE', now.status === 'COMPLETED' ? '100' : null]]);
  },

  due(revision) {
    const { set, parts, said, now } = revision;
    const start = startIn(parts);
    const moved = start && startFor(start, said, now);
    if (moved && moved !== start) set(['DTSTART'], [timeLine('DTSTART', moved)]);
    set(['DUE', 'DURATION'], FIELD_LINES.due(now));
    // Rewrite the rule if the due date has changed kind or zone, since UNTIL must be of the same kind as DTSTART.
    const isOtherKind = !said.dueTime !== !now.dueTime || said.timeZone !== now.timeZone;
    if (isOtherKind && now.rule?.includes('UNTIL=')) set(['RRULE'], FIELD_LINES.rule(now).slice(0, 1));
    // With the due date gone, an alarm that was relative to it needs a time of its own.
    if (!now.dueDate && now.remindAt && now.remindAt === said.remindAt) rewriteAlarm(revision);
    // A relative alarm counts from midnight on a day with no time, so its duration changes when a time is set or cleared.
    if (keepsRelativeAlarm(revision) && !said.dueTime !== !now.dueTime) rewriteAlarm(revision);
  },

  rule({ set, parts, said, now }) {
    if (said.rule && now.rule && isSameSeries(said.rule, now.rule))
      return set(['RRULE'], FIELD_LINES.rule(now).slice(0, 1));
    // Apps apply BYDAY and the like to DTSTART. If our rule applies them to the due day, DTSTART must move to that day.
    const start = startIn(parts);
    if (!start || (now.rule?.includes('BY') && start.dueDate !== startOf(now, now.lead).dueDate))
      set(['DTSTART'], FIELD_LINES.start(now));
    // Add a DUE if the text has none, since DTSTART serves as the due date only while there is a rule.
    if (!named(parts, 'DUE') && !named(parts, 'DURATION')) set([], FIELD_LINES.due(now));
    set(['RRULE', 'EXRULE', 'RDATE', 'EXDATE'], FIELD_LINES.rule(now));
  },

  parent({ swap, parts, now }) {
    const isParent = (part: Part): boolean => part.name === 'RELATED-TO' && namesParent(propertyIn(part));
    swap(parts, parts.filter(isParent), FIELD_LINES.parent(now));
  },

  alarm(revision) {
    if (!keepsRelativeAlarm(revision)) rewriteAlarm(revision);
  },
};

/** True if the alarm is as far from the due time as before. Its line then stays, though `remindAt` may have moved. */
function keepsRelativeAlarm({ said, now }: Revision): boolean {
  return now.remindBefore != null && now.remindBefore === said.remindBefore;
}

function rewriteAlarm({ swap, parts, said, now }: Revision): void {
  const alarm = hasAlarm(said) && parts.find(isReminder);
  const trigger = alarm && named(alarm.parts, 'TRIGGER');
  if (alarm && trigger && hasAlarm(now)) swap(alarm.parts ?? [], [trigger], [triggerLine(now)]);
  else swap(parts, alarm ? [alarm] : [], FIELD_LINES.alarm(now));
}

/** True for a VALARM that rings at a time, rather than at a location or never (ACTION:NONE). */
export function isReminder(part: Part): boolean {
  if (part.name !== 'VALARM' || valueIn(part, 'ACTION') === 'NONE') return false;
  return !PLACE_ALARM.some((name) => named(part.parts, name.toUpperCase()));
}

export function startIn(parts: readonly Part[]): ItemDue | undefined {
  const property = propertyIn(named(parts, 'DTSTART'));
  return property && readTime(property);
}

/**
 * Returns the DTSTART to use after the due date has changed. A repeating todo's start moves by the same number of days,
 * since its series counts from the start.
 */
function startFor(start: ItemDue, said: Fields, now: Fields): ItemDue {
  if (`${timeLine('', start)}` === `${timeLine('', said)}`) return now;
  const days = now.rule && said.dueDate && now.dueDate ? daysBetween(said.dueDate, now.dueDate) : 0;
  const moved = days !== 0 && start.dueDate ? { ...start, dueDate: addDays(start.dueDate, days) } : start;
  return mayStart(moved, now) ? moved : startOf(now, now.lead);
}

/**
 * True if iCalendar allows this start: it must be of the same kind as `due` (date, floating or zoned), and no later.
 */
export function mayStart(start: ItemDue, due: ItemDue): boolean {
  const [from, to] = [instantFor(start, 'UTC'), instantFor(due, 'UTC')];
  const isAlike = !start.dueTime === !due.dueTime && !start.timeZone === !due.timeZone;
  return !from || !to || (isAlike && from <= to);
}

/** Updates a client's text. Only the lines of fields that differ between `said` and `now` are replaced. */
export function reviseVtodo(text: string, said: Fields, now: Fields): string {
  const groups = differing(said, now);
  if (groups.length === 0) return withCurrentZone(text, now);
  const whole = partsOf(text);
  const calendar = named(whole, 'VCALENDAR')?.parts ?? [];
  const parts = named(calendar, 'VTODO')?.parts ?? [];
  const ended = (lines: string): string => (text.includes('\r\n') ? lines : lines.replaceAll('\r\n', '\n'));
  const swap: Revision['swap'] = (within, old, lines) => replace(within, old, ended(textOfLines(lines)));
  const set: Revision['set'] = (names, lines) =>
    swap(
      parts,
      parts.filter(({ name }) => names.includes(name)),
      lines,
    );
  for (const group of groups) REVISERS[group]({ said, now, parts, set, swap });
  const isKnown = calendar.some((part) => part.name === 'VTIMEZONE' && valueIn(part, 'TZID') === now.timeZone);
  if (groups.includes('due') && !isKnown) replace(calendar, [], ended(zoneOf(now)));
  return withCurrentZone(textOfParts(whole), now);
}
