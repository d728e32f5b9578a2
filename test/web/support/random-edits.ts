import { randomUUID } from 'node:crypto';
import { canHaveSubtasks, moveFault } from '../../../web/plan/move-rules.ts';
import { byPosition, canEditIn, isDone, isIn, owns } from '../../../web/plan/plan.ts';
import { skipOf } from '../../../web/plan/series.ts';
import { descendantsOf, outermost } from '../../../web/plan/tree.ts';
import { addComment, attach, complete, create, createList, createSection, move, trash, update } from './plans.ts';

/** Marks the occurrences of a repeating todo. They get no subtasks, so a title that two other todos have is a fault. */
export const CHORE = 'chore';

/** Random choices that a seed decides. */
export class Dice {
  #state;

  constructor(seed) {
    this.#state = seed;
  }

  below(limit) {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    const mixed = Math.imul(this.#state ^ (this.#state >>> 16), 0x21f0aaad);
    const again = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((again ^ (again >>> 15)) >>> 0) % limit;
  }

  oneIn = (count) => this.below(count) === 0;
  pick = (options) => options[this.below(options.length || 1)];
  some = (options) => [
    ...new Set(Array.from({ length: this.pick([1, 1, 2, 3]) }, () => this.pick(options) ?? []).flat()),
  ];
  weighted = (options) => this.pick(options.flatMap(([weight, option]) => Array(weight).fill(option)));
}

/**
 * Returns an edit that the app would let the user make on this plan. `type` returns a text that is used nowhere else.
 * `earlier` are the user's earlier edits. With `isUndoable`, undoing the edit must give back exactly the same plan.
 */
export function randomEdit({ dice, plan, user, type, earlier, isUndoable }) {
  const { pick, some, oneIn } = dice;
  // Ids are random, so the choices go by title to be the same in each run.
  const todos = [...plan.todos.values()]
    .filter(({ listId }) => canEditIn(plan, listId))
    .sort((one, other) => one.title.localeCompare(other.title));
  const lists = [...plan.lists.values()].sort((one, other) => one.name.localeCompare(other.name));
  const ownList = pick(lists.filter(({ role }) => role === 'OWNER'));
  const editableLists = lists.filter(({ id }) => canEditIn(plan, id));
  const list = pick(lists);
  const todo = pick(todos);
  const filter = pick([...plan.filters.values()].sort((one, other) => one.name.localeCompare(other.name)));
  const earlierOf = (kind) => pick(earlier.filter((edit) => edit.kind === kind));
  const day = () => `2127-03-1${dice.below(9)}`;
  const tag = () => pick(['home', 'work', 'shop']);
  const ifAny = (chosen, editOf) => chosen.length > 0 && editOf(chosen);
  const change = (test, patch) => ifAny(some(todos.filter(test)), (chosen) => update(chosen, patch));
  const isAny = () => true;
  const isDated = ({ dueDate }) => dueDate !== null;

  const place = () => {
    const parent = oneIn(3) && pick(todos.filter((each) => canHaveSubtasks(plan, each) && !each.tags.includes(CHORE)));
    if (parent) return { listId: parent.listId, parentId: parent.id };
    return { listId: pick([null, ...editableLists.map(({ id }) => id)]), parentId: null };
  };
  const sectionAt = ({ listId, parentId }) =>
    parentId ? null : pick([null, ...(plan.lists.get(listId)?.sections ?? []).flatMap(({ id }) => [id, id])]);
  const predecessorAmong = (items, moved) =>
    pick([null, ...items.filter((each) => each !== moved).map(({ id }) => id)]);
  const changeSection = (kind, moreOf = () => ({})) => {
    const list = pick(editableLists.filter(({ sections }) => sections.length > 0));
    const section = list && pick(list.sections);
    return section && { kind, listId: list.id, section, ...moreOf(section, list) };
  };
  const siblingAt = (where, except = []) =>
    pick(todos.filter((each) => isIn(each, where) && !except.includes(each)).sort(byPosition))?.id;
  const memberIn = (listId) => pick(plan.lists.get(listId)?.members ?? [{ userId: user.user.id }]).userId;

  const add = () => {
    const where = place();
    const more = pick([
      {},
      { description: type(), tags: [tag()], priority: 'HIGH' },
      { dueDate: day(), dueTime: '09:30:00', remindBefore: pick([null, 30]) },
      { assigneeId: memberIn(where.listId) },
      { startDate: day() },
    ]);
    return create(
      { title: type(), ...where, sectionId: sectionAt(where), ...more },
      pick([undefined, siblingAt(where)]),
    );
  };
  const moveTo = (where, chosen = outermost(plan, some(todos))) => {
    // The app offers no undo for giving a todo to another user's list.
    const givesAway = !owns(plan, where.listId) && chosen.some(({ listId }) => listId !== where.listId);
    if (chosen.length === 0 || moveFault(plan, chosen, where) || (givesAway && isUndoable)) return false;
    return move(chosen, {
      ...where,
      sectionId: oneIn(3) ? undefined : sectionAt(where),
      [pick(['afterId', 'beforeId'])]: oneIn(5) ? undefined : siblingAt(where, chosen),
    });
  };
  const canRepeat = (each) => isDated(each) && !isDone(each) && !each.parentId;
  // The app cannot see that an occurrence was postponed, which changes how far the server moves these dates.
  const hasOnlyDueDate = (each) =>
    [each, ...descendantsOf(plan, each.id)].every(
      ({ id, startDate, dueDate, remindAt }) => !startDate && !remindAt && (id === each.id || !dueDate),
    );
  const skip = (test) => {
    const repeating = pick(todos.filter((each) => each.recurrence && !isDone(each) && test(each)));
    return repeating && skipOf(plan, repeating, 'UTC');
  };
  const comment = earlierOf('addComment');
  const isCommentLive = comment && todos.some(({ id }) => id === comment.todoId);

  const always = [
    [8, add],
    [4, () => todo && update([todo], { title: type() })],
    [2, () => todo && update([todo], { description: pick([type, type, () => null])() })],
    [1, () => change(isAny, { priority: pick(['LOW', 'HIGH', 'NONE']) })],
    [2, () => change(isAny, pick([{ addTags: [tag()] }, { removeTags: [tag()] }]))],
    [3, () => change(isAny, { dueDate: pick([day(), day(), null]) })],
    [1, () => change(isDated, pick([{ dueTime: '18:00:00', timeZone: 'Europe/Berlin' }, { dueTime: null }]))],
    [2, () => change(isDated, { remindBefore: pick([0, 60, null]) })],
    [1, () => change(isAny, { remindAt: pick([`${day()}T08:00:00.000Z`, null]) })],
    [2, () => todo && update([todo], { assigneeId: memberIn(todo.listId) })],
    [3, () => change(pick([isDone, isAny]), { status: pick(['PENDING', 'IN_PROGRESS']) })],
    // The next occurrence of a repeat comes only from the server, so an overlay cannot show it.
    [4, () => ifAny(some(todos.filter((each) => !isDone(each) && !(isUndoable && each.recurrence))), complete)],
    [6, () => moveTo(place())],
    [5, () => todo && moveTo({ listId: todo.listId, parentId: todo.parentId }, [todo])],
    [4, () => ifAny(some(todos), (chosen) => trash(plan, chosen))],
    [2, () => createList(user, type())],
    [
      1,
      () =>
        ownList && {
          kind: 'updateList',
          id: ownList.id,
          patch: pick([{ color: '#3b82f6' }, null]) ?? { name: type() },
        },
    ],
    [1, () => ownList && { kind: 'deleteList', list: ownList }],
    [2, () => change(isAny, { startDate: pick([day(), day(), null]) })],
    [3, () => skip(isUndoable ? hasOnlyDueDate : isAny)],
    [3, () => list && { kind: 'moveList', id: list.id, afterId: predecessorAmong(lists, list) }],
    [1, () => list && { kind: 'archiveList', id: list.id, archived: !list.archived }],
    [3, () => ifAny(editableLists, (all) => createSection(pick(all), type()))],
    [1, () => changeSection('renameSection', ({ id }) => ({ section: { id, name: type() } }))],
    [
      2,
      () => changeSection('moveSection', (section, { sections }) => ({ afterId: predecessorAmong(sections, section) })),
    ],
    [3, () => changeSection('deleteSection')],
    [3, () => ({ kind: 'changeTag', from: tag(), to: pick([tag(), tag(), null]) })],
    [2, () => ({ kind: 'createFilter', filter: { id: randomUUID(), name: type(), query: 'today' } })],
    [2, () => filter && { kind: 'updateFilter', filter, patch: oneIn(2) ? { name: type() } : { query: `@${tag()}` } }],
    [1, () => filter && { kind: 'deleteFilter', filter }],
    [3, () => todo && addComment(todo, type())],
    [5, () => isCommentLive && { ...comment, kind: 'updateComment', text: type(), previous: comment.text }],
    [2, () => todo && attach(todo, `${type()}.png`)],
  ];
  const undoable = [
    [2, () => change(canRepeat, { recurrence: pick([{ rule: 'FREQ=DAILY', from: 'DUE_DATE' }, null]) })],
  ];
  const [trashed, deletedList] = [earlierOf('trash'), earlierOf('deleteList')];
  const withFile = pick(todos.filter(({ attachments }) => attachments.length > 0));
  const others = [
    [
      3,
      () =>
        ifAny(
          todos.filter((each) => each.recurrence && !isDone(each)),
          complete,
        ),
    ],
    [2, () => trashed && !plan.todos.has(trashed.ids[0]) && { ...trashed, kind: 'restore' }],
    [
      2,
      () => deletedList && !plan.lists.has(deletedList.list.id) && { ...deletedList, kind: 'restoreList', todos: [] },
    ],
    [1, () => isCommentLive && { kind: 'deleteComment', todoId: comment.todoId, id: comment.id }],
    [2, () => withFile && { kind: 'deleteAttachment', todoId: withFile.id, id: withFile.attachments[0].id }],
  ];
  for (;;) {
    const edit = dice.weighted([...always, ...(isUndoable ? undoable : others)])();
    if (edit) return edit;
  }
}
