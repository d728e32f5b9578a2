import type { ClockTime } from '../calendar.ts';
import type { Recurrence } from '../repeats/repeat.ts';
import { MAX_REMIND_BEFORE, MAX_TAG, MAX_TAGS, NUMBERED_PRIORITIES } from '../todo-limits.ts';
import type { Day } from '../values.ts';
import type { Now } from './date-phrase.ts';
import { findDate } from './date-phrase.ts';
import type { Found, ListDetails, NamedList } from './named.ts';
import { findList, findMember, findSection } from './named.ts';
import type { Word } from './words.ts';
import { wordsOf } from './words.ts';

// Reads a todo from one line. The server and the app both run this, and docs/quick-add-and-filters.md has the language.

const MINUTES: Readonly<Record<string, number>> = { m: 1, h: 60, d: 1440, w: 10_080 };

export interface Surroundings extends Now {
  readonly userId: string;
  /** Where the todo goes if the line names no list. Null is the inbox. */
  readonly listId: string | null;
  readonly lists: readonly NamedList[];
  /** It is called only for `listId`, and for the list that `listNamedIn` returns. */
  detailsOf(listId: string | null): ListDetails;
  /** Texts that stay in the title, as if they were in quotes. */
  readonly literals?: readonly string[];
  /** True if the todo gets a due date in some other way, so that the line may set a reminder without one. */
  readonly hasDueDate?: boolean;
}

/** A part of the line that left the title. */
export interface Span {
  readonly field:
    | 'description'
    | 'listId'
    | 'sectionId'
    | 'assigneeId'
    | 'tags'
    | 'priority'
    | 'dueDate'
    | 'recurrence'
    | 'remindBefore';
  readonly text: string;
  readonly start: number;
}

export interface QuickAdd {
  readonly title: string;
  readonly description: string | null;
  readonly listId: string | null;
  readonly sectionId: string | null;
  readonly assigneeId: string | null;
  readonly tags: readonly string[];
  readonly priority: (typeof NUMBERED_PRIORITIES)[number];
  readonly dueDate: Day | null;
  readonly dueTime: ClockTime | null;
  readonly recurrence: Recurrence | null;
  readonly remindBefore: number | null;
  readonly spans: readonly Span[];
}

/** Returns the list that a line names, so that a caller can load that list's details and no others. */
export function listNamedIn(line: string, lists: readonly NamedList[]): string | null {
  return findList(splitOffDescription(wordsOf(line, [])).head, lists)?.value.id ?? null;
}

export function parseQuickAdd(line: string, surroundings: Surroundings): QuickAdd {
  const { userId, lists, detailsOf, literals = [] } = surroundings;
  const words = wordsOf(line, literals);
  const { head, tail } = splitOffDescription(words);
  const fields = new Map<Word, Span['field']>(tail.map((word) => [word, 'description']));
  const left = (): Word[] => head.filter((word) => !fields.has(word));
  /** Takes a marker out of the title, unless nothing else is left there. */
  const take = <Value>(field: Span['field'], found: Found<Value> | undefined): Value | undefined => {
    if (!found || found.words.length >= head.length + tail.length - fields.size) return undefined;
    for (const word of found.words) fields.set(word, field);
    return found.value;
  };

  // Names come first, since a name may have a word such as "p1" in it.
  const marker = findList(head, lists);
  const sectionId = marker?.sections && take('sectionId', findSection(marker.sections, detailsOf(marker.value.id)));
  const named = marker?.sections ? sectionId && marker.value : take('listId', marker);
  const listId = named ? named.id : surroundings.listId;
  const assigneeId = take('assigneeId', findMember(left(), detailsOf(listId), userId));
  const priority = take('priority', findLast(left(), priorityOf));
  const tags = new Set<string>();
  for (const word of left()) {
    const tag = word.isLiteral ? undefined : tagOf(word.text);
    if (tag && (tags.size < MAX_TAGS || tags.has(tag)) && take('tags', { value: tag, words: [word] })) tags.add(tag);
  }

  const reminder = findLast(left(), minutesOf);
  const date = findDate(
    left().filter((word) => word !== reminder?.words[0]),
    surroundings,
  );
  const schedule = take(date?.value.recurrence ? 'recurrence' : 'dueDate', date);
  const remindBefore = schedule || surroundings.hasDueDate ? take('remindBefore', reminder) : undefined;

  const title = titleOf(line, words, fields);
  return {
    // The comma in "Call mum, tomorrow" belongs to neither part.
    title: schedule ? title.replace(/(?<=\S),$/, '') : title,
    description: line.slice(tail[0]?.end ?? line.length).trim() || null,
    listId,
    sectionId: sectionId ?? null,
    assigneeId: assigneeId ?? null,
    tags: [...tags],
    priority: priority ?? 'NONE',
    ...(schedule ?? { dueDate: null, dueTime: null, recurrence: null }),
    remindBefore: remindBefore ?? null,
    spans: spansOf(line, words, fields),
  };
}

/** `tail` is the word `//` and all that follows it. */
function splitOffDescription(words: readonly Word[]): { head: Word[]; tail: Word[] } {
  const at = words.findIndex(({ text, isLiteral }, index) => text === '//' && index > 0 && !isLiteral);
  return at < 0 ? { head: [...words], tail: [] } : { head: words.slice(0, at), tail: words.slice(at) };
}

function findLast<Value>(words: readonly Word[], read: (text: string) => Value | undefined): Found<Value> | undefined {
  for (const word of words.toReversed()) {
    const value = word.isLiteral ? undefined : read(word.text);
    if (value !== undefined) return { value, words: [word] };
  }
  return undefined;
}

function priorityOf(text: string): QuickAdd['priority'] | undefined {
  return NUMBERED_PRIORITIES[Number(/^p([1-4])$/i.exec(text)?.[1]) - 1];
}

/** "@5pm" is a time, and "@ann," is part of a sentence. */
function tagOf(text: string): string | undefined {
  if (!/^@[^@]/.test(text) || /^@\d\d?(:\d\d)?([ap]m)?$|[,.;:!?]$/i.test(text)) return undefined;
  const tag = text.slice(1).toLowerCase().normalize('NFC');
  return [...tag].length <= MAX_TAG ? tag : undefined;
}

function minutesOf(text: string): number | undefined {
  const [, count, unit = ''] = /^!(\d{1,6})([mhdw])$/.exec(text.toLowerCase()) ?? [];
  const minutes = Number(count) * (MINUTES[unit] ?? 0);
  return minutes <= MAX_REMIND_BEFORE ? minutes : undefined;
}

/** Keeps the spacing between words that stand side by side. */
function titleOf(line: string, words: readonly Word[], fields: ReadonlyMap<Word, unknown>): string {
  const pieces = words.map((word, index) => {
    const previous = words[index - 1];
    if (fields.has(word)) return '';
    return previous && !fields.has(previous) ? line.slice(previous.end, word.end) : ` ${word.text}`;
  });
  return pieces.join('').trim();
}

/** Neighbouring words of one field make one span, but each tag has its own. */
function spansOf(line: string, words: readonly Word[], fields: ReadonlyMap<Word, Span['field']>): Span[] {
  const spans: Span[] = [];
  for (const [index, word] of words.entries()) {
    const field = fields.get(word);
    if (!field) continue;
    const previous = words[index - 1];
    const goesOn = field !== 'tags' && previous !== undefined && fields.get(previous) === field;
    const start = (goesOn ? spans.pop()?.start : undefined) ?? word.start;
    spans.push({ field, text: line.slice(start, word.end), start });
  }
  return spans;
}
