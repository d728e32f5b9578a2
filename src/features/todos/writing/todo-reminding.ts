import { pacer } from '../../../core/pacing/pace.ts';
import { roleIn } from '../../lists/model/access.ts';
import type { Todo } from '../model/todo.ts';
import { derivedRemindAt } from '../model/todo-reminder.ts';
import type { TodoChangeSet } from './todo-change-set.ts';

/** A todo whose relative reminder needs a new time. */
export interface Derivation {
  readonly todo: Todo;
  /** The stored todo whose setter also set this reminder. Absent if the user who makes this write sets it. */
  readonly setWithId?: string;
}

/**
 * Returns the todos with `remindAt` derived in the time zone of each one's recipient. The recipient is chosen as in
 * `RECIPIENT`, in reminder.sql.ts: the assignee, or else the member who set the reminder, or else the owner.
 */
export async function deriveReminders(changes: TodoChangeSet, derivations: readonly Derivation[]): Promise<Todo[]> {
  const { stores, tx, userId } = changes;
  // A todo with a zone of its own gives the same time for every recipient.
  const zoneless = derivations.filter(({ todo }) => !todo.timeZone);
  const inherited = zoneless.flatMap(({ setWithId }) => setWithId ?? []);
  const setters = inherited.length > 0 ? await stores.reminderSetters?.(tx, inherited) : undefined;
  const candidatesOf = ({ todo, setWithId }: Derivation): string[] => {
    const setterId = setWithId ? setters?.get(setWithId) : userId;
    const isMember = setterId && roleIn(changes.audienceOf(todo.listId), setterId);
    return [todo.assigneeId ?? [], isMember ? setterId : [], todo.ownerId].flat();
  };
  const found = zoneless.length > 0 ? await stores.todos.zonesOf(tx, [...new Set(zoneless.flatMap(candidatesOf))]) : [];
  const users = new Map(found.map((user) => [user.id, user]));

  const derived: Todo[] = [];
  const pace = pacer();
  for (const derivation of derivations) {
    await pace();
    const candidates = candidatesOf(derivation).flatMap((id) => users.get(id) ?? []);
    const recipient = candidates.find(({ disabled }) => !disabled) ?? candidates.at(-1);
    derived.push({ ...derivation.todo, remindAt: derivedRemindAt(derivation.todo, recipient?.zone ?? 'UTC') });
  }
  return derived;
}
