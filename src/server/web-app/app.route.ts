import type { ServerResponse } from 'node:http';
import type { Exchange } from '../../platform/http/exchange.ts';
import { errorBody, type Route, replyJson } from '../../platform/http/route.ts';
import { hasCopy } from '../http/headers.ts';
import { encodingFor } from '../http/negotiation.ts';
import { type AppFile, AppFiles } from './app-files.ts';
import { appPolicy } from './app-policy.ts';

const PREFIX = '/app/';
const INDEX = 'index.html';
const NOT_BUILT =
  'The web app has not been built. Run `npm run build` in the folder of TodoQL, and reload this page. The API works without it.\n';

/** Serves the built web app from `folder`, at /app/. */
export function appRoute(folder: string): Route {
  const files = new AppFiles(folder);
  return {
    name: '/app',
    claims: (_method, path) => path === '/app' || path.startsWith(PREFIX),
    async answer(exchange, response) {
      const { method, path } = exchange;
      if (method !== 'GET' && method !== 'HEAD') {
        response.setHeader('allow', 'GET, HEAD');
        return replyJson(response, 405, errorBody(exchange, 'BAD_REQUEST', 'The API is at /graphql.'));
      }
      if (path === '/app') {
        // The location is relative, so that it is right under whatever path a proxy serves TodoQL.
        return void response.writeHead(302, { location: `app/${response.req.url?.slice(path.length)}` }).end();
      }
      const name = path.slice(PREFIX.length) || INDEX;
      const file = await files.find(name);
      if (file) return sendFile(name, file, exchange, response);
      if (name !== INDEX)
        return replyJson(response, 404, errorBody(exchange, 'NOT_FOUND', 'The app has no such file.'));
      response.writeHead(503, { 'content-type': 'text/plain; charset=utf-8' }).end(NOT_BUILT);
    },
  };
}

async function sendFile(name: string, file: AppFile, exchange: Exchange, response: ServerResponse): Promise<void> {
  const headers = {
    // The name of a file in assets/ has a hash of its content.
    'cache-control': name.startsWith('assets/') ? 'public, max-age=31536000, immutable' : 'no-cache',
    // Scripts get the policy too, because a service worker obeys the policy of its own script.
    'content-security-policy': appPolicy(exchange.baseUrl),
    // Under `no-referrer`, a browser may send `Origin: null` with an upload, which would be refused as foreign.
    'referrer-policy': 'same-origin',
    vary: 'Accept-Encoding',
    etag: file.etag,
  };
  // The reply does not vary by origin, so that a service worker's cache matches it whether or not a request names one.
  response.removeHeader('access-control-allow-origin');
  response.removeHeader('access-control-expose-headers');
  if (hasCopy(exchange, file.etag)) return void response.writeHead(304, headers).end();

  const encoding = file.compressible ? encodingFor(exchange) : 'identity';
  const bytes = await file.bytes(encoding);
  if (encoding !== 'identity') response.setHeader('content-encoding', encoding);
  response.writeHead(200, { ...headers, 'content-type': file.mediaType, 'content-length': bytes.length }).end(bytes);
}
