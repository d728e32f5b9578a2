import { randomUUID } from 'node:crypto';
import { ListFragmentDoc, TodoFragmentDoc } from '../../../web/generated/graphql.ts';
import { newTodo } from '../../../web/plan/edit.ts';
import { byPosition } from '../../../web/plan/plan.ts';
import { lastPosition } from '../../../web/plan/positions.ts';
import { outermost, withDescendants } from '../../../web/plan/tree.ts';
import { png } from '../../support/files.ts';

const byId = (rows) => new Map(rows.map((row) => [row.id, row]));
const fieldsOf = (fragment) => String(fragment).replace(/^[^{]*{|}\s*$/g, '');

export const idsOf = (todos) => todos.map(({ id }) => id);

/** Reads what the server has for a user, without the change feed. */
export async function serverPlan(user) {
  const todos = await user.allTodos({ fields: fieldsOf(TodoFragmentDoc) });
  const { lists, savedFilters } = await user.data(
    `{ lists { ${fieldsOf(ListFragmentDoc)} } savedFilters { id name query } }`,
  );
  return { todos: byId(todos), lists: byId(lists), filters: byId(savedFilters) };
}

export async function storedPlan({ store: { database } }) {
  const [todos, lists, filters] = await Promise.all(
    ['todos', 'lists', 'filters'].map((store) => database.getAll(store)),
  );
  return { todos: byId(todos), lists: byId(lists), filters: byId(filters) };
}

/** Returns a plan's lists, trees, order and fields, without the values that only the server can know. */
export function shapeOf({ todos, lists, filters }) {
  const sorted = [...todos.values()].sort(byPosition);
  const places = Object.groupBy(sorted, ({ listId, parentId }) => `${listId} ${parentId}`);
  const fields = ({ position, version, createdAt, attachments, comments, ...todo }) => ({
    ...todo,
    tags: todo.tags.toSorted(),
    completedAt: todo.completedAt !== null,
    completedBy: todo.completedBy !== null,
    createdBy: todo.createdBy !== null,
    remindAt: todo.remindBefore === null ? todo.remindAt : 'derived',
  });
  return {
    lists: [...lists.values()].sort(byPosition).map(({ position, ...list }) => list),
    filters: Object.fromEntries(filters),
    places: Object.fromEntries(Object.entries(places).map(([place, siblings]) => [place, siblings.map(fields)])),
  };
}

// The edits, as the app's actions make them.

export const create = (given, afterId) => ({ kind: 'create', todo: newTodo(given), afterId });
export const update = (todos, patch) => ({ kind: 'update', ids: idsOf(todos), patch });
export const complete = (todos, at = new Date().toISOString()) => ({ kind: 'complete', ids: idsOf(todos), at });
export const move = (todos, to) => ({ kind: 'move', ids: idsOf(todos), to: { listId: null, parentId: null, ...to } });

export function trash(plan, todos) {
  const present = todos.map(({ id }) => plan.todos.get(id));
  return { kind: 'trash', ids: idsOf(outermost(plan, present)), todos: withDescendants(plan, present) };
}

export function createList({ user: { id: userId, name: userName, email } }, name) {
  const members = [{ userId, name: userName, email, role: 'OWNER', bot: false }];
  const own = { position: lastPosition(), archived: false };
  return {
    kind: 'createList',
    list: { id: randomUUID(), name, color: null, role: 'OWNER', ...own, sections: [], members },
  };
}

export function createSection(list, name) {
  return { kind: 'createSection', listId: list.id, section: { id: randomUUID(), name } };
}

export function addComment(todo, text) {
  return { kind: 'addComment', todoId: todo.id, id: randomUUID(), text, at: new Date().toISOString() };
}

export function attach(todo, filename) {
  const file = new File([png()], filename);
  const upload = { filename, size: file.size, earlierIds: idsOf(todo.attachments ?? []) };
  return { kind: 'attach', todoId: todo.id, upload, file };
}
