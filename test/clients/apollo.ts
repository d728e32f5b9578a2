// The recipes of docs/clients.md, for Apollo Client.
import { ApolloClient, ApolloLink, CombinedGraphQLErrors, InMemoryCache } from '@apollo/client';
import { SetContextLink } from '@apollo/client/link/context';
import { ErrorLink } from '@apollo/client/link/error';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { relayStylePagination } from '@apollo/client/utilities';
import UploadHttpLink from 'apollo-upload-client/UploadHttpLink.mjs';
import { createClient } from 'graphql-ws';
import { defer, from, repeat, switchMap, takeWhile, tap } from 'rxjs';
import { REFRESH, WATCH } from './operations.ts';

export const codeOf = (error) => (CombinedGraphQLErrors.is(error) ? error.errors[0].extensions?.code : undefined);

export function createApollo(url, session) {
  const authorization = () => (session.tokens ? { authorization: `Bearer ${session.tokens.accessToken}` } : {});

  let refreshing;
  const refresh = () =>
    (refreshing ??= client
      .mutate({ mutation: REFRESH, variables: { refreshToken: session.tokens.refreshToken } })
      .then(({ data }) => (session.tokens = data.refreshToken))
      .catch((error) => {
        if (codeOf(error) === 'INVALID_CREDENTIALS') session.tokens = undefined;
        throw error;
      })
      .finally(() => (refreshing = undefined)));

  const http = ApolloLink.from([
    new ErrorLink(({ error, operation, forward }) => {
      if (codeOf(error) !== 'UNAUTHENTICATED' || !session.tokens) return;
      return from(refresh()).pipe(switchMap(() => forward(operation)));
    }),
    new SetContextLink(({ headers }) => ({ headers: { ...headers, ...authorization() } })),
    new UploadHttpLink({ uri: url }),
  ]);

  const socket = createClient({
    url: url.replace(/^http/, 'ws'),
    connectionParams: () => refresh().then(authorization),
    retryAttempts: 0,
  });

  const client = new ApolloClient({
    link: ApolloLink.split(({ operationType }) => operationType === 'subscription', new GraphQLWsLink(socket), http),
    cache: new InMemoryCache({
      possibleTypes: { Node: ['Todo', 'TodoList', 'User'] },
      typePolicies: {
        Query: { fields: { todos: relayStylePagination(['filter', 'orderBy']), lists: { merge: false } } },
        Todo: { fields: { subtasks: relayStylePagination(), comments: relayStylePagination() } },
        TodoList: { fields: { members: { merge: false } } },
        Recurrence: { merge: true },
      },
    }),
  });
  return client;
}

export function followWithApollo(client, session, since) {
  return defer(() => client.subscribe({ query: WATCH, variables: { since } })).pipe(
    tap(({ data }) => (since = data?.todoChanges.cursor ?? since)),
    repeat({ delay: 1000 }),
    takeWhile(({ error }) => session.tokens && codeOf(error) !== 'RESYNC_REQUIRED', true),
  );
}
