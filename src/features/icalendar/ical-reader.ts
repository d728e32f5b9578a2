import type { Day, Instant } from '../../core/values.ts';
import type { Item, ItemDue } from '../items/item.ts';
import { newItem, sizeOf, take } from '../items/item.ts';
import { textFrom } from '../items/json.ts';
import type { FileText, Reading } from '../items/reading.ts';
import { linesOf, quoted } from '../items/reading.ts';
import { instantFor, MIDNIGHT, readDay } from '../items/times.ts';
import type { TodoPriority } from '../todos/model/todo.ts';
import type { Component, Property } from './ical-components.ts';
import { componentsOf, namesParent, propertiesIn, valueIn } from './ical-components.ts';
import { CustomZones } from './ical-custom-zones.ts';
import type { VtodoItem } from './ical-series.ts';
import { atFirstOpenDay, dueDayOf, excludedDays } from './ical-series.ts';
import { daysAhead, readRule, readStartDate } from './ical-starts.ts';
import { instantAfter, isSameTime, minutesBefore, readTime, timeAfter, zoneOf } from './ical-times.ts';

const LABELS = new Map([
  ['url', 'URL'],
  ['geo', 'Place'],
]);
// Properties that are read, or that are only an app's bookkeeping. Any other goes into a comment.
const KNOWN =
  /^(x-.*|uid|dtstamp|sequence|class|transp|request-status|summary|description|comment|categories|priority|status|percent-complete|created|last-modified|completed|dtstart|due|duration|related-to|recurrence-id|rrule|exdate|rdate|exrule|attach)$/;
const STATUS = /^(NEEDS-ACTION|IN-PROCESS|COMPLETED|CANCELLED)$/;
const RULE_PARTS = ['rdate', 'exrule'];
export const MAX_ALARMS = 100;
/**
 * An alarm with one of these properties is triggered by a location. Its TRIGGER is only a placeholder, such as Apple's
 * 1 April 1976.
 */
export const PLACE_ALARM = ['proximity', 'x-apple-proximity'];

export async function* readICalendar(text: FileText, reading: Reading): AsyncGenerator<Item> {
  const items: VtodoItem[] = [];
  const overridden = new Map<string, Property[]>();
  const zones = await customZonesOf(text, reading);
  let unlisted: Item[] = [];
  let size = 0;
  for await (const [component] of componentsOf(text, reading)) {
    if (component.name === 'VCALENDAR') {
      const name = valueIn(component, 'x-wr-calname').trim();
      const color = /^#[\da-f]{6}/i.exec(valueIn(component, 'x-apple-calendar-color'))?.[0];
      const list = name ? { name, color } : undefined;
      for (const item of unlisted) item.list = list;
      unlisted = [];
    } else if (component.name === 'VTODO') {
      const todo = zones.resolve(component);
      const [[id], [idAsGiven]] = [propertiesIn(todo, 'recurrence-id'), propertiesIn(component, 'recurrence-id')];
      const item = itemOfVtodo(todo, reading, Boolean(id));
      // An item with no UID gets its import key from `source`. This uses the properties as the file has them, before
      // their time zones are converted.
      if (!item.uid) item.source = JSON.stringify(component.properties.filter(({ name }) => name !== 'dtstamp'));
      if (id && item.uid) {
        if (!overridden.get(item.uid)?.push(id)) overridden.set(item.uid, [id]);
        Object.assign(item, { uid: `${item.uid} ${idAsGiven?.values}`, recurrence: null });
      }
      size += sizeOf(item);
      reading.assertSize(size);
      reading.assertCount(items.push(item));
      if (!item.list) unlisted.push(item);
    } else if (component.name !== 'VTIMEZONE') {
      const what = `${quoted(valueIn(component, 'summary'))} is a ${component.name}`;
      reading.warn(`line ${component.line}`, `${what} and no todo. It was passed over.`);
    }
  }
  for (const item of items) {
    // An occurrence that has its own VTODO is imported as a separate todo, so its day is excluded from the series.
    const days: Day[] = [];
    for (const id of overridden.get(item.uid ?? '') ?? []) {
      await reading.pace();
      days.push(dueDayOf(id, item) ?? '');
    }
    overridden.delete(item.uid ?? '');
    const open = atFirstOpenDay(item, reading.timeZone, days);
    if (open) yield open;
    else if (days.length === 0) reading.warn(item.where, 'Its series excludes all its days, so it was passed over.');
  }
}

