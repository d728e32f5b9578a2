import { z } from 'zod';
import { Names } from './names.ts';
import { type ApiTodo, type ShownTodo, show, showAll, TODO_FIELDS, todoOutput } from './shown-todo.ts';
import { changesOf, draftOf, newTodoInput, type Placed, todoChangeInput } from './todo-input.ts';
import { type Api, batchOf, dayField, ToolError, tool, uuidField } from './tool.ts';

const TODO = `{ ${TODO_FIELDS} }`;
const todoField = z.string().describe('Its id, or its whole title');
const todosField = batchOf(z.string()).describe('Ids, or whole titles');
const todosOutput = { todos: z.array(todoOutput) };

/** Every caller goes on to write, so a viewer is refused here, where the todo and its list can be named. */
async function placeOf(api: Api, id: string): Promise<Placed> {
  type List = { name: string; role: string; members: { name: string; role: string }[] };
  const { todo } = await api<{ todo: (Placed & { title: string; list: List | null }) | null }>(
    'query PlaceOf($id: ID!) { todo(id: $id) { title listId recurrence { rule from } list { name role members { name role } } } }',
    { id },
  );
  if (!todo) throw new ToolError('NOT_FOUND', `There is no todo ${id}.`);
  if (todo.list?.role !== 'VIEWER') return todo;
  const owner = todo.list.members.find(({ role }) => role === 'OWNER')?.name;
  const message = `"${todo.title}" is in ${todo.list.name}, where you are a viewer.`;
  throw new ToolError('FORBIDDEN', message, ` Its owner, ${owner}, can make you an editor.`);
}

/** Runs `work` for each item in turn. An error says which item failed, and what has become of the others. */
async function inTurn<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
  earlierAre: 'done' | 'untouched',
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    try {
      results.push(await work(item));
    } catch (error) {
      const hasWritten = earlierAre === 'done' && results.length > 0;
      const others = hasWritten
        ? 'Those before it are done, and those after it are not.'
        : 'No other item was changed.';
      if (error instanceof ToolError && items.length > 1)
        error.message += ` This is item ${results.length + 1}. ${others}`;
      throw error;
    }
  }
  return results;
}

const addTodos = tool('add_todos', {
  description:
    'Creates todos, all or none. A title is stored as it is, so give dates, lists and tags in their own fields.',
  effect: 'adds',
  input: { todos: batchOf(newTodoInput) },
  output: todosOutput,
  async run(api, { todos }) {
    const names = new Names(api);
    const listOf = async (id: string, depth = 0): Promise<string | null> => {
      const sibling = todos.find((each) => each.id === id);
      if (!sibling) return (await placeOf(api, id)).listId;
      if (sibling.list !== undefined) return names.listId(sibling.list);
      return sibling.parent && depth < todos.length ? listOf(await names.todoId(sibling.parent), depth + 1) : null;
    };
    const inputs = await inTurn(todos, (todo) => draftOf(todo, names, listOf), 'untouched');
    const query = `mutation AddTodos($inputs: [CreateTodoInput!]!) { createTodos(inputs: $inputs) ${TODO} }`;
    return { todos: await showAll((await api<{ createTodos: ApiTodo[] }>(query, { inputs })).createTodos, names) };
  },
});

const updateTodos = tool('update_todos', {
  description:
    'Edits, moves, assigns or postpones todos, each in its own way. The fields are those of add_todos: one that is left out is kept, and null clears it. A new dueDate on a repeat moves only this occurrence, and the series goes on from its next day after that. A new repeat keeps the present dueDate, and holds from then on. The reply’s nextDates show how a series goes on.',
  effect: 'overwrites',
  input: { todos: batchOf(todoChangeInput) },
  output: todosOutput,
  async run(api, { todos }) {
    const names = new Names(api);
    const listOf = async (id: string): Promise<string | null> => (await placeOf(api, id)).listId;
    // Every name is looked up before the first write, so a wrong one changes nothing.
    const plans = await inTurn(
      todos,
      async (change) => {
        const id = await names.todoId(change.todo);
        return { id, ...(await changesOf(change, await placeOf(api, id), names, listOf)) };
      },
      'untouched',
    );
    const write = async ({ id, move, patch = {} }: (typeof plans)[number]): Promise<ShownTodo> => {
      // The move comes first, since an assignee must be a member of the new list.
      if (move)
        await api('mutation MoveTodo($id: ID!, $move: MoveTodoInput!) { moveTodo(id: $id, input: $move) { id } }', {
          id,
          move,
        });
      const query = `mutation UpdateTodo($id: ID!, $patch: UpdateTodoInput!) {
        todo: updateTodo(id: $id, input: $patch) { ${TODO_FIELDS} nextDates: upcomingDates(until: "9999-12-31") }
      }`;
      const { todo } = await api<{ todo: ApiTodo }>(query, { id, patch }).catch((error: unknown) => {
        if (move && error instanceof ToolError) error.message += ' The todo has been moved, but not edited.';
        throw error;
      });
      return show(todo, names);
    };
    return { todos: await inTurn(plans, write, 'done') };
  },
});

