import type { GraphQLSchema } from 'graphql';
import { builder } from './builder.ts';
import './scalars.ts';
import './node.schema.ts';
import '../../features/accounts/account.schema.ts';
import '../../features/accounts/password-reset.schema.ts';
import '../../features/accounts/user.schema.ts';
import '../../features/attachments/attachment.schema.ts';
import '../../features/accounts/api-token.schema.ts';
import '../../features/accounts/login.schema.ts';
import '../../features/sync/sync.schema.ts';
import '../../features/todos/todo.schema.ts';

// These scopes close every root field, also one whose author forgets to name its own.
builder.queryType({ description: 'Reads. All need credentials.', authScopes: { read: true } });
builder.mutationType({
  description: 'Writes. Each is atomic. All need credentials, apart from those that say otherwise.',
  authScopes: { write: true },
});
builder.subscriptionType({
  description: 'Live updates, over WebSocket (graphql-ws) or server-sent events.',
  authScopes: { read: true },
});

export function buildSchema(): GraphQLSchema {
  return builder.toSchema();
}
