import { now } from '../../../core/values.ts';
import type { Todo } from '../../todos/model/todo.ts';
import { isLive, newTodo } from '../../todos/model/todo.ts';
import type { Resource, Served } from '../storage/resource.ts';
import { isCarried } from '../storage/resource.ts';
import type { Fields, Group } from '../vtodo/fields.ts';
import { ALL_GROUPS, differing, isOfSchedule, pickGroups } from '../vtodo/fields.ts';
import { withoutLeftovers } from '../vtodo/vtodo-leftovers.ts';
import type { Vtodo } from '../vtodo/vtodo-reader.ts';
import { readVtodo } from '../vtodo/vtodo-reader.ts';
import type { Preconditions } from './preconditions.ts';
import { assertPreconditions } from './preconditions.ts';
import type { ResourceVisit } from './resource-visit.ts';
import { uidConflict } from './resource-visit.ts';
import { applyFields, completeRepeats } from './vtodo-edit.ts';

export interface PutResult {
  readonly created: boolean;
  readonly served: Served;
}

export async function put(
  visit: ResourceVisit,
  name: string,
  vtodo: Vtodo,
  preconditions: Preconditions,
): Promise<PutResult> {
  const { stores, tx } = visit;
  const { uid } = vtodo.fields;
  const there = await visit.live('name', name).then((found) => found && stores.reading.serve(tx, found));
  assertPreconditions(preconditions, there);
  if (there && there.uid !== uid) throw uidConflict(visit.collection, there);
  if (there?.text === vtodo.text && vtodo.done.length + vtodo.moved.length === 0 && !vtodo.isOver && !isCarried(there))
    return { created: false, served: there };

  const known = there ?? (await sameTodo(visit, uid).then((found) => found && stores.reading.serve(tx, found)));
  const text = known ? withoutLeftovers(vtodo, known) : vtodo.text;
  const { fields } = text === vtodo.text ? vtodo : await readVtodo(text, visit.user.timeZone);
  const served = await store(visit, name, { ...vtodo, text, fields }, known);
  // The app has deleted the last occurrence that was left.
  if (vtodo.isOver && served.todo.status !== 'COMPLETED') {
    await visit.editor.trash(served.todo.id);
    await visit.editor.save();
  }
  if (known && isLive(known.todo)) await visit.awaitDeletes(known.todo, [known]);
  return { created: !there || isCarried(there), served };
}

/**
 * Stores a todo's name and text in this collection. For a `known` todo, it changes only the fields in which the old and
 * new texts differ.
 */
export async function store(
  visit: ResourceVisit,
  name: string,
  vtodo: Vtodo,
  known: Served | undefined,
): Promise<Served> {
  const { editor, stores, tx, user } = visit;
  const { uid } = vtodo.fields;
  const before = known && (await readVtodo(known.text, user.timeZone));
  const changed = before ? changedGroups(known.fields, before.fields, vtodo.fields) : ALL_GROUPS;
  const arrives = !known || !visit.holds(known.todo);
  const id = known ? await visit.bring(known) : await add(visit, vtodo);

  const parent = vtodo.fields.parent === null ? undefined : await visit.live('uid', vtodo.fields.parent);
  // The order of these steps matters, because only a top-level todo can repeat.
  const { parentId } = editor.current(id);
  if (parentId && parentId !== parent?.todo.id) await editor.move(id, { parentId: null });
  await applyFields(editor, id, vtodo, changed);
  if (parent && parentId !== parent.todo.id) await editor.tryToNest(id, parent.todo.id);
  if (vtodo.order !== null && (arrives || vtodo.order !== before?.order))
    await putInOrder(visit, id, vtodo, vtodo.order, arrives);
  const children = await nestAwaiting(visit, id, uid);
  await editor.save();
  if (changed.includes('alarm')) await editor.adopt(id);

  const todo = editor.current(id);
  const said = { ...(known?.fields ?? vtodo.fields), ...pickGroups(vtodo.fields, changed) };
  await stores.resources.put(
    tx,
    todo,
    { name, uid, carriedIn: null },
    {
      text: vtodo.text,
      // If the statuses agree, use the todo's completion time, since the text may leave it out.
      said: { ...said, completedAt: said.status === todo.status ? todo.completedAt : said.completedAt },
      awaitsParent: said.parent !== null && todo.parentId === null,
      version: todo.version,
      sortOrder: vtodo.order,
    },
  );
  for (const child of children) await stores.resources.noteParent(tx, editor.current(child));
  await completeRepeats(editor, id, vtodo);
  const resource = { todo: editor.current(id), name, uid, carriedIn: null, bytes: Buffer.byteLength(vtodo.text) };
  const served = await stores.reading.serve(tx, resource);
  if (known) await visit.settle(known, name, served.text !== known.text);
  return served;
}

