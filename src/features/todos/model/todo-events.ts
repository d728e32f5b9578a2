import { isDeepStrictEqual } from 'node:util';
import { now } from '../../../core/values.ts';
import type { Actor } from '../../accounts/users/actor.ts';
import type { Audience } from '../../feed/model/audience.ts';
import type { EventDraft, EventKind, FieldChange } from '../../feed/model/event.ts';
import { eventOf } from '../../feed/model/write.ts';
import type { Todo, TodoContent } from './todo.ts';
import { isLive } from './todo.ts';

const MAX_DESCRIPTION = 200;

type RecordedField = keyof TodoContent | 'recurrence' | 'sectionId' | 'parentId' | 'nextOccurrenceId';

/** How history spells each field whose changes it records. */
const SPELLINGS: Record<RecordedField, (todo: Todo) => string | null> = {
  title: ({ title }) => title,
  description: ({ description }) => description && [...description].slice(0, MAX_DESCRIPTION).join(''),
  status: ({ status }) => status,
  priority: ({ priority }) => priority,
  tags: ({ tags }) => JSON.stringify(tags),
  startDate: ({ startDate }) => startDate,
  dueDate: ({ dueDate }) => dueDate,
  dueTime: ({ dueTime }) => dueTime,
  timeZone: ({ timeZone }) => timeZone,
  recurrence: ({ recurrence }) => recurrence?.rule ?? null,
  remindAt: ({ remindAt }) => remindAt,
  remindBefore: ({ remindBefore }) => remindBefore?.toString() ?? null,
  assigneeId: ({ assigneeId }) => assigneeId,
  sectionId: ({ sectionId }) => sectionId,
  parentId: ({ parentId }) => parentId,
  nextOccurrenceId: ({ nextOccurrenceId }) => nextOccurrenceId,
};

const FIELDS = Object.keys(SPELLINGS) as RecordedField[];
/** The fields that a move to another list changes by itself. Their old values belong to the old list. */
const CHANGED_BY_MOVE: readonly string[] = ['sectionId', 'parentId', 'nextOccurrenceId'] satisfies RecordedField[];

/** Returns the events of a write to a todo that its caller named: none, one, or one in each list of a move. */
export function eventsOfTodo(
  actor: Actor,
  before: Todo | undefined,
  after: Todo,
  audienceOf: (todo: Todo) => Audience,
): EventDraft[] {
  const memberId = after.assigneeId === before?.assigneeId ? null : after.assigneeId;
  // The clock is read once, because MCP's `get_activity` pairs the two events of a move by their time.
  const at = now();
  const event = (kind: EventKind, todo: Todo, changes: FieldChange[], about: string | null = null): EventDraft =>
    eventOf(actor, audienceOf(todo), { kind, todoId: todo.id, title: todo.title, changes, memberId: about }, at);
  if (!before) return [event('TODO_CREATED', after, [], memberId)];

  const changes = changesOf(before, after);
  if (before.listId === after.listId) {
    const kind = kindOf(before, after, changes);
    return kind ? [event(kind, after, changes, memberId)] : [];
  }

  const moved = [{ field: 'listId', from: before.listId, to: after.listId }];
  // A CalDAV app can move and edit a todo at once. The old values are left out, since the new list never saw them.
  const edits = changes
    .filter(({ field, to }) => !CHANGED_BY_MOVE.includes(field) && !(field === 'assigneeId' && to === null))
    .filter(({ field }) => field !== 'remindAt' || after.remindBefore === null)
    .map((change) => ({ ...change, from: null }));
  const edited = edits.length > 0 ? [event(statusKindOf(before, after) ?? 'TODO_UPDATED', after, edits, memberId)] : [];
  return [event('TODO_MOVED', before, moved), event('TODO_MOVED', after, moved), ...edited];
}

function changesOf(before: Todo, after: Todo): FieldChange[] {
  return FIELDS.filter((field) => differs(field, before, after)).map((field) => ({
    field,
    from: SPELLINGS[field](before),
    to: SPELLINGS[field](after),
  }));
}

function differs(field: RecordedField, before: Todo, after: Todo): boolean {
  if (before[field] === after[field]) return false;
  if (field !== 'recurrence') return !isDeepStrictEqual(before[field], after[field]);
  // Completing a repeat passes its rule to the next occurrence, and reopening takes it back. Neither edits the rule.
  const isPassed = before.handover !== after.handover && (before.recurrence ?? after.recurrence) !== null;
  const ruleOf = ({ recurrence, handover }: Todo): Todo['recurrence'] | undefined =>
    recurrence ?? (isPassed ? handover?.recurrence : null);
  const [old, now] = [ruleOf(before), ruleOf(after)];
  return old?.rule !== now?.rule || old?.from !== now?.from;
}

function kindOf(before: Todo, after: Todo, changes: readonly FieldChange[]): EventKind | undefined {
  if (isLive(before) !== isLive(after)) return isLive(after) ? 'TODO_RESTORED' : 'TODO_TRASHED';
  const edited =
    before.parentId === after.parentId && before.sectionId === after.sectionId ? 'TODO_UPDATED' : 'TODO_MOVED';
  return statusKindOf(before, after) ?? (changes.length > 0 ? edited : undefined);
}

function statusKindOf(before: Todo, after: Todo): EventKind | undefined {
  if ((before.status === 'COMPLETED') === (after.status === 'COMPLETED')) return undefined;
  return after.status === 'COMPLETED' ? 'TODO_COMPLETED' : 'TODO_REOPENED';
}
