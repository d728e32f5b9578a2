import { foldForSearch, foldTag } from '../text/folding.ts';
import { nameKey, personKeys } from '../text/names.ts';
import type { Day } from '../values.ts';
import type { Filter, Flag } from './filter.ts';
import { INBOX_KEY } from './filter.ts';

// A filter as a test of one todo. todo-query.sql.ts says the same in SQL, and a property test compares the two.

/** The fields that a filter reads. A todo must never be changed in place, because its folded texts are kept. */
export interface FilteredTodo {
  readonly title: string;
  readonly description: string | null;
  readonly status: string;
  readonly priority: string;
  readonly tags: readonly string[];
  readonly startDate: Day | null;
  readonly dueDate: Day | null;
  readonly recurrence: object | null;
  readonly listId: string | null;
  readonly sectionId: string | null;
  readonly parentId: string | null;
  readonly assigneeId: string | null;
}

export interface FilterScope {
  readonly user: { readonly id: string; readonly name: string };
  readonly lists: readonly {
    readonly id: string;
    readonly name: string;
    readonly sections: readonly { readonly id: string; readonly name: string }[];
    readonly members: readonly { readonly userId: string; readonly name: string }[];
  }[];
}

type Test = (todo: FilteredTodo) => boolean;

export function matcherOf(filter: Filter, scope: FilterScope): Test {
  const { user, lists } = scope;
  switch (filter.kind) {
    case 'and':
    case 'or': {
      const tests = filter.parts.map((part) => matcherOf(part, scope));
      return filter.kind === 'and'
        ? (todo) => tests.every((test) => test(todo))
        : (todo) => tests.some((test) => test(todo));
    }
    case 'not': {
      const test = matcherOf(filter.part, scope);
      return (todo) => !test(todo);
    }
    case 'flag':
      return flagTest(filter.flag, scope);
    case 'due':
      return ({ dueDate }) => dueDate !== null && dueDate >= filter.from && dueDate <= filter.to;
    case 'started':
      return ({ startDate }) => startDate === null || startDate <= filter.today;
    case 'priority':
      return ({ priority }) => priority === filter.priority;
    case 'tag':
      return (todo) => todo.tags.length > 0 && foldedOf(todo).tags.includes(filter.key);
    case 'search':
      return (todo) => filter.words.every((word) => foldedOf(todo).text.includes(word));
    case 'list':
      return isAmong('listId', [...idsNamed(lists, filter.key), ...(filter.key === INBOX_KEY ? [null] : [])]);
    case 'section':
      return isAmong(
        'sectionId',
        idsNamed(
          lists.flatMap(({ sections }) => sections),
          filter.key,
        ),
      );
    case 'assignee': {
      const people = [{ userId: user.id, name: user.name }, ...lists.flatMap(({ members }) => members)];
      return isAmong(
        'assigneeId',
        people.flatMap(({ userId, name }) => (personKeys(name).includes(filter.key) ? userId : [])),
      );
    }
  }
}

function flagTest(flag: Flag, { user, lists }: FilterScope): Test {
  switch (flag) {
    case 'noDate':
      return ({ dueDate }) => dueDate === null;
    case 'noTags':
      return ({ tags }) => tags.length === 0;
    case 'assigned':
      return ({ assigneeId }) => assigneeId !== null;
    case 'assignedToMe':
      return ({ assigneeId }) => assigneeId === user.id;
    case 'shared':
      return isAmong(
        'listId',
        lists.flatMap(({ id, members }) => (members.length > 1 ? id : [])),
      );
    case 'completed':
      return ({ status }) => status === 'COMPLETED';
    case 'recurring':
      return ({ recurrence }) => recurrence !== null;
    case 'subtask':
      return ({ parentId }) => parentId !== null;
  }
}

function idsNamed(items: readonly { readonly id: string; readonly name: string }[], key: string): string[] {
  return items.flatMap(({ id, name }) => (nameKey(name) === key ? id : []));
}

function isAmong(field: 'listId' | 'sectionId' | 'assigneeId', ids: readonly (string | null)[]): Test {
  const wanted = new Set(ids);
  return (todo) => wanted.has(todo[field]);
}

const folded = new WeakMap<FilteredTodo, { readonly text: string; readonly tags: readonly string[] }>();

function foldedOf(todo: FilteredTodo): { readonly text: string; readonly tags: readonly string[] } {
  const texts = folded.get(todo) ?? {
    text: `${foldForSearch(todo.title)} ${foldForSearch(todo.description ?? '')}`,
    tags: todo.tags.map(foldTag),
  };
  folded.set(todo, texts);
  return texts;
}
