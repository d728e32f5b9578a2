import { digest } from '../../../core/secrets/digest.ts';
import { hasCopy } from '../../http/headers.ts';
import { isJson } from '../../http/negotiation.ts';
import type { ServerPlugin } from '../plugin.ts';

/** Adds an ETag to a cacheable reply to a GET, and answers 304 if the client already has that reply. */
export function useETags(): ServerPlugin {
  return {
    onResponse({ response, setResponse, fetchAPI, serverContext: { exchange, cacheable } }) {
      if (!cacheable || exchange.method !== 'GET' || exchange.errorCode || !isJson(response)) return;
      return response.text().then((body) => {
        const { status, headers } = response;
        // The ETag is weak, because the same reply may be sent with or without gzip.
        const etag = `W/"${digest(body).slice(0, 27)}"`;
        // `no-cache` makes the browser ask each time, so its credentials and the user's change counter are checked.
        headers.set('cache-control', 'private, no-cache');
        headers.set('etag', etag);
        if (!hasCopy(exchange, etag)) return setResponse(new fetchAPI.Response(body, { status, headers }));
        for (const name of ['content-type', 'content-length']) headers.delete(name);
        setResponse(new fetchAPI.Response(null, { status: 304, headers }));
      });
    },
  };
}
