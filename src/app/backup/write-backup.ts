import { realpath, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { constants, createGzip } from 'node:zlib';
import { OperatorError } from '../../core/errors.ts';
import { writeWhole } from '../whole-file.ts';
import { BackupReader } from './backup-reader.ts';

/** Returns the file's size. Until the new file is whole and on disk, an earlier backup of that name stays as it is. */
export async function writeBackup(file: string, text: AsyncIterable<Buffer | string>): Promise<number> {
  const target = await replaceable(file);
  try {
    const gzip = createGzip({ level: constants.Z_BEST_SPEED, chunkSize: 256 * 1024 });
    return await writeWhole(target, (output) => pipeline(text, gzip, output));
  } catch (cause) {
    if (cause instanceof OperatorError) throw cause;
    throw new OperatorError(`The backup to ${file} failed: ${(cause as Error).message}`, { cause });
  }
}

/** The path to rename over. A slip of the hand must not cost some other file, or a device. */
async function replaceable(file: string): Promise<string> {
  const existing = await stat(file).catch(() => undefined);
  if (!existing) return file;
  if (existing.isFile() && (existing.size === 0 || (await BackupReader.recognises(file)))) return realpath(file);
  throw new OperatorError(`${file} exists, and is not a TodoQL backup. Name another file.`);
}
