import { createClient } from 'graphql-ws';
import { onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { TODO_FIELDS } from './client.ts';

export const CHANGE_FIELDS = `todos { ${TODO_FIELDS} } deletedIds cursor hasMore`;
export const TODO_CHANGES = `subscription ($since: String) { todoChanges(since: $since) { ${CHANGE_FIELDS} } }`;

/** The real graphql-ws client, with the caller's credentials in connectionParams. It is closed when the test ends. */
export function socketOf(client, options = {}) {
  const socket = createClient({
    url: `${client.url.replace('http', 'ws')}/graphql`,
    webSocketImpl: WebSocket,
    connectionParams: { authorization: client.headers.authorization },
    retryAttempts: 0,
    ...options,
  });
  onTestFinished(() => Promise.resolve(socket.dispose()).catch(() => {}));
  return socket;
}

// Both transports give the same record: `events` so far, and `ended`, which becomes the code of the
// error that ended the stream, or COMPLETE, or DROPPED. Wait on them with expect.poll.

export function watchBySocket(client, since = null, { socket = socketOf(client), query = TODO_CHANGES } = {}) {
  const stream = { events: [], ended: undefined };
  stream.close = socket.subscribe(
    { query, variables: { since } },
    {
      next: ({ data }) => stream.events.push(Object.values(data)[0]),
      error: (errors) => (stream.ended = errors[0]?.extensions.code ?? 'DROPPED'),
      complete: () => (stream.ended = 'COMPLETE'),
    },
  );
  return stream;
}

export function watchBySse(client, since = null, { query = TODO_CHANGES } = {}) {
  const abort = new AbortController();
  const stream = { events: [], ended: undefined, close: () => abort.abort() };
  onTestFinished(stream.close);
  const read = async () => {
    stream.response = await fetch(`${client.url}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', accept: 'text/event-stream', ...client.headers },
      body: JSON.stringify({ query, variables: { since } }),
      signal: abort.signal,
    });
    let [unread, code] = ['', 'COMPLETE'];
    for await (const text of stream.response.body.pipeThrough(new TextDecoderStream())) {
      const messages = (unread + text).split('\n\n');
      unread = messages.pop();
      for (const message of messages.filter((lines) => lines.startsWith('event: next'))) {
        const { data, errors } = JSON.parse(message.slice(message.indexOf('data:') + 5));
        if (errors) code = errors[0].extensions.code;
        else stream.events.push(Object.values(data)[0]);
      }
    }
    return code;
  };
  read()
    .catch(() => 'DROPPED')
    .then((code) => (stream.ended = code));
  return stream;
}

export const TRANSPORTS = [
  ['WebSocket', watchBySocket],
  ['SSE', watchBySse],
];
