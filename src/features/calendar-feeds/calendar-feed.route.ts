import { pipeline } from 'node:stream/promises';
import { Turns } from '../../core/pacing/turns.ts';
import { errorBody, MAX_STALL_MS, type Route, replyJson } from '../../platform/http/route.ts';
import { rateLimit } from '../accounts/throttles/rate-limit.ts';
import type { CalendarFeedService } from './calendar-feed.service.ts';
import { FEED_PATH } from './calendar-feed.ts';

/** If a feed fails midway, its connection is cut, so that a calendar cannot take a part for the whole. */
export function calendarFeedRoute(calendarFeeds: CalendarFeedService, perMinute: number): Route {
  const count = perMinute > 0 ? rateLimit(perMinute) : async () => {};
  const turns = new Turns({ user: 1, server: Infinity });

  const answer: Route['answer'] = async (exchange, response) => {
    const { method, path, headers } = exchange;
    if (method !== 'GET' && method !== 'HEAD') {
      response.setHeader('allow', 'GET, HEAD');
      return replyJson(response, 405, errorBody(exchange, 'BAD_REQUEST', 'A calendar feed can only be read.'));
    }
    const feed = await calendarFeeds.open(new URLSearchParams(response.req.url?.slice(path.length)).get('key') ?? '');
    exchange.userId = feed?.userId;
    await count({ callerId: feed?.userId, address: exchange.address });
    if (!feed) return replyJson(response, 404, errorBody(exchange, 'NOT_FOUND', 'This calendar link does not work.'));

    const etag = `"${feed.version}"`;
    response.setHeader('etag', `W/${etag}`).setHeader('cache-control', 'private, no-cache');
    if (headers['if-none-match']?.includes(etag)) return void response.writeHead(304).end();
    response.setHeader('content-type', 'text/calendar; charset=utf-8');
    if (method === 'HEAD') return void response.end();
    await turns.run(feed.userId, async () => {
      if (response.destroyed) return;
      response.setTimeout(MAX_STALL_MS, () => response.destroy());
      await pipeline(await feed.text(), response).catch((error: NodeJS.ErrnoException) => {
        if (error.code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
      });
    });
  };
  return { name: FEED_PATH, claims: (_method, path) => path === FEED_PATH, answer };
}
