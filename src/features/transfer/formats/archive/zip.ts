import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { decodeText } from '../../../../core/text/decode-text.ts';
import { quoted, unreadable } from '../../../items/reading.ts';

/** One file in a zip. Its name only identifies the entry, and is never used as a file system path. */
export interface ZipEntry {
  readonly name: string;
  /** Its size when unpacked. Reading fails if the zip states it wrongly. */
  readonly size: number;
  chunks(): AsyncIterable<Buffer>;
  read(): Promise<Buffer>;
}

export function isZip(start: Buffer): boolean {
  return ['PK\x03\x04', 'PK\x05\x06'].includes(start.toString('latin1', 0, 4));
}

/** Opens the zip in these bytes, or at this path. Close it when its entries have been read. */
export async function openZip(source: Buffer | string): Promise<{ entries(): AsyncIterable<ZipEntry>; close(): void }> {
  // `decodeStrings` is off, because with it yauzl rejects the whole zip if one name contains `..`.
  const options = { autoClose: false, decodeStrings: false };
  const zip = await (typeof source === 'string'
    ? yauzl.openPromise(source, options)
    : yauzl.fromBufferPromise(source, options)
  ).catch(damaged);
  return {
    async *entries() {
      try {
        for await (const entry of zip.eachEntry()) {
          const found = entryOf(zip, entry);
          // Skips folders, and the metadata file (icon and so on) that macOS adds for each file.
          if (!/\/$|(^|\/)(__MACOSX\/|\._)/.test(found.name)) yield found;
        }
      } catch (error) {
        damaged(error);
      }
    },
    close: () => zip.close(),
  };
}

function entryOf(zip: yauzl.ZipFile, entry: yauzl.Entry): ZipEntry {
  const { generalPurposeBitFlag, fileNameRaw, extraFields } = entry;
  // Tries UTF-8 first, because many programs write UTF-8 names without setting the zip's UTF-8 flag.
  const name =
    decodeText(fileNameRaw) ?? yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, true);
  async function* chunks(): AsyncGenerator<Buffer> {
    let sum = 0;
    try {
      for await (const chunk of await zip.openReadStreamPromise(entry)) {
        sum = crc32(chunk, sum);
        yield chunk;
      }
    } catch (error) {
      damaged(error);
    }
    if (sum !== entry.crc32) damaged(new Error(`${quoted(name)} fails its checksum`));
  }
  // Copies each chunk into one buffer as it arrives. Joining a large file's chunks at the end would block the server.
  async function read(): Promise<Buffer> {
    const bytes = Buffer.alloc(entry.uncompressedSize);
    let filled = 0;
    for await (const chunk of chunks()) filled += chunk.copy(bytes, filled);
    return bytes;
  }
  return { name: name.replaceAll('\\', '/'), size: entry.uncompressedSize, chunks, read };
}

function damaged(error: unknown): never {
  throw unreadable(`The zip is damaged or encrypted: ${(error as Error).message.slice(0, 200)}`);
}
