import { pipeline } from 'node:stream/promises';
import { create as contentDisposition } from 'content-disposition';
import { DomainError } from '../../core/errors.ts';
import { errorBody, type Route, replyJson } from '../../platform/http/route.ts';
import type { AttachmentService, Download } from './attachment.service.ts';
import type { Attachment } from './attachment.ts';
import { ATTACHMENTS_PATH } from './attachment-links.ts';

/** Serves the files behind `Attachment.url`. */
export function attachmentRoute(attachments: AttachmentService): Route {
  const answer: Route['answer'] = async (exchange, response) => {
    const { path, method } = exchange;
    if (method !== 'GET' && method !== 'HEAD') {
      response.setHeader('allow', 'GET, HEAD');
      return replyJson(response, 405, errorBody(exchange, 'BAD_REQUEST', 'Upload files to /graphql.'));
    }
    let download: Download;
    try {
      const query = new URLSearchParams(response.req.url?.slice(path.length));
      download = await attachments.download(path.slice(ATTACHMENTS_PATH.length), query);
    } catch (error) {
      if (!(error instanceof DomainError)) throw error;
      return replyJson(
        response,
        error.code === 'FORBIDDEN' ? 403 : 404,
        errorBody(exchange, error.code, error.message),
      );
    }

    const { attachment, secondsLeft, content } = download;
    exchange.userId = attachment.ownerId;
    response.writeHead(200, {
      'content-type': attachment.contentType,
      'content-length': attachment.size,
      'content-disposition': dispositionOf(attachment),
      'cache-control': `private, max-age=${secondsLeft}`,
    });
    if (method === 'HEAD') return void response.end();
    // If the file is deleted under the download, or the client leaves, the connection is cut.
    response.strictContentLength = true;
    await pipeline(content, response).catch(() => response.destroy());
  };
  return { prefix: ATTACHMENTS_PATH, name: `${ATTACHMENTS_PATH}:id`, answer };
}

function dispositionOf({ filename, contentType }: Attachment): string {
  // A PDF can hold scripts, so it is saved rather than opened on this origin.
  const type = contentType.startsWith('image/') ? 'inline' : 'attachment';
  // The true name then travels percent-encoded, as `filename*`.
  return contentDisposition(filename, { type, fallback: filename.replace(/[^ -~]|["\\%]/gu, '_') });
}
