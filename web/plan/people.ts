import { memberOf, type Plan, type Todo } from './plan.ts';

export type Person = NonNullable<Todo['createdBy']>;

/** Stands for the user in what an edit has done, until the feed brings the server's record. */
export const THIS_USER: Person = { userId: 'this user', name: 'You' };

export function isUser(person: Person | null, userId: string): boolean {
  return person?.userId === userId || person?.userId === THIS_USER.userId;
}

/** Returns "you" or a name. A member's own entry comes first, since a stored todo does not follow a change of name. */
export function personName(plan: Plan, listId: string | null, person: Person, userId: string): string {
  return isUser(person, userId) ? 'you' : (memberOf(plan, listId, person.userId) ?? person).name;
}

export function isShared({ lists }: Plan, listId: string | null): boolean {
  return (lists.get(listId ?? '')?.members.length ?? 0) > 1;
}

/** Names who completed a todo. Returns null if that is unknown, or is the user in a list that nobody else sees. */
export function completerName(plan: Plan, { completedBy, listId }: Todo, userId: string): string | null {
  if (!completedBy || (isUser(completedBy, userId) && !isShared(plan, listId))) return null;
  return personName(plan, listId, completedBy, userId);
}
