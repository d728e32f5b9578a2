import { DomainError } from '../../../core/errors.ts';
import { isMultipart } from '../../../platform/http/exchange.ts';
import { parseMultipart } from '../../bodies/multipart-parser.ts';
import { UploadTurns } from '../../bodies/upload-turns.ts';
import type { Edge } from '../../http/edge.ts';
import { requestError } from '../../operations/error-mapping.ts';
import type { ServerPlugin } from '../plugin.ts';

/**
 * Handles multipart requests, whose files are received only when a resolver asks. Yoga would hold them all in memory
 * first.
 */
export function useUploads(edge: Edge): ServerPlugin {
  const turns = new UploadTurns();
  return {
    onRequestParse({ serverContext: { exchange, res }, setRequestParser }) {
      if (!res || !isMultipart(exchange)) return;
      // These two checks stop cross-site forms. A form on any site can post multipart, but it cannot set the
      // Authorization header or hide its origin.
      if (!exchange.headers.authorization) throw new DomainError('UNAUTHENTICATED', 'Log in to upload a file.');
      if (edge.isForeign(exchange))
        throw requestError('FORBIDDEN', 'This origin is not in CORS_ORIGINS.', { status: 403 });
      setRequestParser(() => parseMultipart(res, () => turns.take(exchange.callerId ?? '', res)));
    },
  };
}
