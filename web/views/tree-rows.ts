import { compareTexts, type Section, type Todo } from '../plan/plan.ts';
import { ancestorsOf, childrenOf } from '../plan/tree.ts';
import { isOwnOrder, OWN_ORDER, sorted } from './orders.ts';
import {
  type Column,
  doneAt,
  doneRows,
  foldRows,
  latestDoneFirst,
  type Row,
  type SectionRow,
  startsLater,
  type Tree,
  todoRow,
  type ViewInputs,
} from './rows.ts';

export interface TreeView {
  readonly tree: Tree;
  /** A board has the rows of all its columns here, so that commands and selecting work as in a list. */
  readonly rows: Row[];
}

/** The todos of a list, by where they are shown. */
interface Parts {
  /** Open, at the top level, and started. */
  readonly started: readonly Todo[];
  /** Those that start later. A subtask is here only if nothing above it is. */
  readonly later: readonly Todo[];
  /** Completed, at any level. */
  readonly done: readonly Todo[];
  /** A completed todo counts as open while it has an open subtask. */
  readonly isOpen: (todo: Todo) => boolean;
}

/** A list or the inbox: its todos with no section, and then each section. A board shows the same as columns. */
export function treeView(inputs: ViewInputs, listId: string | null): TreeView {
  const { plan, zone, collapsed, isBoard, order = OWN_ORDER } = inputs;
  const parts = partsOf(inputs, listId);
  const listed = plan.lists.get(listId ?? '')?.sections ?? [];
  const started = bySection(listed, parts.started);
  const sections = [null, ...listed].map((section): SectionRow => {
    const sectionId = section?.id ?? null;
    const todos = sorted(started.get(sectionId) ?? [], order, zone);
    const isFolded = !isBoard && collapsed.has(sectionId ?? '');
    return { kind: 'section', key: sectionId ?? 'no section', section, sectionId, todos, isFolded };
  });
  const tree = { listId, isOwnOrder: isOwnOrder(order), sections };
  if (!isBoard) return { tree, rows: listRows(inputs, sections, parts) };
  const columns = columnsOf(inputs, listed, sections, parts);
  return { tree: { ...tree, columns }, rows: ([] as Row[]).concat(...columns.map(({ rows }) => rows)) };
}

function partsOf(inputs: ViewInputs, listId: string | null): Parts {
  const { plan } = inputs;
  const todos = [...plan.todos.values()].filter((todo) => todo.listId === listId);
  const holdsOpen = new Set<Todo>();
  for (const todo of todos)
    if (todo.parentId && !doneAt(inputs, todo)) for (const each of ancestorsOf(plan, todo)) holdsOpen.add(each);
  const isOpen = (todo: Todo): boolean => !doneAt(inputs, todo) || holdsOpen.has(todo);
  const isLater = (todo: Todo): boolean => startsLater(inputs, todo);
  return {
    started: todos.filter((todo) => todo.parentId === null && isOpen(todo) && !isLater(todo)),
    later: todos.filter((todo) => isLater(todo) && !ancestorsOf(plan, todo).some(isLater)),
    done: todos.filter((todo) => !isOpen(todo)),
    isOpen,
  };
}

/** The feed may bring a section and its todos at different moments. A todo whose section is unknown has none meanwhile. */
function bySection(sections: readonly Section[], todos: readonly Todo[]): Map<string | null, Todo[]> {
  const known = new Set(sections.map(({ id }) => id));
  return Map.groupBy(todos, ({ sectionId }) => (sectionId && known.has(sectionId) ? sectionId : null));
}

/** In the user's own order, the todos that start later are by their start day, as they cannot be reordered there. */
function laterInOrder({ order = OWN_ORDER, zone }: ViewInputs, later: readonly Todo[]): Todo[] {
  const todos = sorted(later, order, zone);
  return isOwnOrder(order)
    ? todos.sort((one, other) => compareTexts(one.startDate ?? '', other.startDate ?? ''))
    : todos;
}

function listRows(inputs: ViewInputs, sections: readonly SectionRow[], { later, done, isOpen }: Parts): Row[] {
  const { plan, zone, collapsed, showsDone, order = OWN_ORDER } = inputs;
  const foldedAway = new Set(later);
  const isShown = (todo: Todo): boolean => (showsDone || isOpen(todo)) && !foldedAway.has(todo);
  const nested = (todos: readonly Todo[], sectionId?: string | null): Row[] => {
    const rows: Row[] = [];
    const add = (todo: Todo, depth: number): void => {
      const all = childrenOf(plan, todo.id);
      const children = all.length === 0 ? all : all.filter(isShown);
      const isCollapsed = children.length > 0 ? collapsed.has(todo.id) : undefined;
      rows.push({ kind: 'todo', key: todo.id, todo, depth, isCollapsed, sectionId });
      if (isCollapsed === false) for (const child of sorted(children, order, zone)) add(child, depth + 1);
    };
    for (const todo of todos) add(todo, 0);
    return rows;
  };
  return ([] as Row[]).concat(
    ...sections.flatMap((row) => [row.section ? [row] : [], row.isFolded ? [] : nested(row.todos, row.sectionId)]),
    foldRows(inputs, 'later', later.length, () => nested(laterInOrder(inputs, later))),
    foldRows(inputs, 'done', done.length, () => nested(latestDoneFirst(inputs, done.filter(isTopLevel)))),
  );
}

const isTopLevel = ({ parentId }: Todo): boolean => parentId === null;

/** Only top-level todos are cards. Each column has its own folds. */
function columnsOf(
  inputs: ViewInputs,
  listed: readonly Section[],
  headings: readonly SectionRow[],
  parts: Parts,
): Column[] {
  const laterBySection = bySection(listed, parts.later.filter(isTopLevel));
  const doneBySection = bySection(listed, parts.done.filter(isTopLevel));
  return headings.map((heading) => {
    const { sectionId, todos } = heading;
    const later = laterBySection.get(sectionId) ?? [];
    const cards = todos.map((todo): Row => ({ kind: 'todo', key: todo.id, todo, depth: 0, sectionId }));
    const rows = cards.concat(
      foldRows(inputs, 'later', later.length, () => laterInOrder(inputs, later).map((todo) => todoRow(todo))),
      doneRows(inputs, doneBySection.get(sectionId) ?? []),
    );
    return { heading, rows };
  });
}
