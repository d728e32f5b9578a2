import { pipeline } from 'node:stream/promises';
import { dispositionOf, downloadRoute } from '../../platform/http/download.ts';
import type { Route } from '../../platform/http/route.ts';
import type { AttachmentService } from './attachment.service.ts';
import { ATTACHMENTS_PATH } from './attachment-links.ts';

/** Serves the files behind `Attachment.url`. */
export function attachmentRoute(attachments: AttachmentService): Route {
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
    // If the file is deleted under the download, or the client leaves, the connection is cut.
    response.strictContentLength = true;
    await pipeline(content, response).catch(() => response.destroy());
  });
}
