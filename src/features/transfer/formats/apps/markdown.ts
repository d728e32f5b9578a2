import type { Instant } from '../../../../core/values.ts';
import type { Item, ItemList } from '../../../items/item.ts';
import { MAX_TAGS_TEXT, newItem, take } from '../../../items/item.ts';
import type { FileText, Reading } from '../../../items/reading.ts';
import { linesOf, putInSection, quoted, unreadable } from '../../../items/reading.ts';
import { instantFor, readDay } from '../../../items/times.ts';
import type { TodoPriority, TodoStatus } from '../../../todos/model/todo.ts';
import { todoTxtItemOf } from './todo-txt.ts';

// The bullet and the checkbox are both optional in this pattern. `entryOf` requires at least one of them.
const ENTRY = /^([ \t>]{0,200})((?:[-*+•]|\d{1,9}[.)])(?:[ \t]+|$))?(?:\[(.?)\](?:[ \t]+|$))?/u;
const HEADING = /^(#{1,6})\s+/;
const FENCE = /^\s{0,200}(`{3,9}[^`]*$|~~~)/;
const FRONT_MATTER = /^---\n[\w-]+:(?:.*\n){1,200}?---\n/;
const TODO_TXT_MARKUP = /^(x |\([A-Z]\) |\d{4}-\d\d-\d\d )| ([+@]\w|due:\d)/;
const RULER = /^([-*_=] ?){3,200}$/;
const STATUSES: Readonly<Record<string, TodoStatus>> = { x: 'COMPLETED', '-': 'COMPLETED', '/': 'IN_PROGRESS' };

// The emoji markers of Obsidian's Tasks plugin.
const PRIORITIES: Readonly<Record<string, TodoPriority>> = {
  '🔺': 'HIGH',
  '⏫': 'HIGH',
  '🔼': 'MEDIUM',
  '🔽': 'LOW',
  '⏬': 'LOW',
};
const PRIORITY = /([🔺⏫🔼🔽⏬])\ufe0f?/gu;
const DATE = /([📅📆🗓✅❌➕⏳🛫])\ufe0f? ?(\d{4}-\d\d-\d\d)/gu;
const REPEAT = /🔁\ufe0f? ?([\w ,!]*)/u;
const TAG = /(?<=^|\s)#(\p{L}[\p{L}\p{M}\d_/-]*)(?=\s|$)/gu;

interface Entry {
  readonly indent: number;
  /** The text inside the checkbox, or undefined if the entry has no checkbox. */
  readonly mark: string | undefined;
  readonly text: string;
}

/** Returns the line's start with no-break spaces made ordinary. Text pasted from a web page may have them. */
function spaced(line: string): string {
  return line.slice(0, 300).replaceAll('\u00a0', ' ');
}

function entryOf(line: string): Entry | undefined {
  const [lead = '', indent = '', bullet, mark] = ENTRY.exec(spaced(line)) ?? [];
  const isEntry = bullet ? !RULER.test(line.trim()) : /^[ xX]?$/.test(mark ?? 'none');
  return isEntry ? { indent: indentOf(indent), mark, text: line.slice(lead.length).trim() } : undefined;
}

function indentOf(line: string): number {
  return (/^[ \t>]{0,200}/.exec(spaced(line))?.[0] ?? '').replaceAll('\t', '    ').length;
}

function firstLines({ start }: FileText): string[] {
  return start
    .replace(FRONT_MATTER, '')
    .split('\n', 2000)
    .filter((line) => line.trim() && !HEADING.test(line));
}

function hasBoxes(lines: readonly string[]): boolean {
  return lines.some((line) => entryOf(line)?.mark !== undefined);
}

export function hasChecklist(text: FileText): boolean {
  return hasBoxes(firstLines(text));
}

/**
 * Decides whether a file not named `.md` is a checklist rather than a todo.txt. One checkbox or bullet is not always
 * enough, because a todo.txt may have a stray checkbox, or a bullet before each line.
 */
export function isChecklist(text: FileText, filename: string): boolean {
  const lines = firstLines(text);
  const boxed = lines.filter((line) => hasBoxes([line]));
  const markedUp = lines.filter((line) => !hasBoxes([line]) && TODO_TXT_MARKUP.test(line));
  if (boxed.length === 0) return lines.length > 0 && lines.every(entryOf) && markedUp.length === 0;
  const mayHaveProse = !/\.txt$/i.test(filename) && boxed.some((line) => !line.trimStart().startsWith('['));
  return boxed.length > (mayHaveProse ? markedUp.length : lines.length / 2);
}

/**
 * Reads a checklist. A first-level heading names the list, and a lower heading is a section. In a file with no
 * checkboxes, each bullet is a todo.
 */
