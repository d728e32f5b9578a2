// The recipes of docs/clients.md, for urql.
import { Client, fetchExchange } from '@urql/core';
import { authExchange } from '@urql/exchange-auth';
import { cacheExchange } from '@urql/exchange-graphcache';
import { relayPagination } from '@urql/exchange-graphcache/extras';
import { REFRESH, WATCH } from './operations.ts';

export const codeOf = (error) => error?.graphQLErrors[0]?.extensions.code;

export function createUrql(url, session) {
  const cache = cacheExchange({
    // Whatever has an id is known by it. The other types are values within something else.
    keys: new Proxy({}, { get: () => (data) => data.id ?? null }),
    resolvers: {
      Query: { todos: relayPagination() },
      Todo: { subtasks: relayPagination(), comments: relayPagination() },
    },
  });

  const auth = authExchange(async ({ appendHeaders, mutate }) => ({
    addAuthToOperation: (operation) =>
      session.tokens ? appendHeaders(operation, { authorization: `Bearer ${session.tokens.accessToken}` }) : operation,
    didAuthError: (error, { kind }) => kind !== 'subscription' && codeOf(error) === 'UNAUTHENTICATED',
    willAuthError: ({ kind }) => kind === 'subscription',
    async refreshAuth() {
      if (!session.tokens) return;
      const { data, error } = await mutate(REFRESH, { refreshToken: session.tokens.refreshToken });
      if (data) session.tokens = data.refreshToken;
      else if (codeOf(error) === 'INVALID_CREDENTIALS') session.tokens = undefined;
    },
  }));

  return new Client({ url, exchanges: [cache, auth, fetchExchange], fetchSubscriptions: true });
}

export function followWithUrql(client, session, since, onResult) {
  let stream, timer;
  const open = () => {
    stream = client.subscription(WATCH, { since }).subscribe(({ data, error, hasNext }) => {
      if (hasNext && !error) {
        since = data.todoChanges.cursor;
        onResult({ data });
      } else if (!hasNext) {
        if (session.tokens && codeOf(error) !== 'RESYNC_REQUIRED') timer = setTimeout(open, 1000);
        if (error) onResult({ error });
      }
    });
  };
  open();
  return () => {
    clearTimeout(timer);
    stream.unsubscribe();
  };
}
