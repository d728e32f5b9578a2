import { dayAt } from '../../../../core/calendar.ts';
import type { RecurrenceDraft } from '../../../../core/repeats/repeat.ts';
import { ruleEvery } from '../../../../core/repeats/repeat-rule.ts';
import type { Instant } from '../../../../core/values.ts';
import type { Item } from '../../../items/item.ts';
import { newItem, take } from '../../../items/item.ts';
import type { FileText, Reading, Writing } from '../../../items/reading.ts';
import { linesOf } from '../../../items/reading.ts';
import { everyOf, WORKDAYS } from '../../../items/rules.ts';
import { instantFor, readDay } from '../../../items/times.ts';

// The start of a line: `x`, completion date, priority and creation date, each optional. Some programs write a priority
// after the completion date, so that is accepted.
const LEAD = /^(?:(x)\s+(?:(\d{4}-\d\d-\d\d)\s+)?)?(?:\(([A-Z])\)\s+)?(?:(\d{4}-\d\d-\d\d)\s+)?/;
// `pri:` is markup only before a letter, and `t:` only before a date.
const MARKUP = /^(?:([+@])|(due|rec|id|p|pri(?=:[A-Za-z]$)|t(?=:\d{4}-\d\d-\d\d$)):)(\S+)$/;
const LETTERS = { HIGH: 'A', MEDIUM: 'B', LOW: 'C', NONE: '' } as const;
// A longer line is assumed to be text that has lost its line breaks, and is not searched for markup.
const MAX_MARKED_UP = 100_000;

export async function* readTodoTxt(text: FileText, reading: Reading): AsyncGenerator<Item> {
  for (const [line, number] of linesOf(text)) {
    await reading.pace();
    if (line.trim()) yield todoTxtItemOf(line.trim(), `line ${number}`, reading);
  }
}

export function todoTxtItemOf(line: string, where: string, { timeZone }: Reading): Item {
  const item = newItem(where);
  const [lead = '', done, completed, letter, created] = LEAD.exec(line) ?? [];
  const midnightOf = (text: string): Instant | null => instantFor({ dueDate: readDay(text) }, timeZone);
  item.status = done ? 'COMPLETED' : 'PENDING';
  item.completedAt = take(item, 'completion date', completed, midnightOf);
  item.createdAt = take(item, 'creation date', created, midnightOf);

  const rest = line.slice(lead.length);
  const keys = new Map<string, string>();
  const plain: string[] = [];
  for (const word of rest.length > MAX_MARKED_UP ? [rest] : rest.split(/\s+/)) {
    const [, sign, key, value = ''] = MARKUP.exec(word) ?? [];
    if (sign === '+' && !item.list) item.list = { name: value };
    else if (sign === '@' || (sign && value !== item.list?.name)) item.tags.push(value);
    else if (key && !keys.has(key)) keys.set(key, value);
    else if (!sign) plain.push(isEscaped(word) ? word.slice(1) : word);
  }

  const rank = letter ?? keys.get('pri')?.toUpperCase();
  item.priority = rank === 'A' ? 'HIGH' : rank === 'B' ? 'MEDIUM' : rank ? 'LOW' : 'NONE';
  item.startDate = take(item, 'start date', keys.get('t'), readDay);
  item.dueDate = take(item, 'due date', keys.get('due'), readDay);
  item.recurrence = take(item, 'rule', keys.get('rec'), readRec);
  return { ...item, title: plain.join(' ') || rest, source: line, ref: keys.get('id'), parent: keys.get('p') };
}

function isEscaped(word: string): boolean {
  return word.startsWith('\\') && MARKUP.test(word.replace(/^\\+/, ''));
}

/** `1w` counts from the completion, and `+1w` from the due date. */
function readRec(text: string): RecurrenceDraft | undefined {
  const [, strict, count = '1', unit] = /^(\+)?(\d{1,4})?([dwmyb])$/i.exec(text.toLowerCase()) ?? [];
  const rule = unit === 'b' ? count === '1' && WORKDAYS : unit && ruleEvery(Number(count), unit);
  return rule ? { rule, from: strict ? 'DUE_DATE' : 'COMPLETION' } : undefined;
}

export async function* writeTodoTxt(items: AsyncIterable<Item>, { timeZone }: Writing): AsyncGenerator<string> {
  // Each line is written only after the next item shows whether it is a parent, because a parent needs an `id:`.
  let held: { uid?: string; line: string } | undefined;
  let ancestors: { uid?: string; id: number }[] = [];
  let lastId = 0;
  for await (const item of items) {
    const isChild = held !== undefined && item.parent === held.uid;
    if (isChild) ancestors.push({ uid: held?.uid, id: ++lastId });
    if (held) yield `${held.line}${isChild ? ` id:${lastId}` : ''}\n`;
    ancestors = ancestors.slice(0, ancestors.findIndex(({ uid }) => uid === item.parent) + 1);
    const parent = ancestors.at(-1);
    held = { uid: item.uid, line: `${lineOf(item, timeZone)}${parent ? ` p:${parent.id}` : ''}` };
  }
  if (held) yield `${held.line}\n`;
}

function lineOf(item: Item, timeZone: string): string {
  const { title, list, tags, startDate, dueDate, recurrence, createdAt, completedAt } = item;
  const letter = LETTERS[item.priority ?? 'NONE'];
  const every = recurrence && everyOf(recurrence.rule);
  const oneWord = (name: string): string => name.replace(/\s+/g, '_');
  return [
    completedAt ? `x ${dayAt(completedAt, timeZone)}` : letter && `(${letter})`,
    // The creation date is always written, so that no title can be read as a priority or a completion.
    createdAt && dayAt(createdAt, timeZone),
    ...title.split(/\s+/).map((word) => (MARKUP.test(word) || isEscaped(word) ? `\\${word}` : word)),
    list && `+${oneWord(list.name)}`,
    ...tags.map((tag) => `@${oneWord(tag)}`),
    startDate && `t:${startDate}`,
    dueDate && `due:${dueDate}`,
    every && `rec:${recurrence.from === 'COMPLETION' ? '' : '+'}${every.count}${every.unit}`,
    completedAt && letter && `pri:${letter}`,
  ]
    .filter(Boolean)
    .join(' ');
}
