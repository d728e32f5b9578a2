import { createClient } from 'graphql-ws';
import type { Api, Operation } from './api.ts';

export interface Listener<Data> {
  onData(data: Data): void;
  /** Called once, when the subscription fails or the server ends it. */
  onEnd(): void;
}

const PING_MS = 10_000;

/** Runs a subscription on a WebSocket of its own, and returns the function that stops it. It does not reconnect. */
export function subscribe<Data, Variables extends Record<string, unknown>>(
  api: Api,
  operation: Operation<Data, Variables>,
  variables: Variables,
  { onData, onEnd }: Listener<Data>,
): () => void {
  let isOpen = true;
  // Behind a proxy a socket may never open, and after sleep or a change of network it can be dead without closing.
  let silence = setTimeout(end, PING_MS);
  const socket = createClient({
    url: api.url.replace(/^http/, 'ws'),
    connectionParams: () => ({ authorization: `Bearer ${api.accessToken}` }),
    retryAttempts: 0,
    keepAlive: PING_MS,
    on: {
      ping(received) {
        if (!received && isOpen) silence = setTimeout(end, PING_MS);
      },
      message: () => clearTimeout(silence),
    },
  });
  const unsubscribe = socket.subscribe<Data>(
    { query: String(operation), variables },
    { next: ({ data, errors }) => (data && !errors ? isOpen && onData(data) : end()), error: end, complete: end },
  );
  function end(): void {
    if (!isOpen) return;
    stop();
    onEnd();
  }
  function stop(): void {
    isOpen = false;
    clearTimeout(silence);
    unsubscribe();
  }
  return stop;
}
