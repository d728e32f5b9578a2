import { dueOf } from '../dates/calendar.ts';
import { byPosition, compareNames, compareTexts, type Priority, type Todo } from '../plan/plan.ts';

export const ORDER_NAMES = {
  own: 'Own order',
  done: 'Time completed',
  due: 'Due date',
  priority: 'Priority',
  title: 'Title',
  added: 'Date added',
} as const;

export type OrderField = keyof typeof ORDER_NAMES;

export interface Order {
  readonly by: OrderField;
  readonly isReversed: boolean;
}

export const OWN_ORDER: Order = { by: 'own', isReversed: false };
export const SOONEST_FIRST: Order = { by: 'due', isReversed: false };
export const LATEST_DONE_FIRST: Order = { by: 'done', isReversed: false };

/** The orders that a page offers. The first is its usual one. */
export function ordersOf(page: string): readonly [OrderField, ...OrderField[]] {
  const common = ['due', 'priority', 'title', 'added'] as const;
  if (page === 'list' || page === 'inbox') return ['own', ...common];
  return page === 'logbook' ? ['done', ...common] : common;
}

export function isOwnOrder({ by, isReversed }: Order): boolean {
  return by === 'own' && !isReversed;
}

/** Such as "By title, reversed". Returns undefined for the page's usual order, which needs no word. */
export function describeOrder(page: string, { by, isReversed }: Order): string | undefined {
  if (by === ordersOf(page)[0]) return isReversed ? 'In reverse order' : undefined;
  return `By ${ORDER_NAMES[by].toLowerCase()}${isReversed ? ', reversed' : ''}`;
}

const RANKS: Readonly<Record<Priority, number>> = { HIGH: 0, MEDIUM: 1, LOW: 2, NONE: 3 };
/** Sorts after every day and time. */
const NEVER = '~';

interface Keyed {
  readonly todo: Todo;
  readonly day: string;
  readonly time: string;
  readonly rank: number;
}

type Comparison = (one: Keyed, other: Keyed) => number;

const byDue: Comparison = (one, other) => compareTexts(one.day, other.day) || compareTexts(one.time, other.time);

const COMPARISONS: Readonly<Record<Exclude<OrderField, 'own'>, Comparison>> = {
  due: (one, other) => byDue(one, other) || one.rank - other.rank,
  priority: (one, other) => one.rank - other.rank || byDue(one, other),
  title: (one, other) => compareNames(one.todo.title, other.todo.title),
  added: (one, other) => compareTexts(one.todo.createdAt, other.todo.createdAt),
  done: (one, other) => compareTexts(other.todo.completedAt ?? '', one.todo.completedAt ?? ''),
};

/** Equal todos keep the user's own order. By due date, those with none come last in either direction. */
export function sorted(todos: readonly Todo[], { by, isReversed }: Order, zone: string): Todo[] {
  if (by === 'own') return isReversed ? todos.toSorted(byPosition).reverse() : todos.toSorted(byPosition);
  const compare = COMPARISONS[by];
  const ordered = todos
    .map((todo): Keyed => {
      const due = dueOf(todo, zone);
      return { todo, day: due?.day ?? NEVER, time: due?.time ?? NEVER, rank: RANKS[todo.priority] };
    })
    .sort((one, other) => compare(one, other) || byPosition(one.todo, other.todo))
    .map(({ todo }) => todo);
  if (!isReversed) return ordered;
  if (by !== 'due') return ordered.reverse();
  return [...ordered.filter(({ dueDate }) => dueDate).reverse(), ...ordered.filter(({ dueDate }) => !dueDate)];
}
