import { everMatches, recurrenceOf } from '../../core/repeats/repeat.ts';
import { MAX_RULE_LENGTH, ruleInput } from '../../core/repeats/repeat-rule.ts';
import { MAX_TAG, MAX_TAGS } from '../../core/todo-limits.ts';
import { MAX_COMMENT_LENGTH, MAX_COMMENTS_PER_TODO } from '../comments/comment.ts';
import { MAX_LIST_NAME, MAX_SECTION_NAME } from '../lists/model/list.input.ts';
import { MAX_DESCRIPTION, MAX_TITLE, tagInput, todoDraftInput } from '../todos/model/todo.input.ts';
import { dueAtOf } from '../todos/model/todo-schedule.ts';
import type { Item, ItemComment, ItemContent, ItemDue } from './item.ts';
import type { Reading } from './reading.ts';
import { quoted } from './reading.ts';
import { readDay } from './times.ts';

const MAX_TAGS_TRIED = 1000;
const UNTITLED = '(no title)';

type ItemSchedule = Pick<Item, keyof ItemDue | 'recurrence'>;

// `fitted` repairs these fields. Any other field is kept only if `createTodo` would accept its value.
const MENDED = {
  title: true,
  description: true,
  tags: true,
  dueDate: true,
  dueTime: true,
  timeZone: true,
  recurrence: true,
} as const;
const OTHERS = todoDraftInput.omit({
  ...MENDED,
  id: true,
  listId: true,
  sectionId: true,
  parentId: true,
  afterId: true,
  assigneeId: true,
}).shape;

