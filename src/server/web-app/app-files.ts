import { createHash } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { promisify } from 'node:util';
import { brotliCompress, constants, gzip } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import type { Encoding } from '../http/negotiation.ts';

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  '.css': 'text/css; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.ico': 'image/x-icon',
  '.jpg': 'image/jpeg',
  '.js': 'text/javascript; charset=utf-8',
  '.json': 'application/json',
  '.map': 'application/json',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
  '.webmanifest': 'application/manifest+json',
  '.webp': 'image/webp',
  '.woff2': 'font/woff2',
};
const COMPRESSIBLE = /^text\/|json|xml/;
const COMPRESSORS = {
  // Brotli's highest quality would make the first visitor wait for seconds.
  br: (bytes: Buffer) => promisify(brotliCompress)(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } }),
  gzip: (bytes: Buffer) => promisify(gzip)(bytes, { level: constants.Z_BEST_COMPRESSION }),
};

// No segment may begin with a dot, or hold a backslash, a colon or a percent sign. So no name leads out of the folder.
const PLAIN_NAME = /^[\w@~+-][\w.@~+-]*(\/[\w@~+-][\w.@~+-]*)*$/;
const MISSING = ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'];
const CACHE_BYTES = 16_000_000;

export interface AppFile {
  readonly mediaType: string;
  readonly compressible: boolean;
  readonly etag: string;
  bytes(encoding: Encoding): Promise<Buffer>;
}

/** The files of the built app. Each is read and compressed when it is first asked for, and again if it changes. */
export class AppFiles {
  readonly #folder: string;
  readonly #cache = new LRUCache<string, Promise<AppFile>>({ maxSize: CACHE_BYTES });

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** `name` is a part of a URL's path, as the client sent it. */
  async find(name: string): Promise<AppFile | undefined> {
    if (!PLAIN_NAME.test(name)) return undefined;
    try {
      return await this.#current(join(this.#folder, name));
    } catch (error) {
      if (MISSING.includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
      throw error;
    }
  }

  async #current(path: string): Promise<AppFile | undefined> {
    const stats = await stat(path);
    if (!stats.isFile()) return undefined;
    const key = `${path} ${stats.ino} ${stats.size} ${stats.ctimeMs}`;
    const cached = this.#cache.get(key);
    if (cached) return cached;
    const reading = read(path);
    this.#cache.set(key, reading, { size: stats.size + key.length });
    reading.catch(() => this.#cache.delete(key));
    return reading;
  }
}

async function read(path: string): Promise<AppFile> {
  const plain = await readFile(path);
  const mediaType = MEDIA_TYPES[extname(path)] ?? 'application/octet-stream';
  const compressed: Partial<Record<Encoding, Promise<Buffer>>> = {};
  return {
    mediaType,
    compressible: COMPRESSIBLE.test(mediaType),
    // The ETag comes from the content, so that all servers agree on it. It is weak, since the encoding varies.
    etag: `W/"${createHash('sha256').update(plain).digest('base64url').slice(0, 27)}"`,
    async bytes(encoding) {
      if (encoding === 'identity') return plain;
      compressed[encoding] ??= COMPRESSORS[encoding](plain);
      return compressed[encoding];
    },
  };
}
