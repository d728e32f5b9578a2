import { addDays, dayAt, daysBetween, toInstant } from '../../../../core/calendar.ts';
import { everMatches } from '../../../../core/repeats/repeat.ts';
import { ruleEvery, ruleInput } from '../../../../core/repeats/repeat-rule.ts';
import { firstDayFrom } from '../../../../core/repeats/repeat-series.ts';
import type { Day, Instant } from '../../../../core/values.ts';
import type { Item } from '../../../items/item.ts';
import { MAX_TAGS_TEXT, newItem, sizeOf, take } from '../../../items/item.ts';
import type { JsonObject } from '../../../items/json.ts';
import { isObject, jsonValues, textFrom } from '../../../items/json.ts';
import type { FileText, Reading } from '../../../items/reading.ts';
import { chunksOf, quoted, unreadable } from '../../../items/reading.ts';
import { readSeriesStart, WORKDAYS } from '../../../items/rules.ts';
import { compact, dueFor, instantFor, MIDNIGHT, readInstant, readMinutesBefore } from '../../../items/times.ts';
import type { TodoPriority } from '../../../todos/model/todo.ts';

const PRIORITIES: Readonly<Record<string, TodoPriority>> = { H: 'HIGH', M: 'MEDIUM', L: 'LOW' };
// Attributes that are read, or that are only Taskwarrior's bookkeeping. Any other goes into a comment.
const KNOWN =
  /^(id|uuid|description|status|entry|modified|end|start|due|priority|project|tags|annotations|recur|parent|mask|imask|rtype|urgency|todoql_\w+)$/;
// biome-ignore format: a table
const PERIODS: readonly (readonly [RegExp, count: number, unit: string])[] = [
  [/^(daily|days?|d)$/, 1, 'd'],
  [/^(weekly|sennight|weeks?|wks?|w)$/, 1, 'w'],
  [/^(biweekly|fortnight)$/, 2, 'w'],
  [/^(monthly|months?|mnths?|mths?|mos?|m)$/, 1, 'm'],
  [/^bimonthly$/, 2, 'm'],
  [/^(quarterly|quarters?|qrtrs?|qtrs?|q)$/, 3, 'm'],
  [/^semiannual$/, 6, 'm'],
  [/^(annual|yearly|years?|yrs?|y)$/, 1, 'y'],
  [/^(biannual|biyearly)$/, 2, 'y'],
];

interface Task extends Item {
  /** The attribute that gave the start date. */
  startsBy?: 'wait' | 'scheduled';
}

/** A `recurring` template, and the occurrences that Taskwarrior has made from it. */
interface Series {
  template?: Task;
  readonly open: Task[];
  /** The due day of the last occurrence that is no longer open. */
  lastClosed?: Day;
}

