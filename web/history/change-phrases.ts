import { isolated } from '../../src/core/text/text-direction.ts';
import { clockAt, daysBetween } from '../dates/calendar.ts';
import { formatDate, formatDayInSentence, formatTime } from '../dates/date-words.ts';
import { cityOf } from '../dates/zone-names.ts';
import { leadInWords } from '../detail/reminder/reminder.ts';
import { repeatInWords } from '../detail/repeat/repeat-words.ts';
import { isUser, personName } from '../plan/people.ts';
import { sectionOf } from '../plan/plan.ts';
import { listed, quoted } from '../ui/words.ts';
import type { Change, Event } from './event-log.ts';
import type { Phrase, Reader } from './phrase.ts';

interface Context extends Reader {
  readonly event: Event;
  /** The event's changes, by field. */
  readonly changed: Readonly<Partial<Record<string, Change>>>;
}

/** Returns nothing for a change that only follows from another one. */
type Wording = (change: Change, context: Context) => Phrase | Phrase[] | false;

const of = (verb: string, rest?: string): Phrase => ({ verb, preposition: 'of', rest });
const reminderSetTo = (when: string): Phrase => ({ verb: 'set the reminder', preposition: 'for', rest: `to ${when}` });

/** The fields that have words, in the order in which a sentence names them. */
const WORDINGS: Readonly<Record<string, Wording>> = {
  listId: listPhrase,
  parentId: ({ to }, { plan, changed }) => {
    if (!to) return !changed.listId && { verb: 'made', rest: 'a todo of its own' };
    const parent = plan.todos.get(to);
    return { verb: 'made', rest: parent ? `a subtask of ${quoted(parent.title)}` : 'a subtask' };
  },
  sectionId: sectionPhrase,
  // An edit that came with a move from another list has no old values.
  title: ({ from, to }) => ({ verb: 'renamed', rest: `${from ? `from ${quoted(from)} ` : ''}to ${quoted(to)}` }),
  status: ({ to }, { event }) =>
    event.kind === 'TODO_UPDATED' &&
    (to === 'IN_PROGRESS' ? { verb: 'started' } : { verb: 'marked', rest: 'as not started' }),
  dueDate: ({ from, to }, context) => {
    if (!to) return of('removed the due date');
    const time = context.changed.dueTime?.to;
    const due = `${dayInWords(to, context)}${time ? ` at ${formatTime(time)}` : ''}`;
    if (from && isSkip(context))
      return { verb: 'skipped', rest: `on ${formatDate(from, context.today)}, so it is next due ${due}` };
    return from
      ? of('moved the due date', `from ${dayInWords(from, context)} to ${due}`)
      : of('set the due date', `to ${due}`);
  },
  dueTime: ({ from, to }, { changed: { dueDate } }) => {
    if (!to) return dueDate?.to !== null && of('removed the time');
    if (dueDate) return false;
    return from
      ? of('moved the time', `from ${formatTime(from)} to ${formatTime(to)}`)
      : of('set the time', `to ${formatTime(to)}`);
  },
  startDate: startPhrase,
  timeZone: ({ to }, { changed }) =>
    to ? { verb: 'fixed', rest: `to ${cityOf(to)} time` } : changed.dueTime?.to !== null && of('removed the time zone'),
  recurrence: ({ from, to }, context) => {
    if (isSkip(context)) return false;
    // The rule is the same if only the day from which it counts has changed.
    if (from && from === to) return of('changed the repeat');
    if (!to) return { verb: 'stopped', rest: 'repeating' };
    const words = repeatInWords({ rule: to, from: 'DUE_DATE' }, context.today);
    return { verb: 'made', rest: `repeat ${words.replace(/^E/, 'e')}` };
  },
  remindBefore: ({ to }, { changed }) => {
    if (to === null) return !changed.remindAt && of('changed the reminder');
    return reminderSetTo(leadInWords(Number(to), true).toLowerCase());
  },
  remindAt: reminderPhrase,
  priority: ({ to }) =>
    !to || to === 'NONE' ? of('removed the priority') : of('set the priority', `to ${to.toLowerCase()}`),
  assigneeId: assigneePhrase,
  tags: tagPhrases,
  description: ({ from, to }) => {
    if (!to) return of('removed the notes');
    return from ? of('changed the notes') : { verb: 'added notes', preposition: 'to' };
  },
};

/** Says what an event changed in a todo. A field that this app does not know is left out. */
export function changePhrases(event: Event, reader: Reader): Phrase[] {
  const changed = Object.fromEntries(event.changes.map((change) => [change.field, change]));
  return Object.entries(WORDINGS).flatMap(([field, wording]) => {
    const change = changed[field];
    return (change && wording(change, { ...reader, event, changed })) || [];
  });
}

