import { foldForSearch, foldTag, searchWords } from '../../src/core/text/folding.ts';
import { isArchived, isDone, type List, listsInOrder, type Plan, type Todo } from '../plan/plan.ts';
import { todosWithTag } from '../plan/tags.ts';
import { ancestorsOf } from '../plan/tree.ts';
import { hrefOfList } from '../shell/route.ts';
import { SOONEST_FIRST, sorted } from './orders.ts';
import {
  doneAt,
  doneRows,
  foldRows,
  type LinkRow,
  latestDoneFirst,
  type Row,
  startsLater,
  todoRow,
  type ViewInputs,
} from './rows.ts';

function rowsInOrder({ order = SOONEST_FIRST, zone }: ViewInputs, todos: readonly Todo[]): Row[] {
  return sorted(todos, order, zone).map((todo) => todoRow(todo));
}

/** A subtask waits until every todo above it has started. Archived lists are left out. */
function matchingRows(inputs: ViewInputs, matches: (todo: Todo) => boolean): Row[] {
  const { plan } = inputs;
  const isLater = (todo: Todo): boolean => startsLater(inputs, todo);
  const todos = [...plan.todos.values()].filter((todo) => matches(todo) && !isArchived(plan, todo.listId));
  const {
    open = [],
    later = [],
    done = [],
  } = Object.groupBy(todos, (todo) =>
    doneAt(inputs, todo) ? 'done' : isLater(todo) || ancestorsOf(plan, todo).some(isLater) ? 'later' : 'open',
  );
  return [
    ...rowsInOrder(inputs, open),
    ...foldRows(inputs, 'later', later.length, () => rowsInOrder(inputs, later)),
    ...doneRows(inputs, done),
  ];
}

export function assignedRows(inputs: ViewInputs): Row[] {
  return matchingRows(inputs, ({ assigneeId }) => assigneeId === inputs.userId);
}

export function tagRows(inputs: ViewInputs, tag: string): Row[] {
  const folded = foldTag(tag);
  return matchingRows(inputs, ({ tags }) => tags.some((each) => foldTag(each) === folded));
}

/** Returns the archived lists that have open todos with a tag. The tag's page leaves those todos out. */
export function archivedListsWith(plan: Plan, tag: string): List[] {
  const ids = new Set(todosWithTag(plan, tag).flatMap((todo) => (isDone(todo) ? [] : todo.listId)));
  return listsInOrder(plan).filter(({ id, archived }) => archived && ids.has(id));
}

// A todo is folded once, and not again at each key.
const searchTexts = new WeakMap<Todo, string>();

function searchTextOf(todo: Todo): string {
  let text = searchTexts.get(todo);
  if (text === undefined) {
    // People often search for a tag with a sign before it.
    const tags = todo.tags.map((tag) => `#${tag} @${tag}`);
    const filenames = todo.attachments.map(({ filename }) => filename);
    text = foldForSearch([todo.title, todo.description, ...tags, ...filenames].join('\n'));
    searchTexts.set(todo, text);
  }
  return text;
}

function hasAll(text: string, words: readonly string[]): boolean {
  return words.every((word) => text.includes(word));
}

/** Finds the todos that have every word, folded as the server folds them. */
export function findTodos({ todos }: Plan, search: string): Todo[] {
  const words = searchWords(search);
  return [...todos.values()].filter((todo) => hasAll(searchTextOf(todo), words));
}

/** Lists come first, and completed todos last. */
export function searchRows(inputs: ViewInputs, search: string): Row[] {
  const words = searchWords(search);
  if (words.length === 0) return [];
  const lists = listsInOrder(inputs.plan).filter(({ name }) => hasAll(foldForSearch(name), words));
  return [
    ...lists.map(
      ({ id, name }): LinkRow => ({ kind: 'link', key: id, title: name, note: 'List', href: hrefOfList(id) }),
    ),
    ...filterRows(inputs, findTodos(inputs.plan, search), true),
  ];
}

/** Shows every todo that was found, whenever it starts and whatever its list. Completed ones come last, or in a fold. */
export function filterRows(inputs: ViewInputs, found: readonly Todo[], showsDone: boolean): Row[] {
  const { open = [], done = [] } = Object.groupBy(found, (todo) => (doneAt(inputs, todo) ? 'done' : 'open'));
  if (!showsDone) return [...rowsInOrder(inputs, open), ...doneRows(inputs, done)];
  return [
    ...rowsInOrder(inputs, open),
    ...(done.length > 0 ? [{ kind: 'heading', key: 'done', title: 'Completed' } as const] : []),
    ...latestDoneFirst(inputs, done).map((todo) => todoRow(todo)),
  ];
}
