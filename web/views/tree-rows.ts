import { byPosition, type Todo } from '../plan/plan.ts';
import { ancestorsOf, childrenOf } from '../plan/tree.ts';
import { doneAt, foldRow, latestDoneFirst, type Row, type ViewInputs } from './rows.ts';

/** A list or the inbox, in the user's own order. A completed todo folds away, unless it has an open subtask. */
export function treeRows(inputs: ViewInputs, listId: string | null): Row[] {
  const { plan, collapsed, showsDone } = inputs;
  const todos = [...plan.todos.values()].filter((todo) => todo.listId === listId);
  const holdsOpen = new Set<Todo>();
  for (const todo of todos)
    if (todo.parentId && !doneAt(inputs, todo)) for (const each of ancestorsOf(plan, todo)) holdsOpen.add(each);
  const isOpen = (todo: Todo): boolean => !doneAt(inputs, todo) || holdsOpen.has(todo);

  const rows: Row[] = [];
  const add = (todo: Todo, depth: number): void => {
    const all = childrenOf(plan, todo.id);
    const children = showsDone || all.length === 0 ? all : all.filter(isOpen);
    const isCollapsed = children.length > 0 ? collapsed.has(todo.id) : undefined;
    rows.push({ kind: 'todo', key: todo.id, todo, depth, isCollapsed });
    if (!isCollapsed) for (const child of children) add(child, depth + 1);
  };
  const topLevel = todos.filter(({ parentId }) => parentId === null);
  for (const todo of topLevel.filter(isOpen).sort(byPosition)) add(todo, 0);
  const done = todos.filter((todo) => !isOpen(todo));
  rows.push(...foldRow(done.length));
  if (showsDone) for (const todo of latestDoneFirst(inputs, done)) if (todo.parentId === null) add(todo, 0);
  return rows;
}
