import { expect } from 'vitest';
import { TODO_FIELDS } from './client.ts';

/** The fields that a server of release 0.2.0 has. */
export const RELEASED_FIELDS = `${TODO_FIELDS} listId parentId assigneeId position dueTime timeZone dueAt recurrence { rule from }`;
export const ALL_FIELDS = `${RELEASED_FIELDS} remindBefore startDate sectionId`;
export const LIST_FIELDS = 'id name color role version createdAt updatedAt';
export const ALL_CHANGES = `todos { ${ALL_FIELDS} } lists { ${LIST_FIELDS} } deletedIds deletedListIds cursor hasMore`;

const TYPES = {
  id: 'ID!',
  ids: '[ID!]!',
  inputs: '[CreateTodoInput!]!',
  expectedVersion: 'Int',
  at: 'DateTime',
  dueDate: 'Date!',
};
const INPUTS = {
  createTodo: 'CreateTodoInput!',
  updateTodo: 'UpdateTodoInput!',
  updateTodos: 'UpdateTodoInput!',
  moveTodo: 'MoveTodoInput!',
  moveTodos: 'MoveTodoInput!',
  createList: 'CreateListInput!',
  updateList: 'UpdateListInput!',
};

function mutationOf(name, variables, todoFields) {
  const keys = Object.keys(variables);
  const fields = name.endsWith('List') ? LIST_FIELDS : `${todoFields} nextOccurrence { ${todoFields} }`;
  return `mutation (${keys.map((key) => `$${key}: ${TYPES[key] ?? INPUTS[name]}`)}) {
    result: ${name}(${keys.map((key) => `${key}: $${key}`)}) { ${fields} }
  }`;
}

/** A user of lists, subtasks and repeats. Every call returns all of a todo's fields. */
export class Planner {
  fields = ALL_FIELDS;

  constructor(client) {
    this.client = client;
  }

  static async on(server) {
    return new Planner(await server.newUser());
  }

  async call(name, variables) {
    return (await this.client.data(mutationOf(name, variables, this.fields), variables)).result;
  }

  /** The error of a call that must fail, with the path of its first issue as `at`. */
  async refusal(name, variables) {
    const error = await this.client.error(mutationOf(name, variables, this.fields), variables);
    return { ...error, at: error.issues?.[0].path.join('.') };
  }

  code = (name, variables) => this.client.code(mutationOf(name, variables, this.fields), variables);
  setZone = (timeZone) => this.client.data(`mutation { updateMe(input: { timeZone: "${timeZone}" }) { id } }`);
  list = (name = 'A list') => this.call('createList', { input: { name } });
  add = (input = {}) => this.call('createTodo', { input: { title: 'a', ...input } });
  addMany = (inputs) => this.call('createTodos', { inputs: inputs.map((input) => ({ title: 'a', ...input })) });
  edit = ({ id }, input) => this.call('updateTodo', { id, input });
  move = ({ id }, input) => this.call('moveTodo', { id, input });
  moveMany = (todos, input) => this.call('moveTodos', { ids: todos.map(({ id }) => id), input });
  complete = ({ id }) => this.call('completeTodo', { id });
  reopen = (todo) => this.edit(todo, { status: 'PENDING' });
  trash = ({ id }) => this.call('deleteTodo', { id });
  restore = ({ id }) => this.call('restoreTodo', { id });

  /** Todos by their titles, from an outline such as `{ a: { b: {}, c: {} } }`. */
  async tree(outline, place = {}) {
    const todos = {};
    for (const [title, children] of Object.entries(outline)) {
      todos[title] = await this.add({ title, ...place });
      Object.assign(todos, await this.tree(children, { parentId: todos[title].id }));
    }
    return todos;
  }

  /** The live todos as such an outline, in text and in their order: `a(b c) d`. A completed one has a `✓`. */
  async outline(listId = null) {
    const todos = (await this.all()).filter((todo) => todo.listId === listId);
    const under = (parentId) =>
      todos
        .filter((todo) => todo.parentId === parentId)
        .map(
          ({ id, title, status }) => `${title}${status === 'COMPLETED' ? '✓' : ''}${under(id).replace(/.+/, '($&)')}`,
        )
        .join(' ');
    return under(null);
  }

  all(filter = null) {
    return this.client.allTodos({ filter, orderBy: { field: 'POSITION', direction: 'ASC' }, fields: this.fields });
  }
}

/** What must be true of a user's live todos and lists after any writes. */
export function expectSoundTrees(todos, lists) {
  const byId = new Map(todos.map((todo) => [todo.id, todo]));
  for (const todo of todos) {
    if (todo.listId) expect(lists.map(({ id }) => id)).toContain(todo.listId);
    // A cycle has no top.
    let level = 1;
    for (let each = todo; each.parentId; each = byId.get(each.parentId)) {
      expect(byId.get(each.parentId), 'a live parent in its list').toMatchObject({ listId: each.listId });
      expect(each.recurrence).toBeNull();
      expect(++level).toBeLessThanOrEqual(5);
    }
  }
  const places = todos.map(({ listId, parentId, position }) => `${listId} ${parentId} ${position}`);
  expect(new Set(places).size, 'siblings have distinct positions').toBe(places.length);
}