/**
 * Collects the file's custom time zones. If there are any, this parses the whole file an extra time, since a VTIMEZONE
 * may come after the todos that use it.
 */
async function customZonesOf(text: FileText, reading: Reading): Promise<CustomZones> {
  const zones = new CustomZones(reading.timeZone);
  for (const [line] of linesOf(text)) {
    const pause = reading.pace();
    if (pause) await pause;
    if (!/^TZID[:;]/i.test(line) || zoneOf(line.slice('TZID:'.length).trim())) continue;
    for await (const [component] of componentsOf(text, reading))
      if (component.name === 'VTIMEZONE') zones.add(component);
    break;
  }
  return zones;
}

/**
 * `isOccurrence` is true for a VTODO with a RECURRENCE-ID. If an occurrence or a repeating todo has no DUE or DURATION,
 * its start is used as its due date.
 */
export function itemOfVtodo(todo: Component, reading: Reading, isOccurrence = false): VtodoItem {
  const value = (name: string): string => valueIn(todo, name);
  const item: VtodoItem = { ...newItem(`line ${todo.line}`, value('summary')), daysAhead: 0 };
  const time = (what: string, name: string): ReturnType<typeof readTime> => {
    const [property] = propertiesIn(todo, name);
    return property && take(item, what, value(name), () => readTime(property));
  };
  const instant = (what: string, name: string): Instant | null => instantFor(time(what, name) ?? {}, reading.timeZone);

  item.uid = value('uid').trim() || undefined;
  item.parent = propertiesIn(todo, 'related-to').find(namesParent)?.values.join().trim();
  item.list = value('x-todoql-list') ? { name: value('x-todoql-list') } : undefined;
  item.order = /^-?\d+$/.test(value('x-apple-sort-order').trim()) ? Number(value('x-apple-sort-order')) : undefined;
  item.description = propertiesIn(todo, 'description')
    .map(({ values }) => values.join())
    .join('\n\n');
  item.tags = propertiesIn(todo, 'categories').flatMap(({ values }) => values);
  item.priority = take(item, 'priority', value('priority'), priorityOf);
  item.comments = propertiesIn(todo, 'comment').map(({ values }) => ({ text: values.join() }));
  item.createdAt = instant('creation time', 'created');
  item.updatedAt = instant('time of the last change', 'last-modified');
  item.completedAt = instant('completion time', 'completed');

  const status = value('status').trim().toUpperCase();
  const isDone = STATUS.test(status)
    ? /^(COMPLETED|CANCELLED)$/.test(status)
    : item.completedAt || value('percent-complete') === '100';
  item.status = isDone ? 'COMPLETED' : status === 'IN-PROCESS' ? 'IN_PROGRESS' : 'PENDING';
  if (status && !STATUS.test(status)) item.unread.push(['status', value('status')]);
  if (!isDone && Number(value('percent-complete')) > 0) item.extras.push(['Done', `${value('percent-complete')}%`]);
  if (status === 'CANCELLED') item.tags.push('cancelled');

  // A COUNT of 0 or less is dropped, since some clients write -1 or 0 to mean "repeat for ever".
  const rule = value('rrule')
    .trim()
    .split(';', 100)
    .filter((part) => !/^(COUNT=(-\d+|0))?$/i.test(part))
    .join(';');
  item.recurrence = rule
    ? {
        rule,
        from: value('x-todoql-repeat-from') === 'COMPLETION' ? 'COMPLETION' : 'DUE_DATE',
        start: readDay(value('x-todoql-repeat-start')),
      }
    : null;
  const start = time('start', 'dtstart');
  const given = time('due date', 'due');
  const end = given ?? (start && take(item, 'duration', value('duration'), (text) => timeAfter(start, text)));
  const { dueDate, dueTime, timeZone } = end ?? (rule || isOccurrence ? start : undefined) ?? {};
  const due = { dueDate, dueTime, timeZone };
  Object.assign(item, due, { startDate: readStartDate(todo, start, due), daysAhead: daysAhead(start, due) });
  if (item.recurrence)
    item.recurrence = { ...item.recurrence, ...readRule(todo, rule, start, due), excluded: excludedDays(todo, item) };
  const unknownZone = dueDate && (given ?? start)?.unknownZone;
  if (unknownZone) item.unread.push(['time zone', unknownZone]);
  // A start date has no time of day, and a start that is later than the due date is none.
  const isKept = item.startDate === start?.dueDate && (start?.dueTime ?? MIDNIGHT) === MIDNIGHT;
  if (start && !isKept && (start.dueDate !== dueDate || start.dueTime !== dueTime))
    item.extras.push(['Start', [start.dueDate, start.dueTime, start.timeZone].filter(Boolean).join(' ')]);

  readAlarms(todo, item, start ?? end, end ?? start, reading.timeZone);
  keepTheRest(todo, item);
  return item;
}

