import { clockTimeAt, dayAt, toInstant } from '../../../../core/calendar.ts';
import type { Instant } from '../../../../core/values.ts';
import type { Item } from '../../../items/item.ts';
import type { Writing } from '../../../items/reading.ts';
import { everyOf, seriesStartText } from '../../../items/rules.ts';
import { instantFor, MIDNIGHT, stamp } from '../../../items/times.ts';

const ADVERBS: Readonly<Record<string, string>> = { b: 'weekdays', d: 'daily', w: 'weekly', m: 'monthly', y: 'yearly' };

/**
 * Writes JSON in the format of `task export`. Values for which Taskwarrior has no attribute go into custom `todoql_…`
 * attributes, which Taskwarrior preserves.
 */
export async function* writeTaskwarrior(items: AsyncIterable<Item>, writing: Writing): AsyncGenerator<string> {
  let separator = '';
  yield '[';
  for await (const item of items) {
    yield `${separator}\n${JSON.stringify(taskOf(item, writing), (_name, value) => value || undefined)}`;
    separator = ',';
  }
  yield '\n]\n';
}

function taskOf(item: Item, { timeZone, now }: Writing): object {
  const { status, priority = 'NONE', recurrence, description } = item;
  const every = recurrence && status !== 'COMPLETED' && everyOf(recurrence.rule);
  // `periodOf` writes several years as months, which would be imported as a different rule. Such a rule is also written
  // to `todoql_rule`.
  const isExact = every && (every.unit !== 'y' || every.count === 1);
  const start = recurrence && seriesStartText(recurrence);
  const notes = [...(description ? [{ text: description, createdAt: item.createdAt }] : []), ...item.comments];
  // Gives each annotation a different second, because Taskwarrior keeps only one annotation for each timestamp.
  let second = -Infinity;
  const annotations = notes.map(({ text, createdAt }) => {
    second = Math.max(second + 1, Math.floor(Date.parse(createdAt ?? now) / 1000));
    return { entry: stamp(toInstant(second * 1000)), description: text };
  });
  const due = instantFor(item, timeZone);
  // A due time of midnight is read back as a day with no time, whose relative reminder would count from 09:00. Such a
  // todo keeps only the fixed time of its reminder.
  const losesTime = due && item.dueTime && clockTimeAt(due, timeZone) === MIDNIGHT;
  return {
    uuid: item.uid,
    description: item.title,
    status: status === 'COMPLETED' ? 'completed' : every ? 'recurring' : 'pending',
    entry: stamp(item.createdAt),
    modified: stamp(item.updatedAt),
    start: status === 'IN_PROGRESS' && stamp(item.updatedAt),
    end: stamp(item.completedAt),
    wait: stamp(waitOf(item, due, timeZone)),
    due: stamp(due),
    recur: every && periodOf(every.count, every.unit),
    priority: priority !== 'NONE' && priority.charAt(0),
    project: item.list?.name,
    // Commas are replaced, because Taskwarrior stores tags as one comma-separated string.
    tags: item.tags.length > 0 && item.tags.map((tag) => tag.replaceAll(',', '_')),
    annotations: annotations.length > 0 && annotations,
    todoql_notes: description && 'first annotation',
    todoql_parent: item.parent,
    todoql_reminder: stamp(item.remindAt),
    todoql_remind_before: !losesTime && item.remindBefore?.toString(),
    todoql_rule: !isExact && recurrence?.rule,
    todoql_start: start !== item.dueDate && start,
    todoql_from: recurrence?.from === 'COMPLETION' && recurrence.from,
  };
}

/**
 * The start date is written as `wait`, which hides a task until then. Taskwarrior moves `wait` along with each occurrence
 * of a series, and does not move `scheduled`.
 */
function waitOf({ startDate }: Item, due: Instant | null, timeZone: string): Instant | null {
  if (!startDate) return null;
  // A todo that is due in another zone may be due on an earlier day in this one.
  const dueDay = due ? dayAt(due, timeZone) : startDate;
  return instantFor({ dueDate: dueDay < startDate ? dueDay : startDate }, timeZone);
}

/**
 * Returns the `recur` value. Several months or years are written like `P3M`, which Taskwarrior counts in calendar
 * months. It would count `3mo` as 90 days and `2yrs` as 730.
 */
function periodOf(count: number, unit: string): string | undefined {
  if (count === 1) return ADVERBS[unit];
  return unit === 'm' || unit === 'y'
    ? `P${unit === 'y' ? 12 * count : count}M`
    : `${count}${unit === 'w' ? 'wks' : 'd'}`;
}
