import { once } from 'node:events';
import { createServer } from 'node:http';
import { postgraphile } from 'postgraphile';
import { TYPES } from 'postgraphile/@dataplan/pg';
import { makePgService } from 'postgraphile/adaptors/pg';
import { connection, context, lambda, sideEffect } from 'postgraphile/grafast';
import { grafserv } from 'postgraphile/grafserv/node';
import { PostGraphileAmberPreset } from 'postgraphile/presets/amber';
import { extendSchema } from 'postgraphile/utils';
import {
  announce,
  contextOf,
  createTodo,
  INPUT_TYPES,
  PRIORITIES,
  patternsOf,
  pool,
  TODO_TYPE_FIELDS,
  updateTodo,
} from './backend.js';

/** Keeps `id` as it is, and frees the name `priority` for the enum. */
const names = {
  name: 'TodoNames',
  inflection: {
    replace: {
      attribute: (previous, _, details) => ({ id: 'id', priority: 'rank' })[details.attributeName] ?? previous(details),
    },
  },
};

// Plans bind the owner. Row-level security would add BEGIN, set_config and COMMIT to every request.
const rootFields = extendSchema(({ sql, pgResources: { todos } }) => {
  const userId = () => context().get('userId');
  const live = (conditions) => {
    const $todos = todos.find({ ...conditions, owner_id: userId() });
    $todos.where(sql`${$todos.alias}.deleted_at is null`);
    return $todos;
  };
  const narrow = (filter) => (query) => {
    if (!filter?.search) return;
    const patterns = sql.value(patternsOf(filter.search));
    query.where(sql`${query.alias}.search_text like all(${patterns}::text[])`);
  };
  return {
    typeDefs: `
      ${INPUT_TYPES}
      type WrittenTodo { ${TODO_TYPE_FIELDS} }
      extend type Todo { priority: TodoPriority! }
      extend type Query {
        todo(id: ID!): Todo
        todos(filter: TodoFilter): TodoConnection!
      }
      extend type Mutation {
        createTodo(input: CreateTodoInput!): WrittenTodo!
        updateTodo(id: ID!, input: UpdateTodoInput!): WrittenTodo!
      }`,
    objects: {
      Todo: { plans: { priority: ($todo) => lambda($todo.get('priority'), (rank) => PRIORITIES[rank], true) } },
      Query: {
        plans: {
          todo: (_, args) => live({ id: args.getRaw('id') }).single(),
          todos(_, args) {
            const $todos = live({});
            $todos.apply(lambda(args.getRaw('filter'), narrow, true));
            $todos.orderBy({ attribute: 'created_at', codec: TYPES.timestamptz, direction: 'DESC' });
            $todos.orderBy({ attribute: 'created_seq', codec: TYPES.bigint, direction: 'DESC' });
            // Otherwise the primary key is added to the order, which the index then does not give.
            $todos.setOrderIsUnique();
            return connection($todos);
          },
        },
      },
      // The generated mutations cannot raise the change counter, and are not prepared.
      Mutation: {
        plans: {
          createTodo: (_, args) => sideEffect([userId(), args.getRaw('input')], (values) => createTodo(...values)),
          updateTodo: (_, args) =>
            sideEffect([userId(), args.getRaw('id'), args.getRaw('input')], (values) => updateTodo(...values)),
        },
      },
    },
  };
});

const instance = postgraphile({
  extends: [PostGraphileAmberPreset],
  plugins: [names, rootFields],
  disablePlugins: [
    'NodePlugin',
    'PgAllRowsPlugin',
    'PgConnectionArgOrderByDefaultValuePlugin',
    'PgRowByUniquePlugin',
    'PgMutationCreatePlugin',
    'PgMutationUpdateDeletePlugin',
  ],
  pgServices: [makePgService({ pool, schemas: ['public'], pubsub: false })],
  grafast: { context: ({ node }) => contextOf(node.req.headers) },
  grafserv: { graphiql: false },
});
await instance.getSchema();
const server = createServer();
await instance.createServ(grafserv).addTo(server);
await once(server.listen(0, '127.0.0.1'), 'listening');
announce(server);
