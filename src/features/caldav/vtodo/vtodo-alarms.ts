import { toInstant } from '../../../core/calendar.ts';
import type { Line } from '../../icalendar/ical-lines.ts';
import { MAX_ALARMS, PLACE_ALARM } from '../../icalendar/ical-reader.ts';
import { durationUntil, instantAfter, isSameTime } from '../../icalendar/ical-times.ts';
import { FIELD_LINES, hasAlarm, triggerLine } from '../../icalendar/ical-writer.ts';
import type { ItemDue } from '../../items/item.ts';
import { textFrom } from '../../items/json.ts';
import { stamp } from '../../items/times.ts';
import type { Revision } from './vtodo-revision.ts';
import type { Part } from './vtodo-text.ts';
import { named, propertyIn, valueIn } from './vtodo-text.ts';

/** True for a VALARM that rings at a time, rather than at a location or never (ACTION:NONE). */
function isReminder(part: Part): boolean {
  if (part.name !== 'VALARM' || valueIn(part, 'ACTION') === 'NONE') return false;
  return !PLACE_ALARM.some((name) => named(part.parts, name.toUpperCase()));
}

/** True if the alarm is as far from the due time as before. Its line then stays, though `remindAt` may have moved. */
export function keepsRelativeAlarm({ said, now }: Revision): boolean {
  return now.remindBefore != null && now.remindBefore === said.remindBefore;
}

export function rewriteAlarm({ swap, parts, said, now }: Revision): void {
  const alarm = hasAlarm(said) && parts.find(isReminder);
  const trigger = alarm && named(alarm.parts, 'TRIGGER');
  if (alarm && trigger && hasAlarm(now)) swap(alarm.parts ?? [], [trigger], [triggerLine(now)]);
  else swap(parts, alarm ? [alarm] : [], FIELD_LINES.alarm(now));
}

/**
 * Rewrites the alarms that counted from the start `from`, so that they ring at the same times now that DTSTART is `to`.
 * `wasOwn` is false if `from` only stood for the due time. Such alarms go on following the due time.
 */
export function keepAlarmTimes(revision: Revision, from: ItemDue, to: ItemDue | undefined, wasOwn: boolean): void {
  const { swap, parts, now } = revision;
  if (!from.dueDate || isSameTime(from, to ?? {})) return;
  const isFromDue = now.dueDate && (!wasOwn || !to || isSameTime(to, now));
  const nearest = isFromDue ? now : to;
  // A duration from a day or a floating time cannot give an exact instant. Only a series has no other choice.
  const base = from.timeZone && !nearest?.timeZone && !now.rule ? undefined : nearest;
  const zone = from.timeZone ?? base?.timeZone ?? 'UTC';
  // A day or a floating time was read in a user's zone. The reminder shows how far that is from `zone`.
  const needsOffset = !from.timeZone && (!base || Boolean(base.timeZone));
  let offset = 0;
  for (const [index, alarm] of parts.filter(isReminder).slice(0, MAX_ALARMS).entries()) {
    const trigger = named(alarm.parts, 'TRIGGER');
    const property = propertyIn(trigger);
    if (!trigger || !property || (now.dueDate && /^END$/i.test(textFrom(property.parameters.related)))) continue;
    const duration = property.values.join().trim();
    const counted = instantAfter(from, duration, zone);
    if (!counted) continue;
    if (index === 0 && needsOffset && now.remindAt) offset = Date.parse(now.remindAt) - Date.parse(counted);
    const at = toInstant(Date.parse(counted) + offset) ?? counted;
    const line: Line = base
      ? [
          isFromDue ? 'TRIGGER;RELATED=END' : 'TRIGGER',
          isSameTime(base, from) ? duration : durationUntil(base, at, zone),
        ]
      : ['TRIGGER;VALUE=DATE-TIME', stamp(at)];
    if (line[1]) swap(alarm.parts ?? [], [trigger], [line]);
  }
}
