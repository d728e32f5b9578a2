import { foldForSearch, foldTag, searchWords } from '../../src/core/folding.ts';
import { listsByName, type Plan, type Todo } from '../plan/plan.ts';
import { hrefOfList } from '../shell/route.ts';
import { soonestFirst } from './dated-rows.ts';
import { doneAt, foldRow, type LinkRow, latestDoneFirst, type Row, todoRow, type Viewpoint } from './rows.ts';

function partition(viewpoint: Viewpoint, todos: readonly Todo[]): { open: Row[]; done: Todo[] } {
  const open = todos.filter((todo) => !doneAt(viewpoint, todo));
  return {
    open: soonestFirst(open, viewpoint.zone).map((todo) => todoRow(todo)),
    done: todos.filter((todo) => doneAt(viewpoint, todo)),
  };
}

function matchingRows(viewpoint: Viewpoint, matches: (todo: Todo) => boolean): Row[] {
  const { open, done } = partition(viewpoint, [...viewpoint.plan.todos.values()].filter(matches));
  const shownDone = viewpoint.showsDone ? latestDoneFirst(viewpoint, done) : [];
  return [...open, ...foldRow(done.length), ...shownDone.map((todo) => todoRow(todo))];
}

export function assignedRows(viewpoint: Viewpoint): Row[] {
  return matchingRows(viewpoint, ({ assigneeId }) => assigneeId === viewpoint.userId);
}

export function tagRows(viewpoint: Viewpoint, tag: string): Row[] {
  const folded = foldTag(tag);
  return matchingRows(viewpoint, ({ tags }) => tags.some((each) => foldTag(each) === folded));
}

// A todo is folded once, and not again at each key.
const searchTexts = new WeakMap<Todo, string>();

function searchTextOf(todo: Todo): string {
  let text = searchTexts.get(todo);
  if (text === undefined) {
    const filenames = todo.attachments.map(({ filename }) => filename);
    text = foldForSearch([todo.title, todo.description, ...todo.tags, ...filenames].join('\n'));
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
export function searchRows(viewpoint: Viewpoint, search: string): Row[] {
  const words = searchWords(search);
  if (words.length === 0) return [];
  const lists = listsByName(viewpoint.plan).filter(({ name }) => hasAll(foldForSearch(name), words));
  const { open, done } = partition(viewpoint, findTodos(viewpoint.plan, search));
  return [
    ...lists.map(
      ({ id, name }): LinkRow => ({ kind: 'link', key: id, title: name, note: 'List', href: hrefOfList(id) }),
    ),
    ...open,
    ...(done.length > 0 ? [{ kind: 'heading', key: 'done', title: 'Completed' } as const] : []),
    ...latestDoneFirst(viewpoint, done).map((todo) => todoRow(todo)),
  ];
}