/** In an older event, "tomorrow" would leave open from which day it is counted. */
function dayInWords(day: string, { event, zone, today }: Context): string {
  return (clockAt(Date.parse(event.at), zone).day === today ? formatDayInSentence : formatDate)(day, today);
}

/** A null list is the inbox if the event happened there. Otherwise it may be one that the reader cannot see. */
function listPhrase({ from, to }: Change, { plan, event }: Context): Phrase {
  const [source, target] = [from, to].map((listId) => {
    const list = plan.lists.get(listId ?? '');
    return list ? quoted(list.name) : listId === null && event.listId === null && 'the inbox';
  });
  if (target) return { verb: 'moved', rest: source ? `from ${source} to ${target}` : `to ${target}` };
  return { verb: 'moved', rest: source ? `out of ${source}` : 'to another list' };
}

/** Becoming a subtask or leaving the list clears the section, which needs no words of its own. */
function sectionPhrase({ from, to }: Change, { plan, event, changed }: Context): Phrase | false {
  if (!to && (changed.listId || changed.parentId)) return false;
  const section = sectionOf(plan, event.listId, to ?? from);
  const name = section ? `the section ${quoted(section.name)}` : 'a section that has since been deleted';
  return { verb: 'moved', rest: `${to ? 'to' : 'out of'} ${name}` };
}

function startPhrase({ from, to }: Change, context: Context): Phrase | false {
  if (!to) return of('removed the start date');
  const { dueDate } = context.changed;
  // A start date keeps its gap in a repeat, and is taken along by a skip, or by a due date that moves before it.
  const keepsGap =
    from && dueDate?.from && dueDate.to && daysBetween(from, to) === daysBetween(dueDate.from, dueDate.to);
  if (keepsGap || isSkip(context) || (from && to === dueDate?.to)) return false;
  return from
    ? of('moved the start date', `from ${dayInWords(from, context)} to ${dayInWords(to, context)}`)
    : of('set the start date', `to ${dayInWords(to, context)}`);
}

/**
 * An event has no mark for a skip. Only a repeat that ends after a number of times shows one, since that number falls.
 * Any other skip is told as the move of a due date, which it also is.
 */
function isSkip({ changed: { dueDate, recurrence } }: Context): boolean {
  const [before = '', after = ''] = [recurrence?.from ?? '', recurrence?.to ?? ''];
  const countOf = (rule: string): number => Number(/COUNT=(\d+)/.exec(rule)?.[1]);
  const isSameSeries = before.replace(/COUNT=\d+/, '') === after.replace(/COUNT=\d+/, '');
  return isSameSeries && countOf(after) < countOf(before) && (dueDate?.to ?? '') > (dueDate?.from ?? '~');
}

/** The server derives a relative reminder's time again when one of these changes. */
const MOVING_A_REMINDER = ['dueDate', 'dueTime', 'timeZone', 'assigneeId', 'listId'];

function reminderPhrase({ from, to }: Change, context: Context): Phrase | false {
  const { changed, zone } = context;
  if (!to) return changed.dueDate?.to !== null && of('removed the reminder');
  const follows = from !== null && MOVING_A_REMINDER.some((field) => changed[field]);
  if (changed.remindBefore ? changed.remindBefore.to !== null : follows) return false;
  const { day, time } = clockAt(Date.parse(to), zone);
  return reminderSetTo(`${dayInWords(day, context)} at ${formatTime(time)}`);
}

function assigneePhrase({ to }: Change, { event: { actor, member, listId }, plan, userId }: Context): Phrase {
  if (!to) return { verb: 'unassigned' };
  if (to === actor?.userId) return { verb: 'assigned', rest: isUser(actor, userId) ? 'to yourself' : 'to themselves' };
  const name = member ? isolated(personName(plan, listId, member, userId)) : 'a former member';
  return { verb: 'assigned', rest: `to ${name}` };
}

function tagPhrases({ from, to }: Change): Phrase[] {
  const [before = [], after = []] = [from, to].map((json): string[] => JSON.parse(json ?? '[]'));
  const phrase = (verb: string, preposition: string, tags: string[]): Phrase[] =>
    tags.length > 0
      ? [{ verb: `${verb} the tag${tags.length > 1 ? 's' : ''} ${listed(tags.map(quoted))}`, preposition }]
      : [];
  return [
    ...phrase(
      'added',
      'to',
      after.filter((tag) => !before.includes(tag)),
    ),
    ...phrase(
      'removed',
      'from',
      before.filter((tag) => !after.includes(tag)),
    ),
  ];
}
