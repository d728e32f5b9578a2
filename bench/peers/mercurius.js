import Fastify from 'fastify';
import mercurius from 'mercurius';
import { announce, contextOf } from './backend.js';
import { resolvers, typeDefs } from './schema.js';

const app = Fastify();
await app.register(mercurius, { schema: typeDefs, resolvers, jit: 1, context: ({ headers }) => contextOf(headers) });
await app.listen({ host: '127.0.0.1', port: 0 });
announce(app.server);
