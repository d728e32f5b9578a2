import { startOf } from '../../../core/repeats/repeat.ts';
import { isSameSeries } from '../../../core/repeats/repeat-rule.ts';
import { MAX_TAG } from '../../../core/todo-limits.ts';
import type { Instant } from '../../../core/values.ts';
import { namesParent } from '../../icalendar/ical-components.ts';
import type { Line } from '../../icalendar/ical-lines.ts';
import { CALENDAR_HEAD, textOfLines } from '../../icalendar/ical-lines.ts';
import { FIELD_LINES, ruleLines, tagsLine, timeLine, todoLines } from '../../icalendar/ical-writer.ts';
import { stamp } from '../../items/times.ts';
import { tagInput } from '../../todos/model/todo.input.ts';
import type { Fields, Group, Said } from './fields.ts';
import { differing, isAsMigrated, isOfSchedule } from './fields.ts';
import { keepsRelativeAlarm, rewriteAlarm } from './vtodo-alarms.ts';
import type { Revision } from './vtodo-revision.ts';
import { lineEndsOf, revisionOf } from './vtodo-revision.ts';
import { reviseStart, startAfterNewDue, startIn } from './vtodo-start.ts';
import type { Part } from './vtodo-text.ts';
import { named, partsOf, propertyIn, replace, textOfParts, valueIn } from './vtodo-text.ts';
import { withCurrentZone, zoneOf } from './vtodo-zones.ts';

/**
 * Writes the VTODO for a todo that has no text from a client. It has no LAST-MODIFIED, so that its ETag changes only
 * when its content does.
 */
export function writeVtodo(fields: Fields, createdAt: Instant): string {
  const more: Line[] = [['DTSTAMP', stamp(createdAt)], ['CREATED', stamp(createdAt)], tagsLine(fields.tags)];
  const zone = zoneOf(fields, fields.startDate);
  return textOfLines(CALENDAR_HEAD) + zone + textOfLines([...todoLines(fields, more), ['END', 'VCALENDAR']]);
}

/** The start is revised after these, since it depends on what they leave of DTSTART. */
const REVISERS: Record<Exclude<Group, 'start'>, (revision: Revision) => void> = {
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
    const moved = start && startAfterNewDue(start, said, now);
    if (moved && moved !== start) set(['DTSTART'], [timeLine('DTSTART', moved)]);
    set(['DUE', 'DURATION'], FIELD_LINES.due(now));
    // Rewrite the rule if the due date has changed kind or zone, since UNTIL must be of the same kind as DTSTART.
    const isOtherKind = !said.dueTime !== !now.dueTime || said.timeZone !== now.timeZone;
    if (isOtherKind && now.rule?.includes('UNTIL=')) set(['RRULE'], ownRuleLines(now).slice(0, 1));
    // With the due date gone, an alarm that was relative to it needs a time of its own.
    if (!now.dueDate && now.remindAt && now.remindAt === said.remindAt) rewriteAlarm(revision);
    // A relative alarm counts from midnight on a day with no time, so its duration changes when a time is set or cleared.
    if (keepsRelativeAlarm(revision) && !said.dueTime !== !now.dueTime) rewriteAlarm(revision);
  },

  rule({ set, parts, said, now }) {
    if (said.rule && now.rule && isSameSeries(said.rule, now.rule))
      return set(['RRULE'], ownRuleLines(now).slice(0, 1));
    if (now.rule && !startIn(parts)) set(['DTSTART'], [timeLine('DTSTART', startOf(now, now.lead))]);
    // Add a DUE if the text has none, since DTSTART serves as the due date only while there is a rule.
    if (!named(parts, 'DUE') && !named(parts, 'DURATION')) set([], FIELD_LINES.due(now));
    set(['RRULE', 'EXRULE', 'RDATE', 'EXDATE'], ownRuleLines(now));
  },

  parent({ swap, parts, now }) {
    const isParent = (part: Part): boolean => part.name === 'RELATED-TO' && namesParent(propertyIn(part));
    swap(parts, parts.filter(isParent), FIELD_LINES.parent(now));
  },

  alarm(revision) {
    if (!keepsRelativeAlarm(revision)) rewriteAlarm(revision);
  },
};

/** The todo's rule as it is stored. `reviseStart` shifts it afterwards, if the start date needs that. */
function ownRuleLines(now: Fields): Line[] {
  return ruleLines(now, now.rule, startOf(now, now.lead));
}

/** Updates a client's text. Only the lines of fields that differ between `said` and `now` are replaced. */
export function reviseVtodo(text: string, said: Said, now: Fields): string {
  const groups = differing(said, now);
  if (groups.length === 0) return withCurrentZone(text, now);
  const whole = partsOf(text);
  const calendar = named(whole, 'VCALENDAR')?.parts ?? [];
  const revision = revisionOf(text, named(calendar, 'VTODO')?.parts ?? [], said, now);
  const givenStart = named(revision.parts, 'DTSTART');
  for (const group of groups) if (group !== 'start') REVISERS[group](revision);
  const isRescheduled = groups.some(isOfSchedule) && !isAsMigrated(said, now);
  const start = isRescheduled ? reviseStart(revision, givenStart) : undefined;
  const isKnown = calendar.some((part) => part.name === 'VTIMEZONE' && valueIn(part, 'TZID') === now.timeZone);
  if (groups.includes('due') && !isKnown) replace(calendar, [], lineEndsOf(text)(zoneOf(now)));
  return withCurrentZone(textOfParts(whole), now, start?.dueDate);
}