function priorityOf(text: string): TodoPriority | undefined {
  if (!/^\d$/.test(text)) return undefined;
  return text === '0' ? 'NONE' : text < '5' ? 'HIGH' : text === '5' ? 'MEDIUM' : 'LOW';
}

function readAlarms(
  todo: Component,
  item: Item,
  start: ItemDue | undefined,
  end: ItemDue | undefined,
  zone: string,
): void {
  // Apple says "no alarm" with a VALARM whose action is NONE.
  const alarms = todo.children.filter((child) => child.name === 'VALARM' && valueIn(child, 'action') !== 'NONE');
  const isAtPlace = ({ properties }: Component): boolean => properties.some(({ name }) => PLACE_ALARM.includes(name));
  for (const alarm of alarms.filter(isAtPlace)) item.extras.push(['Reminder at a place', placeOf(alarm)]);
  const triggers = alarms.flatMap((alarm) => (isAtPlace(alarm) ? [] : propertiesIn(alarm, 'trigger')));
  const unused = triggers.splice(MAX_ALARMS);
  if (unused.length > 0) item.unread.push(['reminder', unused.flatMap(({ values }) => values).join(', ')]);
  for (const trigger of triggers) {
    const base = /^END$/i.test(textFrom(trigger.parameters.related)) ? end : start;
    const at = take(
      item,
      'reminder',
      trigger.values.join(),
      (text) => instantFor(readTime(trigger) ?? {}, zone) ?? (base && instantAfter(base, text, zone)),
    );
    if (at && item.remindAt) item.extras.push(['Another reminder', at]);
    // An alarm that counts from a start is relative to the due time only if the todo starts when it is due.
    else if (at && base && isSameTime(item, base)) item.remindBefore = minutesBefore(item, trigger.values.join());
    item.remindAt ??= at;
  }
}

/** Describes the location of an alarm. Apple puts its name in the X-TITLE parameter, and RFC 9074 in a VLOCATION. */
function placeOf(alarm: Component): string {
  const properties = [alarm, ...alarm.children].flatMap((component) => component.properties);
  return properties
    .filter(({ name }) => /(proximity|where|^name|^url|^geo)$/.test(name))
    .flatMap(({ parameters, values }) => [textFrom(parameters['x-title']), values.join()])
    .filter(Boolean)
    .join(', ');
}

function keepTheRest(todo: Component, item: Item): void {
  for (const { name, values } of todo.properties)
    if (!KNOWN.test(name) && values.join().trim()) item.extras.push([LABELS.get(name) ?? name, values.join(', ')]);
  for (const { values, parameters } of propertiesIn(todo, 'attach')) {
    if (parameters.encoding) item.unread.push(['attachment', 'a file within the calendar']);
    else item.extras.push(['Attachment', values.join()]);
  }
  for (const { name, values } of [
    ...(item.recurrence ? [] : propertiesIn(todo, 'exdate')),
    ...RULE_PARTS.flatMap((each) => propertiesIn(todo, each)),
    ...propertiesIn(todo, 'rrule').slice(1),
  ])
    item.unread.push(['part of the rule', `${name.toUpperCase()}:${values}`]);
  for (const line of todo.junk)
    item.unread.push(/^ATTACH\b/i.test(line) ? ['attachment', 'a file within the calendar'] : ['line', line]);
}
