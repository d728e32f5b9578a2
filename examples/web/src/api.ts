import { Client, type CombinedError, fetchExchange, subscriptionExchange } from '@urql/core';
import { authExchange } from '@urql/exchange-auth';
import { createClient } from 'graphql-ws';
import { RefreshDocument } from './generated/graphql.ts';
import { currentLogin, setLogin } from './login.ts';

export const API_URL: string = import.meta.env.VITE_TODOQL_URL ?? 'http://127.0.0.1:3100/graphql';

export function codeOf(error: CombinedError | undefined): string | undefined {
  return error?.graphQLErrors[0]?.extensions.code as string | undefined;
}

export function messageOf(error: CombinedError | undefined): string {
  return error ? (error.graphQLErrors[0]?.message ?? `No answer from ${API_URL}.`) : '';
}

const bearer = (): string => `Bearer ${currentLogin()?.accessToken}`;

const auth = authExchange(async ({ appendHeaders, mutate }) => ({
  addAuthToOperation: (operation) =>
    currentLogin() ? appendHeaders(operation, { authorization: bearer() }) : operation,
  didAuthError: (error, { kind }) => kind !== 'subscription' && codeOf(error) === 'UNAUTHENTICATED',
  async refreshAuth() {
    const refreshToken = currentLogin()?.refreshToken;
    if (!refreshToken) return;
    const { data, error } = await mutate(RefreshDocument, { refreshToken });
    // The user has logged out meanwhile, or another tab was quicker.
    if (currentLogin()?.refreshToken !== refreshToken) return;
    if (data) setLogin(data.refreshToken);
    // Only a refusal ends the login. A lost connection does not.
    else if (codeOf(error) === 'INVALID_CREDENTIALS') setLogin(null);
  },
}));

const PING_MS = 5000;
let silence: number | undefined;

// The store connects again by itself, after a query has renewed the token if need be.
const socket = createClient({
  url: API_URL.replace(/^http/, 'ws'),
  connectionParams: () => ({ authorization: bearer() }),
  retryAttempts: 0,
  // After sleep or a change of network, a socket can be dead without ever closing.
  keepAlive: PING_MS,
  on: {
    ping(received) {
      if (!received) silence = setTimeout(() => socket.terminate(), PING_MS);
    },
    message: () => clearTimeout(silence),
    closed: () => clearTimeout(silence),
  },
});

export const api = new Client({
  url: API_URL,
  // A request that hangs would hold up the outbox. An upload has 120 s.
  fetch: (url, options) =>
    fetch(url, { ...options, signal: AbortSignal.timeout(options?.body instanceof FormData ? 125_000 : 20_000) }),
  exchanges: [
    auth,
    fetchExchange,
    subscriptionExchange({
      forwardSubscription: ({ query = '', variables }) => ({
        subscribe: (sink) => ({ unsubscribe: socket.subscribe({ query, variables }, sink) }),
      }),
    }),
  ],
});
