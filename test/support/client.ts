import { randomUUID } from 'node:crypto';

export const PASSWORD = 'correct horse battery';
export const TODO_FIELDS =
  'id title description status priority tags dueDate remindAt version createdAt updatedAt completedAt deletedAt';

/** Speaks to a server over real HTTP. A surprise throws, with the query and the whole reply. */
export class Client {
  url;
  headers;
  /** Set by `logIn`. */
  user;
  tokens;

  constructor(url, headers = {}) {
    this.url = url;
    this.headers = headers;
  }

  /** The same caller with more headers. */
  with(headers) {
    return Object.assign(new Client(this.url), this, { headers: { ...this.headers, ...headers } });
  }

  /** The same caller at another server. */
  at(server) {
    return Object.assign(new Client(this.url), this, { url: server.url });
  }

  async post(query, variables = undefined, operationName = undefined) {
    const response = await fetch(`${this.url}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...this.headers },
      body: JSON.stringify({ query, variables, operationName }),
    });
    return { status: response.status, headers: response.headers, body: await response.json() };
  }

  async data(query, variables = undefined) {
    const reply = await this.post(query, variables);
    if (reply.status !== 200 || reply.body.errors) throw surprise('data', query, variables, reply);
    return reply.body.data;
  }

  /** The first error, with its extensions spread and the HTTP status beside them. */
  async error(query, variables = undefined) {
    const reply = await this.post(query, variables);
    const [error] = reply.body.errors ?? [];
    if (!error) throw surprise('an error', query, variables, reply);
    return { message: error.message, ...error.extensions, status: reply.status };
  }

  /** The first error's code, or OK. */
  async code(query, variables = undefined) {
    return (await this.post(query, variables)).body.errors?.[0].extensions.code ?? 'OK';
  }

  async logIn(email, password = PASSWORD) {
    const { token } = await this.data(
      `mutation ($email: String!, $password: String!) {
        token(email: $email, password: $password) { accessToken refreshToken expiresAt user { id email name role } }
      }`,
      { email, password },
    );
    const client = this.with({ authorization: `Bearer ${token.accessToken}` });
    return Object.assign(client, { user: token.user, tokens: token });
  }

  /** As an admin: makes a fresh user, and returns a client that is logged in as that user. */
  async newUser(overrides = {}) {
    const input = { email: `${randomUUID()}@example.com`, name: 'Test User', password: PASSWORD, ...overrides };
    await this.data('mutation ($input: CreateUserInput!) { createUser(input: $input) { id } }', { input });
    return this.logIn(input.email, input.password);
  }

  async createTodo(input = {}) {
    const query = `mutation ($input: CreateTodoInput!) { createTodo(input: $input) { ${TODO_FIELDS} } }`;
    return (await this.data(query, { input: { title: 'A todo', ...input } })).createTodo;
  }

  async createTodos(inputs) {
    const query = `mutation ($inputs: [CreateTodoInput!]!) { createTodos(inputs: $inputs) { ${TODO_FIELDS} } }`;
    return (await this.data(query, { inputs })).createTodos;
  }

  async updateTodo(id, input) {
    const query = `mutation ($id: ID!, $input: UpdateTodoInput!) { updateTodo(id: $id, input: $input) { ${TODO_FIELDS} } }`;
    return (await this.data(query, { id, input })).updateTodo;
  }

  async deleteTodo(id) {
    return (await this.data(`mutation ($id: ID!) { deleteTodo(id: $id) { ${TODO_FIELDS} } }`, { id })).deleteTodo;
  }

  async todo(id) {
    return (await this.data(`query ($id: ID!) { todo(id: $id) { ${TODO_FIELDS} } }`, { id })).todo;
  }

  /** Every todo that matches, through as many pages as it takes. */
  async allTodos({ filter = null, orderBy = null, fields = TODO_FIELDS } = {}) {
    const query = `query ($after: String, $filter: TodoFilter, $orderBy: TodoOrder) {
      todos(first: 100, after: $after, filter: $filter, orderBy: $orderBy) {
        nodes { ${fields} } pageInfo { hasNextPage endCursor }
      }
    }`;
    const all = [];
    for (let pageInfo = { hasNextPage: true, endCursor: null }; pageInfo.hasNextPage; ) {
      const { todos } = await this.data(query, { after: pageInfo.endCursor, filter, orderBy });
      all.push(...todos.nodes);
      pageInfo = todos.pageInfo;
    }
    return all;
  }
}

export function basic(email, password = PASSWORD) {
  return { authorization: `Basic ${Buffer.from(`${email}:${password}`).toString('base64')}` };
}

function surprise(wanted, query, variables, { status, headers, body }) {
  const lines = [query, JSON.stringify(variables)?.slice(0, 1000), JSON.stringify(body).slice(0, 2000)];
  return new Error(`Expected ${wanted}, got ${status} (request ${headers.get('x-request-id')})\n${lines.join('\n')}`);
}
