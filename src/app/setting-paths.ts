import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { decodeText } from '../core/text/decode-text.ts';
import { holdsDatabase } from '../platform/database/connecting/location.ts';

// The ways to write the home folder. A shell expands them, but .env, a unit file and a compose file do not.
const HOME = /^(~|\$HOME|\$\{HOME\}|%USERPROFILE%)(?=$|[\\/])/;

export function fromHome(path: string): string {
  return resolve(path.replace(HOME, () => homedir()));
}

/**
 * Resolves DATA_DIR and expands the home folder, unless the unexpanded path already holds a database. Release 0.1.0 did
 * not expand `~`, so its data may be in a folder with that literal name.
 */
export function dataFolderAt(path: string): string {
  return holdsDatabase(path) ? resolve(path) : fromHome(path);
}

/** The value in a NAME_FILE, without the line break that editors and `echo` add. Undefined if it is blank. */
export function readSettingFile(path: string): string | undefined {
  let bytes: Buffer;
  try {
    bytes = readFileSync(fromHome(path.trim()));
  } catch (error) {
    // The message omits the path, in case the operator set NAME_FILE to the secret itself.
    throw new Error(`The file cannot be read (${(error as NodeJS.ErrnoException).code}).`);
  }
  const value = decodeText(bytes)?.replace(/[\r\n]+$/, '');
  if (value === undefined) throw new Error('The file is neither UTF-8 nor UTF-16.');
  return value.trim() === '' ? undefined : value;
}