export async function* readMarkdown(text: FileText, reading: Reading): AsyncGenerator<Item> {
  const needsBox = hasBoxes(firstLines(text));
  const linesOfFrontMatter = (FRONT_MATTER.exec(text.start)?.[0] ?? '').split('\n').length - 1;
  const items: Item[] = [];
  let ancestors: { indent: number; item: Item }[] = [];
  let [list, section]: [ItemList?, string?] = [];
  let [inCode, size] = [false, 0];

  for (const [line, number] of linesOf(text)) {
    await reading.pace();
    if (!line.trim() || number <= linesOfFrontMatter) continue;
    const where = `line ${number}`;
    if (FENCE.test(line)) inCode = !inCode;
    const [lead, level] = (!inCode && HEADING.exec(line)) || [];
    if (lead) {
      const name = line.slice(lead.length).trim();
      [list, section, ancestors] = level === '#' ? [{ name }, undefined, []] : [list, name, []];
      continue;
    }

    const entry = inCode ? undefined : entryOf(line);
    while ((ancestors.at(-1)?.indent ?? -1) >= indentOf(line)) ancestors.pop();
    const parent = ancestors.at(-1)?.item;
    if (entry && (entry.mark !== undefined || !needsBox)) {
      const item = { ...(await itemOf(entry, where, reading)), list, ref: where, parent: parent?.ref };
      putInSection(item, { name: section ?? '' }, reading);
      const { source, list: project, ref, parent: above, recurrence } = todoTxtItemOf(line.trim(), where, reading);
      item.formerly = { source, list: project, ref, parent: above, recurrence };
      ancestors.push({ indent: entry.indent, item });
      reading.assertCount(items.push(item));
      size += 40 * item.tags.length;
    } else if (parent) {
      parent.description = `${parent.description ?? ''}${line.trim()}\n`;
      // Counts the memory overhead of each piece of a concatenated string.
      size += 80;
    } else if (!RULER.test(line.trim())) {
      reading.warn(where, `${quoted(line.trim())} is no item of a checklist, and was passed over.`);
    }
    reading.assertSize(size);
  }
  if (items.length === 0) throw unreadable('it holds no checklist, with lines such as "- [ ] Buy milk".', 1);
  yield* items;
}

async function itemOf({ mark = '', text }: Entry, where: string, reading: Reading): Promise<Item> {
  const item = newItem(where, text);
  item.status = STATUSES[mark.toLowerCase()] ?? 'PENDING';
  if (mark === '-') item.tags.push('cancelled');
  if (text.length <= MAX_TAGS_TEXT) await takeSigns(item, reading);
  // `source` leaves out the checkbox, so that a later import still recognises an item that has been ticked.
  item.source = JSON.stringify([item.title, item.dueDate]);
  return item;
}

/** Moves dates, priority, repeat and tags from the title to their fields. */
async function takeSigns(item: Item, { timeZone, now }: Reading): Promise<void> {
  const midnightOf = (day: string): Instant | null => instantFor({ dueDate: readDay(day) }, timeZone);
  const [, repeat] = REPEAT.exec(item.title) ?? [];
  const startSign = item.title.match(DATE)?.some((date) => date.startsWith('🛫')) ? '🛫' : '⏳';
  for (const [, sign = '', day = ''] of item.title.matchAll(DATE)) {
    if ('📅📆🗓'.includes(sign)) item.dueDate = take(item, 'due date', day, readDay);
    else if ('✅❌'.includes(sign)) item.completedAt = take(item, 'completion date', day, midnightOf);
    else if (sign === '➕') item.createdAt = take(item, 'creation date', day, midnightOf);
    else if (sign === startSign && !item.startDate) item.startDate = take(item, 'start date', day, readDay);
    else item.extras.push([sign === '⏳' ? 'Scheduled' : 'Start', day]);
  }
  for (const [, sign = ''] of item.title.matchAll(PRIORITY)) item.priority = PRIORITIES[sign];
  for (const [, tag = ''] of item.title.matchAll(TAG)) item.tags.push(tag);
  if (repeat) {
    const { readDateWords } = await import('../../../../core/date-words/date-words.ts');
    const words = repeat
      .trim()
      .toLowerCase()
      .replace(/^every (.*) when done$/, 'every! $1');
    const from = item.dueDate ?? item.startDate ?? now.slice(0, 10);
    item.recurrence = take(
      item,
      'rule',
      repeat,
      () => readDateWords(words, { today: from, isTyped: false })?.recurrence,
    );
  }
  const bare = [REPEAT, DATE, PRIORITY, TAG].reduce((title, signs) => title.replace(signs, ''), item.title);
  if (bare !== item.title) item.title = bare.replace(/ {2,}/g, ' ').trim() || item.title;
}
