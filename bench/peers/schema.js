// What Mercurius and Apollo serve: the part of TodoQL's schema that the workloads use.
import { COLUMNS, createTodo, INPUT_TYPES, patternsOf, prepared, TODO_TYPE_FIELDS, updateTodo } from './backend.js';

export const typeDefs = `
  ${INPUT_TYPES}
  type Todo { ${TODO_TYPE_FIELDS} }
  type PageInfo { hasNextPage: Boolean!, endCursor: String }
  type TodoConnection { nodes: [Todo!]!, pageInfo: PageInfo! }
  type Query {
    todo(id: ID!): Todo
    todos(first: Int = 20, filter: TodoFilter): TodoConnection!
  }
  type Mutation {
    createTodo(input: CreateTodoInput!): Todo!
    updateTodo(id: ID!, input: UpdateTodoInput!): Todo!
  }`;

const LIVE = 'from todos where owner_id = $1 and deleted_at is null';
const NEWEST = 'order by created_at desc, created_seq desc';
const find = prepared('find', `select ${COLUMNS} ${LIVE} and id = $2`);
// With a bare `limit $2`, PostgreSQL would plan the page anew for each request.
const list = prepared('list', `select ${COLUMNS}, created_seq ${LIVE} ${NEWEST} limit (select $2::int)`);
const search = prepared(
  'search',
  `select ${COLUMNS}, created_seq ${LIVE} and search_text like all($3) ${NEWEST} limit $2`,
);

export const resolvers = {
  Query: {
    todo: async (_, { id }, { userId }) => (await find(userId, id))[0],
    async todos(_, { first, filter }, { userId }) {
      const rows = await (filter?.search
        ? search(userId, first + 1, patternsOf(filter.search))
        : list(userId, first + 1));
      const nodes = rows.slice(0, first);
      const last = nodes.at(-1);
      const endCursor = last && Buffer.from(JSON.stringify([last.createdAt, last.created_seq])).toString('base64url');
      return { nodes, pageInfo: { hasNextPage: rows.length > first, endCursor } };
    },
  },
  Mutation: {
    createTodo: (_, { input }, { userId }) => createTodo(userId, input),
    updateTodo: (_, { id, input }, { userId }) => updateTodo(userId, id, input),
  },
};
