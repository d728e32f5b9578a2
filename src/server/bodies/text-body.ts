import { promisify } from 'node:util';
import { brotliDecompress, gunzip, inflate } from 'node:zlib';
import { GraphQLError } from 'graphql';
import type { GraphQLParams } from 'graphql-yoga';
import { decodeText } from '../../core/text/decode-text.ts';
import { readAtMost } from '../../platform/http/body.ts';
import { badRequest, requestError } from '../operations/error-mapping.ts';
import { LIMITS } from '../operations/limits.ts';

const DECOMPRESSORS = new Map<string, (bytes: Uint8Array, options: { maxOutputLength: number }) => Promise<Buffer>>([
  ['gzip', promisify(gunzip)],
  ['deflate', promisify(inflate)],
  ['br', promisify(brotliDecompress)],
]);

/** Parses a JSON or GraphQL body. It refuses form content types, which browsers post across sites with no preflight. */
export async function parseBody(request: Request): Promise<GraphQLParams> {
  const contentType = request.headers.get('content-type') ?? '';
  const kind = /^\s*application\/(json|graphql\+json|graphql)\s*(?:[;,]|$)/i.exec(contentType)?.[1]?.toLowerCase();
  if (!kind) throw badRequest('Send the header Content-Type: application/json.', 415);

  const bytes = await readBytes(request);
  const encoding = request.headers.get('content-encoding')?.trim().toLowerCase() || 'identity';
  const charset = /charset="?([\w-]+)/i.exec(contentType)?.[1]?.toLowerCase();
  const text = decodeText(encoding === 'identity' ? bytes : await decompress(bytes, encoding), [charset]);
  if (text === null) throw badRequest(`The body is not valid ${charset ?? 'UTF-8'}. Save it as UTF-8.`);
  return kind === 'graphql' ? { query: text } : parseObject(text, 'The body');
}

/** Parses a JSON object. Yoga checks its fields afterwards. */
export function parseObject(text: string, what: string): object {
  let parsed: unknown;
  try {
    // `trim` also removes the no-break spaces and byte-order marks that editors leave at the ends, which JSON does not
    // allow.
    parsed = JSON.parse(text.trim());
  } catch (error) {
    throw badRequest(`${what} is not valid JSON: ${(error as Error).message}`);
  }
  if (typeof parsed !== 'object' || parsed === null) throw badRequest(`${what} must be a JSON object.`);
  return parsed;
}

async function readBytes(request: Request): Promise<Uint8Array> {
  const declared = request.headers.get('content-length');
  if (Number(declared) > LIMITS.bodyBytes) throw tooLarge();
  try {
    return declared === null && request.body
      ? await readAtMost(request.body, LIMITS.bodyBytes, tooLarge)
      : await request.bytes();
  } catch (error) {
    throw error instanceof GraphQLError ? error : badRequest('The body was broken off.');
  }
}

async function decompress(bytes: Uint8Array, encoding: string): Promise<Buffer> {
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
