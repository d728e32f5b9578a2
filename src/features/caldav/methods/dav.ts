import type { IncomingHttpHeaders } from 'node:http';
import { pacer } from '../../../core/pacing/pace.ts';
import type { Viewer } from '../../accounts/users/viewer.ts';
import type { CollectionService } from '../services/collection.service.ts';
import type { ResourceReadingService } from '../services/resource-reading.service.ts';
import type { ResourceWritingService } from '../services/resource-writing.service.ts';
import type { Collection } from '../storage/collection.ts';
import { mayWrite } from '../storage/collection.ts';
import { needPrivileges, notFound } from '../xml/refusal.ts';
import { opening } from '../xml/xml-writer.ts';
import type { Paths, Target } from './paths.ts';

// What the methods of WebDAV have in common.

export const XML_TYPE = 'application/xml; charset=utf-8';
export const CALENDAR_TYPE = 'text/calendar; charset=utf-8';
const CHUNK_CHARACTERS = 64_000;

export interface DavServices {
  readonly collections: CollectionService;
  readonly reading: ResourceReadingService;
  readonly writing: ResourceWritingService;
}

export interface DavRequest extends DavServices {
  readonly viewer: Viewer;
  readonly paths: Paths;
  /** The path as the client wrote it. */
  readonly path: string;
  readonly target: Target;
  readonly headers: IncomingHttpHeaders;
  /** The target's ETag at the time when the If header was checked. A write checks it again under its lock. */
  readonly etagOfIf?: string;
  /** Reads the body. `more` gives the number of bytes by which it may exceed the usual limit. */
  body(more?: () => Promise<number>): Promise<Buffer>;
  /** Counts the request against the ordinary rate limit. Throws if that limit is exceeded. */
  pay(): Promise<void>;
}

export interface DavReply {
  readonly status: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string | AsyncIterable<string>;
}

export type DavMethod = (request: DavRequest) => Promise<DavReply>;

/** Finds the collection that the request's path names, or that holds the resource it names. */
export async function collectionOf({ collections, viewer, target }: DavRequest): Promise<Collection> {
  const collection = 'collection' in target && (await collections.find(viewer.user.id, target.collection));
  if (collection) return collection;
  throw notFound();
}

export function assertMayWrite(viewer: Viewer, collection?: Collection): void {
  if (!mayWrite(viewer, collection))
    throw needPrivileges(viewer.access === 'READ' ? 'This token can only read.' : 'A viewer of a list can only read.');
}

export function multistatus(rows: AsyncIterable<string> | Iterable<string>, ending = ''): DavReply {
  async function* chunks(): AsyncGenerator<string> {
    let chunk = opening('d:multistatus');
    const pace = pacer();
    for await (const row of rows) {
      await pace();
      chunk += row;
      if (chunk.length < CHUNK_CHARACTERS) continue;
      yield chunk;
      chunk = '';
    }
    yield `${chunk}${ending}</d:multistatus>\n`;
  }
  return { status: 207, headers: { 'content-type': XML_TYPE }, body: chunks() };
}
