// Read permissions for statements that are written as text. `access.sql.ts` has them for typed queries. Each argument is
// an SQL expression. They are scalar subqueries, since the planner may turn an `exists` into a hash of the whole table.

/** True if the user is the owner `ownerId`, or a guest of the list. */
export function isMember(userId: string, ownerId: string, listId: string): string {
  return `(${ownerId} = ${userId}
    or exists (select from members where members.list_id = ${listId} and members.user_id = ${userId}))`;
}

/** True if the user can see the list. Null if there is no such list. */
export function isListVisible(listId: string, userId: string): string {
  return `(select ${isMember(userId, 'lists.owner_id', 'lists.id')} from lists where lists.id = ${listId})`;
}

/** True if the user can see the todo. Null if there is no such todo. */
export function isTodoVisible(todoId: string, userId: string): string {
  return `(select ${isMember(userId, 'todos.owner_id', 'todos.list_id')} from todos where todos.id = ${todoId})`;
}
