import { pipeline } from 'node:stream/promises';
import { Turns } from '../../core/pacing/turns.ts';
import { dispositionOf, downloadRoute } from '../../platform/http/download.ts';
import { onResponseEnd } from '../../platform/http/response-end.ts';
import type { Route } from '../../platform/http/route.ts';
import { MAX_STALL_MS } from '../../platform/http/route.ts';
import type { AttachmentService } from './attachment.service.ts';
import { ATTACHMENTS_PATH } from './attachment-links.ts';

/** Limits concurrent downloads of one owner's files, since each holds a chunk in memory while its client is slow. */
const DOWNLOADS_AT_ONCE = { user: 50, server: Infinity };

/** Serves the files behind `Attachment.url`. */
export function attachmentRoute(attachments: AttachmentService): Route {
  const turns = new Turns(DOWNLOADS_AT_ONCE);
  return downloadRoute(ATTACHMENTS_PATH, ':id', async ({ name, query }, exchange, response) => {
    const { attachment, secondsLeft, content } = await attachments.download(name, query);
    const { ownerId, filename, contentType, size } = attachment;
    exchange.userId = ownerId;
    response.writeHead(200, {
      'content-type': contentType,
      'content-length': size,
      // A PDF can hold scripts, so it is saved rather than opened on this origin.
      'content-disposition': dispositionOf(filename, contentType.startsWith('image/') ? 'inline' : 'attachment'),
      'cache-control': `private, max-age=${secondsLeft}`,
    });
    if (exchange.method === 'HEAD') return void response.end();
    await turns.hold(ownerId, new Promise<void>((end) => onResponseEnd(response, end)));
    response.setTimeout(MAX_STALL_MS, () => response.destroy());
    // If the file is deleted during the download, or the client disconnects, the connection is closed.
    response.strictContentLength = true;
    await pipeline(content, response).catch(() => response.destroy());
  });
}