function idsOf(names: Names, todos: readonly string[], options = {}): Promise<string[]> {
  return inTurn(todos, (todo) => names.todoId(todo, options), 'untouched');
}

/** Runs a mutation that takes all of the todos or none. Its refusal names no todo, so that one is looked for. */
async function writeAll(api: Api, mutation: string, given: readonly string[]): Promise<{ todos: ShownTodo[] }> {
  const names = new Names(api);
  const ids = await idsOf(names, given);
  const { todos } = await api<{ todos: ApiTodo[] }>(mutation, { ids }).catch(async (error: unknown) => {
    if (error instanceof ToolError && error.code === 'FORBIDDEN')
      await inTurn(ids, (id) => placeOf(api, id), 'untouched');
    throw error;
  });
  return { todos: await showAll(todos, names) };
}

const completeTodos = tool('complete_todos', {
  description: 'Completes todos and their subtasks, all or none. A repeat gets a nextOccurrence, which is a new todo.',
  effect: 'adds',
  input: { todos: todosField },
  output: todosOutput,
  run(api, { todos }) {
    const query = `mutation CompleteTodos($ids: [ID!]!) {
      todos: updateTodos(ids: $ids, input: { status: COMPLETED }) { ${TODO_FIELDS} nextOccurrence { id dueDate } }
    }`;
    return writeAll(api, query, todos);
  },
});

const skipOccurrence = tool('skip_occurrence', {
  description:
    'Moves a repeat on to the next day of its series, without completing it. Only its present dueDate can be skipped, and none of its laterDates.',
  effect: 'overwrites',
  input: { todo: todoField, dueDate: dayField.describe('The day to skip, which is its present dueDate') },
  output: { todo: todoOutput, note: z.string().optional() },
  async run(api, { todo: given, dueDate }) {
    const names = new Names(api);
    const id = await names.todoId(given);
    const before = await api<{ todo: { dueDate: string } | null }>(
      'query DueDate($id: ID!) { todo(id: $id) { dueDate } }',
      { id },
    );
    const present = before.todo?.dueDate;
    if (present && dueDate > present) {
      const advice = ` Skip ${dueDate} once the days before it are done. To settle it now, add each earlier day as a todo of its own, with a title of its own, and give the repeat the first dueDate after ${dueDate} with update_todos.`;
      throw new ToolError('VALIDATION_ERROR', `Only the present occurrence, on ${present}, can be skipped.`, advice);
    }
    const query = `mutation Skip($id: ID!, $dueDate: Date!) { todo: skipOccurrence(id: $id, dueDate: $dueDate) ${TODO} }`;
    const { todo } = await api<{ todo: ApiTodo }>(query, { id, dueDate });
    const note = 'Nothing changed, since the todo is already past that day.';
    return { todo: await show(todo, names), note: present === dueDate ? undefined : note };
  },
});

const trashTodos = tool('trash_todos', {
  description:
    'Moves todos and their subtasks to the trash, all or none. They can be restored for 30 days. A repeat ends.',
  effect: 'overwrites',
  input: { todos: todosField },
  output: todosOutput,
  run(api, { todos }) {
    const query = `mutation TrashTodos($ids: [ID!]!) { todos: deleteTodos(ids: $ids) ${TODO} }`;
    return writeAll(api, query, todos);
  },
});

const restoreTodos = tool('restore_todos', {
  description: 'Brings todos back from the trash.',
  effect: 'restores',
  input: { todos: todosField },
  output: todosOutput,
  async run(api, { todos }) {
    const names = new Names(api);
    const query = `mutation RestoreTodo($id: ID!) { todo: restoreTodo(id: $id) ${TODO} }`;
    const restore = async (id: string): Promise<ShownTodo> =>
      show((await api<{ todo: ApiTodo }>(query, { id })).todo, names);
    return { todos: await inTurn(await idsOf(names, todos, { trashed: true }), restore, 'done') };
  },
});

const addComment = tool('add_comment', {
  description: 'Adds a comment to a todo. The other members of its list can read it.',
  effect: 'adds',
  input: { todo: todoField, text: z.string(), id: uuidField },
  output: { id: z.string() },
  async run(api, { todo, text, id }) {
    const query =
      'mutation AddComment($todoId: ID!, $text: String!, $id: ID) { addComment(todoId: $todoId, text: $text, id: $id) { id } }';
    return (await api<{ addComment: { id: string } }>(query, { todoId: await new Names(api).todoId(todo), text, id }))
      .addComment;
  },
});

export const WRITING_TOOLS = [
  addTodos,
  updateTodos,
  completeTodos,
  skipOccurrence,
  trashTodos,
  restoreTodos,
  addComment,
];
