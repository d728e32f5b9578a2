import { toInstant } from '../../../core/calendar.ts';
import type { Writing } from './format.ts';
import type { Item } from './item.ts';
import { everyOf } from './rules.ts';
import { instantFor, stamp } from './times.ts';

const UNITS: Readonly<Record<string, readonly [one: string, several: string]>> = {
  b: ['weekdays', ''],
  d: ['daily', 'd'],
  w: ['weekly', 'wks'],
  m: ['monthly', 'mo'],
  y: ['yearly', 'yrs'],
};

/** As `task export` writes. What Taskwarrior has no attribute for goes into `todoql_…` ones, which it keeps. */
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
  const [one, several] = (every && UNITS[every.unit]) || [];
  const notes = [...(description ? [{ text: description, createdAt: item.createdAt }] : []), ...item.comments];
  // Taskwarrior keeps one annotation a second.
  let second = -Infinity;
  const annotations = notes.map(({ text, createdAt }) => {
    second = Math.max(second + 1, Math.floor(Date.parse(createdAt ?? now) / 1000));
    return { entry: stamp(toInstant(second * 1000)), description: text };
  });
  return {
    uuid: item.uid,
    description: item.title,
    status: status === 'COMPLETED' ? 'completed' : every ? 'recurring' : 'pending',
    entry: stamp(item.createdAt),
    modified: stamp(item.updatedAt),
    start: status === 'IN_PROGRESS' && stamp(item.updatedAt),
    end: stamp(item.completedAt),
    due: stamp(instantFor(item, timeZone)),
    recur: every && (every.count === 1 ? one : `${every.count}${several}`),
    priority: priority !== 'NONE' && priority.charAt(0),
    project: item.list?.name,
    // It stores them as one text, with commas between.
    tags: item.tags.length > 0 && item.tags.map((tag) => tag.replaceAll(',', '_')),
    annotations: annotations.length > 0 && annotations,
    todoql_notes: description && 'first annotation',
    todoql_parent: item.parent,
    todoql_reminder: stamp(item.remindAt),
    todoql_rule: !every && recurrence?.rule,
    todoql_start: recurrence?.start !== item.dueDate && recurrence?.start,
    todoql_from: recurrence?.from === 'COMPLETION' && recurrence.from,
  };
}
