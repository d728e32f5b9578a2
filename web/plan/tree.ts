import { byPosition, isDone, isIn, oncePerPlan, type Place, type Plan, type Todo } from './plan.ts';

const childIndex = oncePerPlan(({ todos }) => {
  const children = new Map<string, Todo[]>();
  for (const todo of todos.values()) {
    if (todo.parentId) children.get(todo.parentId)?.push(todo) ?? children.set(todo.parentId, [todo]);
  }
  for (const siblings of children.values()) siblings.sort(byPosition);
  return children;
});

const NONE: readonly Todo[] = [];

export function childrenOf(plan: Plan, id: string): readonly Todo[] {
  return childIndex(plan).get(id) ?? NONE;
}

/** Returns the todos at a place, in their order. */
export function todosAt(plan: Plan, place: Place): readonly Todo[] {
  if (place.parentId) return childrenOf(plan, place.parentId);
  return [...plan.todos.values()].filter((todo) => isIn(todo, place)).sort(byPosition);
}

/** Returns a todo's subtasks at every level, each before its own subtasks. */
export function descendantsOf(plan: Plan, id: string): Todo[] {
  const found = new Set(childrenOf(plan, id));
  for (const todo of found) for (const child of childrenOf(plan, todo.id)) found.add(child);
  return [...found];
}

/** Returns a todo's parent, that parent's parent, and so on. */
export function ancestorsOf({ todos }: Pick<Plan, 'todos'>, todo: Todo): Todo[] {
  const line: Todo[] = [];
  // Between two pages of the feed, the todos' parents can form a circle for a moment.
  for (let each = todos.get(todo.parentId ?? ''); each && !line.includes(each); each = todos.get(each.parentId ?? ''))
    line.push(each);
  return line;
}

/** Leaves out each todo that is under another of these, because a move or a deletion takes it along. */
export function outermost(plan: Plan, todos: readonly Todo[]): Todo[] {
  const ids = new Set(todos.map(({ id }) => id));
  return todos.filter((todo) => !ancestorsOf(plan, todo).some(({ id }) => ids.has(id)));
}

export function withDescendants(plan: Plan, todos: readonly Todo[]): Todo[] {
  return outermost(plan, todos).flatMap((todo) => [todo, ...descendantsOf(plan, todo.id)]);
}

/** False while the start day of the todo, or of an open todo above it, is still to come. */
export function hasStarted(plan: Plan, todo: Todo, today: string): boolean {
  const waits = (each: Todo): boolean => each.startDate !== null && each.startDate > today && !isDone(each);
  return !waits(todo) && !(todo.parentId && ancestorsOf(plan, todo).some(waits));
}
