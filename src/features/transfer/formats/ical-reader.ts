import { addDays, addDaysOnClock, dayAt, daysBetween } from '../../../core/calendar.ts';
import type { Day, Instant } from '../../../core/values.ts';
import type { Recurrence } from '../../todos/repeat.ts';
import { following } from '../../todos/repeat.ts';
import { ruleInput } from '../../todos/repeat-rule.ts';
import type { TodoPriority } from '../../todos/todo.ts';
import type { FileText, Reading } from './format.ts';
import { quoted } from './format.ts';
import type { Component, Property } from './ical-components.ts';
import { componentsOf, namesParent, propertiesIn, valueIn } from './ical-components.ts';
import { instantAfter, readTime, timeAfter } from './ical-times.ts';
import type { Item, ItemDue } from './item.ts';
import { newItem, take } from './item.ts';
import { textFrom } from './json.ts';
import { instantFor, readDay } from './times.ts';

const LABELS = new Map([
  ['url', 'URL'],
  ['geo', 'Place'],
]);
// What is read, and the bookkeeping of apps. Any other property goes into a comment.
const KNOWN =
  /^(x-.*|uid|dtstamp|sequence|class|transp|request-status|summary|description|comment|categories|priority|status|percent-complete|created|last-modified|completed|dtstart|due|duration|related-to|recurrence-id|rrule|exdate|rdate|exrule|attach)$/;
const STATUS = /^(NEEDS-ACTION|IN-PROCESS|COMPLETED|CANCELLED)$/;
const RULE_PARTS = ['exdate', 'rdate', 'exrule'];

/** A VTODO, with the day by which its series knows it. */
export interface Occurrence {
  readonly item: Item;
  readonly day?: Day | null;
}

export async function* readICalendar(text: FileText, reading: Reading): AsyncGenerator<Item> {
  const todos: Occurrence[] = [];
  const overridden = new Map<string, Set<Day>>();
  let unlisted: Item[] = [];
  for await (const [component] of componentsOf(text, reading)) {
    if (component.name === 'VCALENDAR') {
      const name = valueIn(component, 'x-wr-calname').trim();
      const color = /^#[\da-f]{6}/i.exec(valueIn(component, 'x-apple-calendar-color'))?.[0];
      const list = name ? { name, color } : undefined;
      for (const item of unlisted) item.list = list;
      unlisted = [];
    } else if (component.name === 'VTODO') {
      const { item, day } = occurrenceOf(component, reading);
      const [id] = propertiesIn(component, 'recurrence-id');
      if (id && item.uid) {
        const replaced = dayOfId(id, item);
        if (replaced) overridden.set(item.uid, (overridden.get(item.uid) ?? new Set<Day>()).add(replaced));
        Object.assign(item, { uid: `${item.uid} ${id.values}`, recurrence: null });
      }
      reading.assertCount(todos.push({ item, day }));
      if (!item.list) unlisted.push(item);
    } else if (component.name !== 'VTIMEZONE') {
      const what = `${quoted(valueIn(component, 'summary'))} is a ${component.name}`;
      reading.warn(`line ${component.line}`, `${what} and no todo. It was passed over.`);
    }
  }
  for (const todo of todos) {
    const days = overridden.get(todo.item.uid ?? '');
    const item = days ? await beyond(todo, days, reading) : todo.item;
    if (item) yield item;
  }
}

export function dayOfId(id: Property, { timeZone }: Item): Day | null | undefined {
  const time = readTime(id);
  const instant = time?.timeZone && timeZone && instantFor(time, timeZone);
  return instant ? dayAt(instant, timeZone) : time?.dueDate;
}

