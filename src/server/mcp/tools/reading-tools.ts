import { z } from 'zod';
import { addDays } from '../../../core/calendar.ts';
import { Names } from './names.ts';
import { type ApiTodo, show, showAll, TODO_FIELDS, todoOutput } from './shown-todo.ts';
import { type Api, cursorField, dayField, nextCursorOf, PAGE_INFO, type Page, ToolError, tool } from './tool.ts';

const STATUSES = { open: ['PENDING', 'IN_PROGRESS'], completed: ['COMPLETED'], any: [] };
const ORDERS = {
  due: { field: 'DUE_DATE', direction: 'ASC' },
  priority: { field: 'PRIORITY', direction: 'DESC' },
  newest: { field: 'CREATED_AT', direction: 'DESC' },
  completed: { field: 'COMPLETED_AT', direction: 'DESC' },
  manual: { field: 'POSITION', direction: 'ASC' },
};

const FIND = `query FindTodos($filter: TodoFilter, $orderBy: TodoOrder, $limit: Int, $cursor: String, $until: Date!, $hasEnd: Boolean!) {
  todos(filter: $filter, orderBy: $orderBy, first: $limit, after: $cursor) {
    totalCount ${PAGE_INFO}
    nodes {
      ${TODO_FIELDS} createdAt comments { totalCount } attachments { filename }
      laterDates: upcomingDates(until: $until) @include(if: $hasEnd)
    }
  }
}`;

const findTodos = tool('find_todos', {
  description:
    'Lists todos, subtasks included. All given conditions must hold. To plan a period, give dueTo alone: that brings what is overdue too, and each repeat then has its laterDates up to that day. Empty fields are left out, so a todo without commentCount or files has none.',
  effect: 'reads',
  input: {
    list: z.string().describe('A list, or "Inbox"').optional(),
    search: z.string().describe('Words in the title or description').optional(),
    dueFrom: dayField.optional(),
    dueTo: dayField.optional(),
    query: z
      .string()
      .describe(
        'A filter, such as "(today | overdue) & !@waiting". Join terms with & | ! and brackets: today, tomorrow, overdue, no date, 7 days, p1 (HIGH) to p4 (NONE), @tag, no tags, #List, /Section, assigned, assigned to: me, assigned to: Name, shared, recurring, subtask, started.',
      )
      .optional(),
    status: z.enum(['open', 'completed', 'any']).default('open'),
    parent: z.string().describe('Only the subtasks of this todo').optional(),
    trashed: z.boolean().describe('Look in the trash').optional(),
    order: z.enum(['due', 'priority', 'newest', 'completed', 'manual']).default('due'),
    limit: z.int().min(1).max(100).default(30),
    cursor: cursorField,
  },
  output: {
    total: z.number(),
    todos: z.array(todoOutput),
    note: z.string().optional(),
    nextCursor: z.string().optional(),
  },
  async run(api, { list, parent, status, order, limit, cursor, ...conditions }) {
    const names = new Names(api);
    const listId = list === undefined ? undefined : await names.listId(list);
    const filter = {
      ...conditions,
      ...(listId === null ? { inbox: true } : { listId }),
      parentId: parent && (await names.todoId(parent)),
      status: STATUSES[status],
    };
    const { dueTo } = conditions;
    const variables = { filter, orderBy: ORDERS[order], limit, cursor, until: dueTo ?? '2000-01-01', hasEnd: !!dueTo };
    const { todos } = await api<{ todos: Page<ApiTodo> & { totalCount: number } }>(FIND, variables);
    return {
      total: todos.totalCount,
      todos: await showAll(todos.nodes, names),
      note: status === 'completed' ? undefined : await noteOnEarlierRepeats(api, filter),
      nextCursor: nextCursorOf(todos),
    };
  },
});

/** `dueFrom` looks at a repeat's present day alone, so the answer would look complete while it lacks the later ones. */
async function noteOnEarlierRepeats(
  api: Api,
  { dueFrom, query, ...filter }: { readonly dueFrom?: string; readonly query?: string },
): Promise<string | undefined> {
  if (dueFrom === undefined) return undefined;
  const repeats = query?.trim() ? `(${query}) & recurring` : 'recurring';
  const { todos } = await api<{ todos: { totalCount: number } }>(
    'query EarlierRepeats($filter: TodoFilter) { todos(first: 1, filter: $filter) { totalCount } }',
    { filter: { ...filter, query: repeats, status: STATUSES.open, dueTo: addDays(dueFrom, -1) } },
  );
  if (todos.totalCount === 0) return undefined;
  return `This leaves out ${todos.totalCount} repeating todo(s) that are due before dueFrom, and may come again in these days. Give dueTo without dueFrom to get them, with their laterDates.`;
}

interface Comment {
  readonly text: string;
  readonly createdAt: string;
  readonly author: { readonly name: string } | null;
}

const GET = `query GetTodo($id: ID!, $cursor: String) {
  todo(id: $id) {
    ${TODO_FIELDS} createdAt attachments { filename }
    comments(first: 10, after: $cursor) { totalCount nodes { text createdAt author { name } } ${PAGE_INFO} }
  }
}`;

const getTodo = tool('get_todo', {
  description: 'Gives one todo, with its whole description, its files’ names and a page of its comments.',
  effect: 'reads',
  input: { todo: z.string().describe('Its id, or its whole title'), cursor: cursorField },
  output: {
    todo: todoOutput,
    comments: z.array(z.object({ by: z.string().optional(), at: z.string(), text: z.string() })),
    nextCursor: z.string().optional(),
  },
  async run(api, { todo: given, cursor }) {
    const names = new Names(api);
    const id = await names.todoId(given);
    const { todo } = await api<{ todo: (ApiTodo & { comments: Page<Comment> }) | null }>(GET, { id, cursor });
    if (!todo) throw new ToolError('NOT_FOUND', `There is no todo ${id}.`);
    const { comments } = todo;
    return {
      todo: await show(todo, names, { isWhole: true }),
      comments: comments.nodes.map(({ text, createdAt, author }) => ({ by: author?.name, at: createdAt, text })),
      nextCursor: nextCursorOf(comments),
    };
  },
});

export const READING_TOOLS = [findTodos, getTodo];
