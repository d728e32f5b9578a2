import { createClient } from 'graphql-ws';
import type { Api, Operation } from './api.ts';

export interface Listener<Data> {
  onData(data: Data): void;
  /** Called once, when the subscription fails or the server ends it. */
  onEnd(): void;
}

export interface SideListener<Data> {
  onData(data: Data): void;
  /** Called for each new socket, once it works. What happened before that must be loaded by a query. */
  onOpen(): void;
  /** Called when the socket closes, or the server ends only this subscription. */
  onEnd(): void;
}

interface SideSubscription extends SideListener<never> {
  readonly query: string;
}

const PING_MS = 10_000;
const sideSubscriptions = new WeakMap<Api, Set<SideSubscription>>();

/** Adds a subscription to every socket that `subscribe` opens for `api` from now on. Returns the function that stops it. */
export function subscribeAlongside<Data>(
  api: Api,
  operation: Operation<Data, Record<string, never>>,
  listener: SideListener<Data>,
): () => void {
  const all = sideSubscriptions.get(api) ?? new Set();
  const added = { ...listener, query: String(operation) };
  sideSubscriptions.set(api, all.add(added));
  return () => all.delete(added);
}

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
  const wanted = sideSubscriptions.get(api) ?? new Set();
  // These are sent first, so the server has begun them when it answers the main subscription.
  const unopened = new Set(wanted);
  const stops = [...wanted].map((side) => {
    // The main subscription goes on without this one.
    const endSide = (): void => {
      unopened.delete(side);
      if (isOpen) side.onEnd();
    };
    return socket.subscribe<never>(
      { query: side.query },
      {
        next: ({ data }) => data && isOpen && wanted.has(side) && side.onData(data),
        error: endSide,
        complete: endSide,
      },
    );
  });
  stops.push(
    socket.subscribe<Data>(
      { query: String(operation), variables },
      { next: ({ data, errors }) => (data && !errors ? receive(data) : end()), error: end, complete: end },
    ),
  );
  function receive(data: Data): void {
    if (!isOpen) return;
    onData(data);
    for (const side of unopened) if (wanted.has(side)) side.onOpen();
    unopened.clear();
  }
  function end(): void {
    if (!isOpen) return;
    stop();
    onEnd();
  }
  function stop(): void {
    isOpen = false;
    clearTimeout(silence);
    for (const unsubscribe of stops) unsubscribe();
    for (const side of wanted) side.onEnd();
  }
  return stop;
}
