import { randomUUID } from 'node:crypto';
import { createWriteStream, rmSync } from 'node:fs';
import { open, realpath, rename, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { constants, createGzip } from 'node:zlib';
import { OperatorError } from '../../core/errors.ts';
import { BackupReader } from './backup-reader.ts';

/** Returns the file's size. Until the new file is whole and on disk, an earlier backup of that name stays as it is. */
export async function writeBackup(file: string, text: AsyncIterable<Buffer | string>): Promise<number> {
  const target = await replaceable(file);
  const draft = `${target}.${randomUUID().slice(0, 8)}.partial`;
  const removeDraft = (): void => rmSync(draft, { force: true });
  process.on('exit', removeDraft);
  try {
    const output = createWriteStream(draft, { flags: 'wx', mode: 0o600, flush: true });
    await pipeline(text, createGzip({ level: constants.Z_BEST_SPEED, chunkSize: 256 * 1024 }), output).catch(
      async (error: unknown) => {
        // It may still be opening, and would then make the draft after its removal.
        if (!output.closed) await new Promise<void>((resolve) => output.once('close', resolve));
        removeDraft();
        throw error;
      },
    );
    await rename(draft, target);
    process.off('exit', removeDraft);
    await syncFolder(dirname(target));
    return output.bytesWritten;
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

/** Makes the rename survive a power cut, where the system allows it: Windows and some network mounts do not. */
async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder).catch(() => undefined);
  await handle?.sync().catch(() => {});
  await handle?.close();
}