export async function* readTaskwarrior(text: FileText, reading: Reading): AsyncGenerator<Item> {
  const items: (Item | Series)[] = [];
  const allSeries = new Map<string, Series>();
  let [count, size] = [0, 0];
  for await (const { value: task, line } of jsonValues(
    chunksOf(text),
    [/^\s*\[/.test(text.start) ? '$.*' : '$'],
    reading,
  )) {
    reading.assertCount(++count);
    if (!isObject(task) || !('description' in task || 'uuid' in task)) {
      if (count === 1) throw unreadable('it holds no task of Taskwarrior, with a "description".', line);
      reading.warn(`line ${line}`, `${quoted(textFrom(task))} is no task, and was passed over.`);
      continue;
    }
    const item = itemOf(task, `line ${line}`, reading.timeZone);
    size += sizeOf(item);
    reading.assertSize(size);
    const status = textFrom(task.status);
    const seriesId = status === 'recurring' ? (item.uid ?? item.where) : textFrom(task.parent);
    const series = seriesId ? (allSeries.get(seriesId) ?? { open: [] }) : undefined;
    if (series && !allSeries.has(seriesId)) items.push(series);
    if (series) allSeries.set(seriesId, series);

    if (series && status === 'recurring' && !series.template) series.template = item;
    else if (series && status !== 'deleted' && status !== 'completed') series.open.push(item);
    else {
      if (series && item.dueDate && item.dueDate > (series.lastClosed ?? '')) series.lastClosed = item.dueDate;
      if (status === 'deleted') reading.warn(item.where, `${quoted(item.title)} is deleted, and was passed over.`);
      else items.push(series ? { ...item, recurrence: null } : item);
    }
  }
  const ids = new Map([...allSeries].map(([id, series]) => [series, id]));
  for (const each of items) {
    await reading.pace();
    const item = 'open' in each ? merged(each, ids.get(each), reading) : each;
    if (item) yield item;
  }
}

/**
 * Merges a series into one repeating todo, with the due date of the earliest open occurrence. If none is open, the todo
 * is due at the next occurrence.
 */
function merged({ template, open, lastClosed }: Series, uid: string | undefined, { warn }: Reading): Item | undefined {
  const [earliest] = open.toSorted((one, other) => `${one.dueDate}`.localeCompare(`${other.dueDate}`));
  const base = earliest ?? template;
  if (!base) return undefined;
  const all = template ? [template, ...open] : open;
  const recurrence = template?.recurrence ?? base.recurrence;
  const start = recurrence?.start;
  const after = !earliest && lastClosed && addDays(lastClosed, 1);
  const next =
    after && start && ruleInput.safeParse(recurrence.rule).success && firstDayFrom(recurrence.rule, start, after);
  const { dueTime = null, timeZone = null } = base;
  if (next && !everMatches(recurrence.rule, { dueDate: next, dueTime, timeZone }) && /UNTIL=/.test(recurrence.rule)) {
    warn(base.where, `The series ${quoted(base.title)} has ended. Only its occurrences were taken.`);
    return undefined;
  }
  return {
    ...base,
    uid: template ? template.uid : uid,
    createdAt: template?.createdAt ?? base.createdAt,
    startDate: startInSeries(base, template, next || base.dueDate),
    dueDate: next || base.dueDate,
    recurrence,
    tags: all.flatMap(({ tags }) => tags),
    extras: [
      ...base.extras,
      ...[...new Set(all.map(({ title }) => title))]
        .filter((title) => title !== base.title)
        .map((title): [string, string] => ['Another occurrence', title]),
    ],
    // Removes duplicates, because each occurrence has a copy of the template's annotations.
    comments: [...new Map(all.flatMap(({ comments }) => comments.map((each) => [each.text, each]))).values()],
  };
}

/**
 * Returns the start of the occurrence that is due on `dueDate`. Taskwarrior gives each occurrence its own `wait`, but only
 * a copy of the template's `scheduled`. A start that is the template's keeps the template's gap to the due date.
 */
function startInSeries(base: Task, template: Task | undefined, dueDate: Task['dueDate']): Task['startDate'] {
  const isTemplates = base === template || (base.startsBy === 'scheduled' && base.startDate === template?.startDate);
  if (!isTemplates || !template?.startDate || !template.dueDate || !dueDate) return base.startDate;
  return addDays(template.startDate, daysBetween(template.dueDate, dueDate));
}

function itemOf(task: JsonObject, where: string, zone: string): Task {
  const item: Task = newItem(where, textFrom(task.description));
  const instant = (what: string, value: unknown): Instant | undefined =>
    take(item, what, textFrom(value), (text) =>
      /^\d{9,10}$/.test(text) ? toInstant(Number(text) * 1000) : readInstant(text),
    );
  item.uid = textFrom(task.uuid) || undefined;
  item.source = item.uid ? undefined : JSON.stringify({ ...task, id: 0, urgency: 0 });
  item.parent = textFrom(task.todoql_parent) || undefined;
  item.list = task.project ? { name: textFrom(task.project) } : undefined;
  item.status = task.status === 'completed' ? 'COMPLETED' : task.start ? 'IN_PROGRESS' : 'PENDING';
  item.priority = take(item, 'priority', textFrom(task.priority), (text) => PRIORITIES[text.toUpperCase()]);
  item.tags =
    typeof task.tags === 'string' && task.tags.length <= MAX_TAGS_TEXT
      ? task.tags.split(',')
      : [task.tags ?? []].flat().map(textFrom);
  item.createdAt = instant('creation time', task.entry);
  item.updatedAt = instant('time of the last change', task.modified);
  item.completedAt = instant('completion time', task.end);
  item.remindAt = instant('reminder', task.todoql_reminder);
  item.remindBefore = take(item, 'reminder', textFrom(task.todoql_remind_before), readMinutesBefore);

  const due = instant('due date', task.due);
  if (due) Object.assign(item, dueFor(due, zone));
  if (item.dueTime === MIDNIGHT) item.dueTime = item.timeZone = null;
  item.startsBy = task.wait ? 'wait' : 'scheduled';
  const start = instant('start date', task[item.startsBy]);
  item.startDate = start && dayAt(start, zone);
  // A start date has no time of day, so an attribute that has one goes into a comment too.
  const isStartWhole = !start || start === instantFor({ dueDate: item.startDate }, zone);
  const rule = textFrom(task.todoql_rule) || take(item, 'rule', textFrom(task.recur), readRecur);
  const until = rule && !task.todoql_rule && instant('end of the series', task.until);
  const from = task.todoql_from === 'COMPLETION' ? 'COMPLETION' : 'DUE_DATE';
  const end = until ? `;UNTIL=${compact(item.dueTime ? until : dayAt(until, zone))}` : '';
  item.recurrence = rule
    ? { rule: rule + end, from, ...readSeriesStart(textFrom(task.todoql_start) || (item.dueDate ?? '')) }
    : null;

  item.comments = [task.annotations ?? []].flat().map((note: unknown) => ({
    text: textFrom(isObject(note) ? note.description : note),
    createdAt: isObject(note) ? readInstant(textFrom(note.entry)) : null,
  }));
  if (task.todoql_notes) item.description = item.comments.shift()?.text;
  for (const [name, value] of Object.entries(task))
    if (!KNOWN.test(name) && !(name === 'until' && rule) && !(name === item.startsBy && isStartWhole))
      item.extras.push([name, textFrom(value)]);
  return item;
}

/** Converts a `recur` value, such as `weekly`, `2wks` or `P3D`, to an RRULE. */
function readRecur(text: string): string | undefined {
  if (text.toLowerCase() === 'weekdays') return WORKDAYS;
  const [, times = '1', name = ''] = /^p?(\d{1,4})? ?([a-z]+)$/.exec(text.toLowerCase()) ?? [];
  const [, count, unit] = PERIODS.find(([names]) => names.test(name)) ?? [];
  return count && unit ? ruleEvery(Number(times) * count, unit) : undefined;
}
