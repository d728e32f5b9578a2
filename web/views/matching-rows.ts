import { foldForSearch, foldTag, searchWords } from '../../src/core/folding.ts';
import { listsByName, type Plan, type Todo } from '../plan/plan.ts';
import { hrefOfList } from '../shell/route.ts';
import { soonestFirst } from './dated-rows.ts';
import { doneAt, foldRow, type LinkRow, latestDoneFirst, type Row, todoRow, type ViewInputs } from './rows.ts';

function partition(inputs: ViewInputs, todos: readonly Todo[]): { open: Row[]; done: Todo[] } {
  const open = todos.filter((todo) => !doneAt(inputs, todo));
  return {
    open: soonestFirst(open, inputs.zone).map((todo) => todoRow(todo)),
    done: todos.filter((todo) => doneAt(inputs, todo)),
  };
}

function matchingRows(inputs: ViewInputs, matches: (todo: Todo) => boolean): Row[] {
  const { open, done } = partition(inputs, [...inputs.plan.todos.values()].filter(matches));
  const shownDone = inputs.showsDone ? latestDoneFirst(inputs, done) : [];
  return [...open, ...foldRow(done.length), ...shownDone.map((todo) => todoRow(todo))];
}

export function assignedRows(inputs: ViewInputs): Row[] {
  return matchingRows(inputs, ({ assigneeId }) => assigneeId === inputs.userId);
}

export function tagRows(inputs: ViewInputs, tag: string): Row[] {
  const folded = foldTag(tag);
  return matchingRows(inputs, ({ tags }) => tags.some((each) => foldTag(each) === folded));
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
  const lists = listsByName(inputs.plan).filter(({ name }) => hasAll(foldForSearch(name), words));
  const { open, done } = partition(inputs, findTodos(inputs.plan, search));
  return [
    ...lists.map(
      ({ id, name }): LinkRow => ({ kind: 'link', key: id, title: name, note: 'List', href: hrefOfList(id) }),
    ),
    ...open,
    ...(done.length > 0 ? [{ kind: 'heading', key: 'done', title: 'Completed' } as const] : []),
    ...latestDoneFirst(inputs, done).map((todo) => todoRow(todo)),
  ];
}