/** The index in `text` that lies `count` code points after `start`. */
function endOf(text: string, start: number, count: number): number {
  if (text.length - start <= count) return text.length;
  let end = start;
  for (let taken = 0; taken < count && end < text.length; taken++) end += (text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1;
  return end;
}

export function cut(text: string, max: number): string {
  return endOf(text, 0, max) < text.length ? `${text.slice(0, endOf(text, 0, max - 1)).trimEnd()}…` : text;
}

export function storable(text: string): string {
  return text.toWellFormed().replaceAll('\0', '\ufffd');
}

export function fittedListName(name: string): string {
  return cut(storable(name.trim()), MAX_LIST_NAME);
}

export function fittedSectionName(name: string): string {
  return cut(storable(name.trim()), MAX_SECTION_NAME);
}

/** Splits a comment into pieces of at most `MAX_COMMENT_LENGTH` code points. */
export function inPieces(comment: ItemComment): ItemComment[] {
  const pieces: ItemComment[] = [];
  for (let start = 0; start < comment.text.length; ) {
    const end = endOf(comment.text, start, MAX_COMMENT_LENGTH);
    pieces.push({ ...comment, text: comment.text.slice(start, end) });
    start = end;
  }
  return pieces;
}

/** Makes an item fit a todo's limits. What does not fit is kept in comments, and gives a warning. */
export function fitted(item: Item, reading: Reading): Item {
  const warn = (message: string): void => reading.warn(item.where, message);
  const kept: string[] = [];
  let mended = false;
  const clean = (text: string | null | undefined): string => {
    const given = text?.trim() ?? '';
    const stored = storable(given);
    mended ||= stored !== given;
    return stored;
  };
  const within = (what: string, text: string, max: number): string => {
    const short = cut(text, max);
    if (short === text) return text;
    kept.push(text);
    warn(`The ${what} is longer than ${max} characters. It was cut, and is whole in a comment.`);
    return short;
  };

  const description = within('description', clean(item.description), MAX_DESCRIPTION) || null;
  const title = within('title', clean(item.title), MAX_TITLE);
  if (!title) warn('It has no title, and was given one.');
  const unread = [...item.unread];
  const schedule = repeatedFromStart(item) ?? fittedSchedule(item, unread);
  const others = fittedOthers(item, unread);
  if (others.remindBefore != null && !schedule.dueDate) {
    unread.push(['reminder with no due date', `${others.remindBefore} minutes before`]);
    others.remindBefore = null;
  }
  if (others.startDate && schedule.dueDate && others.startDate > schedule.dueDate) {
    unread.push(['start after the due date', others.startDate]);
    others.startDate = null;
  }
  const [tags, overflow] = fittedTags(
    [...item.tags.slice(0, MAX_TAGS_TRIED), item.tags.slice(MAX_TAGS_TRIED).join(', ')].map(clean),
  );
  if (overflow.length > 0) {
    kept.push(`Tags: ${overflow.join(', ')}`);
    warn(overflowWarning(overflow));
  }
  for (const [what, text] of unread) warn(`The ${what} ${quoted(text)} could not be used, and is noted in a comment.`);
  const notes = [...unread, ...item.extras].map(
    ([name, text]) => `${name.charAt(0).toUpperCase()}${name.slice(1)}: ${text}`,
  );

  const written = [...item.comments, ...[...kept, notes.join('\n')].map((text) => ({ text }))];
  // Comments from a TodoQL archive are not trimmed: a piece of a split comment may begin or end with a space.
  const comments = written.map((each) => ({
    ...each,
    text: item.kept && each.text.trim() ? storable(each.text) : clean(each.text),
  }));
  if (item.comments.some(({ text }) => endOf(text, 0, MAX_COMMENT_LENGTH) < text.length))
    warn(`A comment is longer than ${MAX_COMMENT_LENGTH} characters, and has become several.`);
  if (mended) warn('It holds characters that cannot be stored. They have become \ufffd.');
  return {
    ...item,
    ...schedule,
    ...others,
    title: title || cut(description?.split('\n', 1)[0]?.trim() ?? UNTITLED, MAX_TITLE),
    description,
    tags,
    comments: fittedComments(comments, warn),
  };
}

/** Adds a tag to an item that `fitted` has returned. */
export function withTag(item: Item, text: string, reading: Reading): Item {
  const warn = (message: string): void => reading.warn(item.where, message);
  const [tags, overflow] = fittedTags([...item.tags, storable(text.trim())]);
  if (overflow.length === 0) return { ...item, tags };
  warn(overflowWarning(overflow));
  return { ...item, comments: fittedComments([...item.comments, { text: `Tags: ${overflow.join(', ')}` }], warn) };
}

function overflowWarning(overflow: readonly string[]): string {
  return `${quoted(overflow.join(', '))} does not fit in ${MAX_TAGS} tags of ${MAX_TAG} characters, and is in a comment.`;
}

function fittedOthers(item: Item, unread: Item['unread']): ItemContent {
  const checked = Object.entries(OTHERS).map(([field, input]) => {
    const given = item[field as keyof typeof OTHERS];
    const { data, error } = input.safeParse(given);
    if (error && given) unread.push([field, String(given)]);
    return [field, data];
  });
  return Object.fromEntries(checked);
}

function fittedTags(given: readonly string[]): [tags: string[], overflow: string[]] {
  const [tags, overflow] = [new Set<string>(), new Set<string>()];
  for (const text of given.filter(Boolean)) {
    const tag = text.length < 10 * MAX_TAG && tagInput.safeParse(text).data;
    if (tag && (tags.size < MAX_TAGS || tags.has(tag))) tags.add(tag);
    else overflow.add(text);
  }
  return [[...tags], [...overflow]];
}

function fittedComments(given: readonly ItemComment[], warn: (message: string) => void): ItemComment[] {
  const pieces = given.flatMap(inPieces);
  if (pieces.length <= MAX_COMMENTS_PER_TODO) return pieces;
  const alone = MAX_COMMENTS_PER_TODO / 2;
  const joined = inPieces({
    text: pieces
      .slice(alone)
      .map(({ text }) => text)
      .join('\n\n'),
  });
  const lost = joined.length > alone ? ' Even so the last did not fit, and were left out.' : '';
  warn(`It has more than ${MAX_COMMENTS_PER_TODO} comments, so the later ones were joined.${lost}`);
  return [...pieces.slice(0, alone), ...joined.slice(0, alone)];
}

/**
 * A rule needs a due date, so a repeating item that has only a start is due on that day. A subtask is left alone, because
 * a rule would move it to the top level, and so change its import key.
 */
function repeatedFromStart(item: Item): ItemSchedule | undefined {
  if (!item.recurrence || !item.startDate || item.dueDate || item.parent) return undefined;
  const schedule = fittedSchedule({ ...item, dueDate: item.startDate }, []);
  return schedule.recurrence ? schedule : undefined;
}

function fittedSchedule(item: Item, unread: Item['unread']): ItemSchedule {
  const given = { dueDate: item.dueDate ?? null, dueTime: item.dueTime ?? null, timeZone: item.timeZone ?? null };
  const isSound = given.dueDate && readDay(given.dueDate) && (!given.dueTime || !given.timeZone || dueAtOf(given));
  if (given.dueDate && !isSound) unread.push(['due date', `${given.dueDate} ${given.dueTime ?? ''}`]);
  const dueDate = isSound ? given.dueDate : null;
  const dueTime = dueDate && given.dueTime;
  const due = { dueDate, dueTime, timeZone: dueTime && given.timeZone };
  if (!item.recurrence) return { ...due, recurrence: null };

  const rule = item.recurrence.rule.length <= 2 * MAX_RULE_LENGTH && ruleInput.safeParse(item.recurrence.rule).data;
  // Items from a TodoQL archive (`kept`) skip `everMatches`, because an occurrence may have been postponed past the end
  // of its series.
  if (rule && dueDate && (item.kept || everMatches(rule, { ...due, dueDate }, item.recurrence.lead)))
    return {
      ...due,
      recurrence: recurrenceOf({ ...item.recurrence, rule }, dueDate),
    };
  unread.push([dueDate ? 'rule' : 'rule with no due date', item.recurrence.rule]);
  return { ...due, recurrence: null };
}