/**
 * Returns the groups of fields that a CalDAV app has changed. `sent` is read from the app's new text, `served` from the
 * text that the app had before, and `stored` from the todo.
 */
function changedGroups(stored: Fields, served: Fields, sent: Fields): Group[] {
  // Beside a rule, the DTSTART of a todo with no due date reads as its due date. That reading is applied only once the
  // app changes the dates or the rule, and then as a whole, because a rule needs a due date.
  if (served.dueDate && !stored.dueDate) {
    const groups = differing(served, sent);
    return groups.some(isOfSchedule) ? [...new Set([...groups, ...ALL_GROUPS.filter(isOfSchedule)])] : groups;
  }
  // The old text may have a rule that was not applied, because the todo was a subtask then. Ignore that old rule, so
  // that the rule in the new text counts as a change.
  return differing({ ...served, rule: stored.rule && served.rule }, sent);
}

/**
 * Finds the existing todo that a PUT under a new name refers to, by its UID. It prefers a live todo that is being moved
 * between the user's own lists, and then the most recently changed one in the trash.
 */
async function sameTodo(visit: ResourceVisit, uid: string): Promise<Resource | undefined> {
  const found = await visit.stores.naming.find(
    visit.tx,
    visit.user.id,
    // Search the user's other lists only if the user owns this one. A PUT into someone else's list makes a new todo,
    // since a move would give that owner the todo's comments and files.
    [visit.place, ...(visit.collection.ownerId === visit.user.id ? await visit.ownPlaces() : [])],
    'uid',
    [uid],
  );
  const rank = ({ todo }: Resource): number => (!isLive(todo) ? 0 : visit.holds(todo) ? 2 : 1);
  const [best] = found.sort(
    (one, other) => rank(other) - rank(one) || other.todo.updatedAt.localeCompare(one.todo.updatedAt),
  );
  if (best && visit.holds(best.todo) && isLive(best.todo) && !isCarried(best))
    throw uidConflict(visit.collection, best);
  return best;
}

async function add({ editor, collection, user }: ResourceVisit, { fields, createdAt }: Vtodo): Promise<string> {
  const at = now();
  const todo = newTodo(user.id, { title: fields.title, listId: collection.listId }, at);
  await editor.add({ ...todo, createdAt: createdAt && createdAt < at ? createdAt : at });
  return todo.id;
}

/** Places a todo among the siblings that a client has numbered. A todo that has just arrived is already last. */
async function putInOrder(
  visit: ResourceVisit,
  id: string,
  { fields }: Vtodo,
  order: number,
  isLast: boolean,
): Promise<void> {
  const { editor, stores, tx, place } = visit;
  const isSibling = (todo: Todo): boolean =>
    todo.id !== id && isLive(todo) && todo.parentId === editor.current(id).parentId;
  const nearest = async (side: '>' | '<'): Promise<string | undefined> =>
    (await editor.load(await stores.resources.beside(tx, place, fields.parent, side, order))).find(isSibling)?.id;
  const beforeId = await nearest('>');
  const afterId = beforeId || isLast ? undefined : await nearest('<');
  if (beforeId || afterId) await editor.move(id, { beforeId, afterId });
}

/**
 * Subtasks may arrive before their parent. This nests those that are waiting for the todo `id`, and returns their ids.
 */
async function nestAwaiting({ editor, stores, tx, place }: ResourceVisit, id: string, uid: string): Promise<string[]> {
  const nested: string[] = [];
  for (const child of await editor.load(await stores.resources.awaiting(tx, place, uid)))
    if (isLive(child) && child.parentId === null && (await editor.tryToNest(child.id, id))) nested.push(child.id);
  return nested;
}
