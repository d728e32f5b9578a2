import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { decodeText } from '../core/decode-text.ts';
import { holdsDatabase } from '../platform/database/location.ts';

// A shell would expand these. Nothing does in .env, a unit file or a compose file.
const HOME = /^(~|\$HOME|\$\{HOME\}|%USERPROFILE%)(?=$|[\\/])/;

function fromHome(path: string): string {
  return resolve(path.replace(HOME, () => homedir()));
}

/** 0.1.0 made a folder named `~`. Where that holds a database, it stays in use. */
export function dataFolderAt(path: string): string {
  return holdsDatabase(path) ? resolve(path) : fromHome(path);
}

/** The value in a NAME_FILE, without the line break that editors and `echo` add. Undefined if it is blank. */
export function readSettingFile(path: string): string | undefined {
  let bytes: Buffer;
  try {
    bytes = readFileSync(fromHome(path.trim()));
  } catch (error) {
    // Without the path, in case the secret itself was put there.
    throw new Error(`The file cannot be read (${(error as NodeJS.ErrnoException).code}).`);
  }
  const value = decodeText(bytes)?.replace(/[\r\n]+$/, '');
  if (value === undefined) throw new Error('The file is neither UTF-8 nor UTF-16.');
  return value.trim() === '' ? undefined : value;
}
