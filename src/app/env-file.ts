import { readFileSync } from 'node:fs';
import { OperatorError } from '../core/errors.ts';
import { decodeText } from '../core/text/decode-text.ts';

const ASSIGNMENT = /^(?:export\s+)?([A-Za-z_]\w*)\s*=(.*)$/;
const QUOTED = /^(["'`])(.*?)\1\s*(?:#.*)?$/;

/**
 * Reads a .env file, if there is one. Common parsers silently skip a line that they cannot read, and cut a password at
 * its `#`. This parser reports the line's number, and treats `#` as a comment only after whitespace or a closing quote,
 * or at the start of a line.
 */
export function readEnvFile(path: string): Record<string, string> {
  const text = decodeText(readIfPresent(path));
  if (text === null || text.includes('\0')) {
    throw new OperatorError(`${path} is neither UTF-8 nor UTF-16. Save it as UTF-8.`);
  }

  const settings: Record<string, string> = {};
  for (const [index, untrimmed] of text.split(/\r\n|\r|\n/).entries()) {
    const line = untrimmed.trim();
    if (line === '' || line.startsWith('#')) continue;
    // Messages give the line's number and not its text, which may be a secret.
    const place = `${path}, line ${index + 1}`;
    const [, name, value] = ASSIGNMENT.exec(line) ?? [];
    if (name === undefined || value === undefined) throw new OperatorError(`${place}: expected NAME=value.`);
    settings[name] = unquote(value, `${place}: ${name}`);
  }
  return settings;
}

function unquote(value: string, place: string): string {
  const trimmed = value.trim();
  const quoted = QUOTED.exec(trimmed)?.[2];
  if (quoted !== undefined) return quoted;
  if (/^["'`]/.test(trimmed))
    throw new OperatorError(`${place} has a quote that is not closed at the end of the value.`);
  if (/^[“”„‘’]/.test(trimmed)) throw new OperatorError(`${place} is in curly quotes. Use straight ones.`);
  return value.replace(/\s#.*/, '').trim();
}

function readIfPresent(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT') return new Uint8Array();
    throw new OperatorError(`${path} cannot be read (${code}).`, { cause });
  }
}
