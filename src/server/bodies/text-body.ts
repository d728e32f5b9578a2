import type { IncomingMessage } from 'node:http';
import { promisify } from 'node:util';
import { brotliDecompress, gunzip, inflate } from 'node:zlib';
import type { GraphQLError } from 'graphql';
import type { GraphQLParams } from 'graphql-yoga';
import { decodeText } from '../../core/decode-text.ts';
import { badRequest, requestError } from '../operations/error-mapping.ts';
import { LIMITS } from '../operations/limits.ts';

const DECOMPRESSORS = new Map<string, (bytes: Buffer, options: { maxOutputLength: number }) => Promise<Buffer>>([
  ['gzip', promisify(gunzip)],
  ['deflate', promisify(inflate)],
  ['br', promisify(brotliDecompress)],
]);

export function parseQueryString({ url = '' }: IncomingMessage): GraphQLParams {
  const search = new URLSearchParams(url.slice(url.indexOf('?') + 1));
  const json = (name: string): Record<string, unknown> | undefined => {
    const text = search.get(name);
    return text ? parseJson(text, `The parameter ${name}`) : undefined;
  };
  return {
    query: search.get('query') ?? undefined,
    operationName: search.get('operationName') ?? undefined,
    variables: json('variables'),
    extensions: json('extensions'),
  };
}

/** A form's types are refused: browsers post those across sites without asking first. */
export async function parseBody(request: IncomingMessage): Promise<GraphQLParams> {
  const contentType = request.headers['content-type'] ?? '';
  const kind = /^\s*application\/(json|graphql\+json|graphql)\s*(?:[;,]|$)/i.exec(contentType)?.[1]?.toLowerCase();
  if (!kind) throw badRequest('Send the header Content-Type: application/json.', 415);

  const bytes = await readBytes(request);
  const encoding = request.headers['content-encoding']?.trim().toLowerCase() || 'identity';
  const charset = /charset="?([\w-]+)/i.exec(contentType)?.[1]?.toLowerCase();
  const text = decodeText(encoding === 'identity' ? bytes : await decompress(bytes, encoding), charset);
  if (text === null) throw badRequest(`The body is not valid ${charset ?? 'UTF-8'}. Save it as UTF-8.`);
  return kind === 'graphql' ? { query: text } : parseJson(text, 'The body');
}

/** Yoga checks the shape of what comes out. */
export function parseJson<Parsed>(text: string, what: string): Parsed {
  try {
    // JSON's own white space leaves out the no-break spaces and marks that editors leave at the ends.
    return JSON.parse(text.trim());
  } catch (error) {
    throw badRequest(`${what} is not valid JSON: ${(error as Error).message}`);
  }
}

function readBytes(request: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    if (Number(request.headers['content-length']) > LIMITS.bodyBytes) throw tooLarge();
    let chunks: Buffer[] = [];
    let size = 0;
    // Past the limit the rest is read and dropped: to hang up would reset the connection under the reply.
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= LIMITS.bodyBytes) chunks.push(chunk);
      else if (size - chunk.length <= LIMITS.bodyBytes) {
        chunks = [];
        reject(tooLarge());
      }
    });
    request.on('end', () => resolve(Buffer.concat(chunks)));
    request.on('error', () => reject(badRequest('The body was broken off.')));
  });
}

async function decompress(bytes: Buffer, encoding: string): Promise<Buffer> {
  const decompressor = DECOMPRESSORS.get(encoding);
  if (!decompressor) throw badRequest('Content-Encoding must be gzip, deflate or br.', 415);
  try {
    return await decompressor(bytes, { maxOutputLength: LIMITS.bodyBytes });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code === 'ERR_BUFFER_TOO_LARGE' ? tooLarge() : badRequest(`The body is not valid ${encoding}.`);
  }
}

function tooLarge(): GraphQLError {
  const message = `The request's body is too large: the limit is 1 MiB (${LIMITS.bodyBytes} bytes).`;
  return requestError('LIMIT_EXCEEDED', message, { status: 413 });
}