/** Moves a series past the occurrences that have a VTODO of their own. Undefined if none is left. */
async function beyond({ item, day }: Occurrence, days: ReadonlySet<Day>, reading: Reading): Promise<Item | undefined> {
  const rule = ruleInput.safeParse(item.recurrence?.rule).data;
  if (!rule || !day || !item.dueDate) return item;
  const { dueTime = null, timeZone = null } = item;
  let current: { dueDate: Day; recurrence: Recurrence } | null = {
    dueDate: day,
    recurrence: { rule, from: 'DUE_DATE', start: day },
  };
  while (current && days.has(current.dueDate)) {
    await reading.pace();
    current = following(current.recurrence, { dueDate: current.dueDate, dueTime, timeZone }, current.dueDate);
  }
  if (!current) return undefined;
  const shift = daysBetween(day, current.dueDate);
  return {
    ...item,
    dueDate: addDays(item.dueDate, shift),
    remindAt: item.remindAt && addDaysOnClock(item.remindAt, shift, timeZone ?? reading.timeZone),
    recurrence: { ...item.recurrence, rule: current.recurrence.rule, start: item.dueDate },
  };
}

export function occurrenceOf(todo: Component, reading: Reading): Occurrence {
  const value = (name: string): string => valueIn(todo, name);
  const item = newItem(`line ${todo.line}`, value('summary'));
  const time = (what: string, name: string): ReturnType<typeof readTime> => {
    const [property] = propertiesIn(todo, name);
    return property && take(item, what, value(name), () => readTime(property));
  };
  const instant = (what: string, name: string): Instant | null => instantFor(time(what, name) ?? {}, reading.timeZone);

  item.uid = value('uid').trim() || undefined;
  item.source = item.uid ? undefined : JSON.stringify(todo.properties.filter(({ name }) => name !== 'dtstamp'));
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

  // Some clients write a count of -1 or 0 for "for ever".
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
  const { dueDate, dueTime, timeZone } = end ?? (rule ? start : undefined) ?? {};
  Object.assign(item, { dueDate, dueTime, timeZone });
  if (/BY/i.test(rule) && start && start.dueDate !== dueDate)
    reading.warn(
      item.location,
      'Its rule names the days on which it starts. They are now the days on which it is due.',
    );
  const unknownZone = dueDate && (given ?? start)?.unknownZone;
  if (unknownZone) item.unread.push(['time zone', unknownZone]);
  if (start && (start.dueDate !== dueDate || start.dueTime !== dueTime))
    item.extras.push(['Start', [start.dueDate, start.dueTime, start.timeZone].filter(Boolean).join(' ')]);

  readAlarms(todo, item, start ?? end, end ?? start, reading.timeZone);
  keepTheRest(todo, item);
  return { item, day: start?.dueDate ?? dueDate };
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
  // Apple marks "no alarm" with one whose action is NONE.
  const alarms = todo.children.filter((child) => child.name === 'VALARM' && valueIn(child, 'action') !== 'NONE');
  for (const trigger of alarms.flatMap((alarm) => propertiesIn(alarm, 'trigger'))) {
    const base = /^END$/i.test(textFrom(trigger.parameters.related)) ? end : start;
    const at = take(
      item,
      'reminder',
      trigger.values.join(),
      (text) => instantFor(readTime(trigger) ?? {}, zone) ?? (base && instantAfter(base, text, zone)),
    );
    if (at && item.remindAt) item.extras.push(['Another reminder', at]);
    item.remindAt ??= at;
  }
}

function keepTheRest(todo: Component, item: Item): void {
  for (const { name, values } of todo.properties)
    if (!KNOWN.test(name) && values.join().trim()) item.extras.push([LABELS.get(name) ?? name, values.join(', ')]);
  for (const { values, parameters } of propertiesIn(todo, 'attach')) {
    if (parameters.encoding) item.unread.push(['attachment', 'a file within the calendar']);
    else item.extras.push(['Attachment', values.join()]);
  }
  for (const { name, values } of [
    ...RULE_PARTS.flatMap((each) => propertiesIn(todo, each)),
    ...propertiesIn(todo, 'rrule').slice(1),
  ])
    item.unread.push(['part of the rule', `${name.toUpperCase()}:${values}`]);
  for (const line of todo.junk)
    item.unread.push(/^ATTACH\b/i.test(line) ? ['attachment', 'a file within the calendar'] : ['line', line]);
}
