import { addDays, daysBetween } from '../../../core/calendar.ts';
import type { Instant } from '../../../core/values.ts';
import { namesParent } from '../../transfer/formats/ical-components.ts';
import type { Line } from '../../transfer/formats/ical-lines.ts';
import { CALENDAR_HEAD, textOfLines } from '../../transfer/formats/ical-lines.ts';
import { readTime } from '../../transfer/formats/ical-times.ts';
import { FIELD_LINES, tagsLine, timeLine, todoLines, triggerLine } from '../../transfer/formats/ical-writer.ts';
import { writeZone, yearsOf } from '../../transfer/formats/ical-zones.ts';
import type { ItemDue } from '../../transfer/formats/item.ts';
import { instantFor, stamp } from '../../transfer/formats/times.ts';
import type { Fields, Group } from './fields.ts';
import { differing } from './fields.ts';
import type { Part } from './vtodo-text.ts';
import { named, partsOf, propertyIn, replace, textOfParts, valueIn } from './vtodo-text.ts';

/** For a todo that no client has put. It has no time of the last change, so that its ETag changes only with what it says. */
export function writeVtodo(fields: Fields, createdAt: Instant): string {
  const more: Line[] = [['DTSTAMP', stamp(createdAt)], ['CREATED', stamp(createdAt)], tagsLine(fields.tags)];
  return textOfLines(CALENDAR_HEAD) + zoneOf(fields) + textOfLines([...todoLines(fields, more), ['END', 'VCALENDAR']]);
}

function zoneOf(fields: Fields): string {
  const years = yearsOf(fields, fields.rule !== null);
  return years.length > 0 ? [...writeZone(`${fields.timeZone}`, new Set(years))].join('') : '';
}

/** One VTODO that is being brought from what it `said` to the todo as it is `now`. */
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
  tags: ({ set, now }) => set(['CATEGORIES'], [tagsLine(now.tags)]),

  status({ set, parts, said, now }) {
    set(['STATUS', 'COMPLETED'], FIELD_LINES.status(now));
    // Some apps go by this alone.
    if (named(parts, 'PERCENT-COMPLETE') && [said.status, now.status].includes('COMPLETED'))
      set(['PERCENT-COMPLETE'], [['PERCENT-COMPLETE', now.status === 'COMPLETED' ? '100' : null]]);
  },

  due(revision) {
    const { set, parts, said, now } = revision;
    const property = propertyIn(named(parts, 'DTSTART'));
    const start = property && readTime(property);
    const moved = start && startFor(start, said, now);
    if (moved && moved !== start) set(['DTSTART'], [timeLine('DTSTART', moved)]);
    set(['DUE', 'DURATION'], FIELD_LINES.due(now));
    // An alarm can no longer be set by the due date.
    if (!now.dueDate && now.remindAt && now.remindAt === said.remindAt) REVISERS.alarm(revision);
  },

  rule({ set, parts, now }) {
    if (!named(parts, 'DTSTART')) set([], FIELD_LINES.start(now));
    // Without its rule, a start no longer stands for the due date.
    if (!named(parts, 'DUE') && !named(parts, 'DURATION')) set([], FIELD_LINES.due(now));
    set(['RRULE', 'EXRULE', 'RDATE', 'EXDATE'], FIELD_LINES.rule(now));
  },

  parent({ swap, parts, now }) {
    const isParent = (part: Part): boolean => part.name === 'RELATED-TO' && namesParent(propertyIn(part));
    swap(parts, parts.filter(isParent), FIELD_LINES.parent(now));
  },

  alarm({ swap, parts, said, now }) {
    const alarm = said.remindAt && parts.find((part) => part.name === 'VALARM' && valueIn(part, 'ACTION') !== 'NONE');
    const trigger = alarm && named(alarm.parts, 'TRIGGER');
    if (alarm && trigger && now.remindAt) swap(alarm.parts ?? [], [trigger], [triggerLine(now.remindAt)]);
    else swap(parts, alarm ? [alarm] : [], FIELD_LINES.alarm(now));
  },
};

/** What becomes of a start when the due date changes. A series counts from its start, which must therefore go along. */
function startFor(start: ItemDue, said: Fields, now: Fields): ItemDue {
  if (`${timeLine('', start)}` === `${timeLine('', said)}`) return now;
  const days = now.rule && said.dueDate && now.dueDate ? daysBetween(said.dueDate, now.dueDate) : 0;
  const moved = days !== 0 && start.dueDate ? { ...start, dueDate: addDays(start.dueDate, days) } : start;
  return mayStart(moved, now) ? moved : now;
}

/** iCalendar wants a start of the same kind as the due date, and no later. */
function mayStart(start: ItemDue, due: ItemDue): boolean {
  const [from, to] = [instantFor(start, 'UTC'), instantFor(due, 'UTC')];
  const isAlike = !start.dueTime === !due.dueTime && !start.timeZone === !due.timeZone;
  return !from || !to || (isAlike && from <= to);
}

/** A client's text, with only those lines replaced whose fields have changed since it `said` them. */
export function reviseVtodo(text: string, said: Fields, now: Fields): string {
  const groups = differing(said, now);
  if (groups.length === 0) return text;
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
  return textOfParts(whole);
}
