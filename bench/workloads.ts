export const FIELDS = 'id title description status priority tags dueDate version createdAt updatedAt';
export const PAGE_SIZE = 20;
const PAGE = `nodes { ${FIELDS} } pageInfo { hasNextPage endCursor }`;

export interface Operation {
  /** The root field, and how many todos a reply must hold under it. */
  readonly field: 'todo' | 'todos' | 'createTodo' | 'updateTodo';
  readonly todos: number;
  readonly query: string;
  /** Each request fills in <ID> with one of the user's todos, <WORD> with a noun and <N> with a new number. */
  readonly variables: object;
}

export interface Workload {
  readonly label: string;
  /** Drawn from evenly, so a repeat is a weight. */
  readonly operations: readonly Operation[];
}

const one: Operation = {
  field: 'todo',
  todos: 1,
  query: `query One($id: ID!) { todo(id: $id) { ${FIELDS} } }`,
  variables: { id: '<ID>' },
};
const page: Operation = {
  field: 'todos',
  todos: PAGE_SIZE,
  query: `query Page { todos(first: ${PAGE_SIZE}) { ${PAGE} } }`,
  variables: {},
};
const search: Operation = {
  ...page,
  query: `query Search($filter: TodoFilter) { todos(first: ${PAGE_SIZE}, filter: $filter) { ${PAGE} } }`,
  variables: { filter: { search: '<WORD>' } },
};
const create: Operation = {
  field: 'createTodo',
  todos: 1,
  query: `mutation Create($input: CreateTodoInput!) { createTodo(input: $input) { ${FIELDS} } }`,
  variables: {
    input: { title: 'Sort out the <WORD> <N>', description: 'Ask what it costs.', priority: 'LOW', tags: ['home'] },
  },
};
// The title is new each time, because TodoQL skips an update that changes nothing.
const update: Operation = {
  field: 'updateTodo',
  todos: 1,
  query: `mutation Update($id: ID!, $input: UpdateTodoInput!) { updateTodo(id: $id, input: $input) { ${FIELDS} } }`,
  variables: { id: '<ID>', input: { title: 'Look into the <WORD> <N>' } },
};

const times = (count: number, operation: Operation): Operation[] => Array(count).fill(operation);

export const WORKLOADS = {
  one: { label: 'one todo', operations: [one] },
  page: { label: `page of ${PAGE_SIZE}`, operations: [page] },
  search: { label: 'search', operations: [search] },
  create: { label: 'create', operations: [create] },
  update: { label: 'update', operations: [update] },
  mix: { label: '90/10 mix', operations: [...times(8, one), ...times(8, page), ...times(2, search), create, update] },
} satisfies Record<string, Workload>;

/** Here <ID> is a list. Every other todo of the page has two subtasks. */
export const OPEN_THE_APP: Operation = {
  field: 'todos',
  todos: 2 * PAGE_SIZE,
  query: `query Open($filter: TodoFilter) {
    todos(first: ${PAGE_SIZE}, filter: $filter, orderBy: { field: POSITION, direction: ASC }) {
      nodes { ${FIELDS} subtasks(first: 10) { nodes { ${FIELDS} } } } pageInfo { hasNextPage endCursor }
    }
    lists { id name color role }
  }`,
  variables: { filter: { listId: '<ID>', topLevel: true } },
};

export function isWrite({ query }: Operation): boolean {
  return query.startsWith('mutation');
}
