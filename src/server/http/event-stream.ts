import type { ServerResponse } from 'node:http';
import { HEARTBEAT_MS } from './listen.ts';

export const EVENT_STREAM = 'text/event-stream';

export const EVENT_STREAM_HEADERS = {
  'content-type': `${EVENT_STREAM}; charset=utf-8`,
  // These two keep proxies from compressing or collecting the events.
  'cache-control': 'no-store, no-transform',
  'x-accel-buffering': 'no',
};

/** Sends results as graphql-sse's events. Yoga can too, but its Fetch streams make each subscription far heavier. */
export async function sendEvents(response: ServerResponse, results: AsyncIterable<string> | string[]): Promise<void> {
  const heartbeat = setInterval(() => response.writableNeedDrain || response.write(':\n\n'), HEARTBEAT_MS);
  try {
    for await (const json of results) {
      // The next result is not asked for until the client has taken this one.
      if (!response.write(`event: next\ndata: ${json}\n\n`)) await drained(response);
    }
    response.end('event: complete\ndata:\n\n');
  } finally {
    clearInterval(heartbeat);
  }
}

function drained(response: ServerResponse): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      response.off('drain', done).off('close', done);
      resolve();
    };
    if (response.destroyed) resolve();
    else response.on('drain', done).on('close', done);
  });
}
