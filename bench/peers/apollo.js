import { ApolloServer } from '@apollo/server';
import { ApolloServerPluginCacheControlDisabled } from '@apollo/server/plugin/disabled';
import fastifyApollo from '@as-integrations/fastify';
import Fastify from 'fastify';
import { announce, contextOf } from './backend.js';
import { resolvers, typeDefs } from './schema.js';

// The cache-control plugin is on by default, and hooks into every field.
const apollo = new ApolloServer({ typeDefs, resolvers, plugins: [ApolloServerPluginCacheControlDisabled()] });
await apollo.start();
const app = Fastify();
await app.register(fastifyApollo(apollo), { context: async ({ headers }) => contextOf(headers) });
await app.listen({ host: '127.0.0.1', port: 0 });
announce(app.server);
