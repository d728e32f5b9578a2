import { isUtf8 } from 'node:buffer';
import { getBOMEncoding, TextDecoder } from '@exodus/bytes/encoding.js';

// Turns bytes into text. A byte-order mark always decides the encoding.

/**
 * Decodes a settings file or a request. Tries each encoding in `labels` in order, and returns null if the bytes are
 * valid in none of them.
 */
export function decodeText(bytes: Uint8Array, labels: readonly (string | undefined)[] = ['utf-8']): string | null {
  for (const label of labels) {
    try {
      return new TextDecoder(getBOMEncoding(bytes) ?? utf16ByStart(bytes) ?? label, { fatal: true }).decode(bytes);
    } catch {
      // The encoding is unknown, or the bytes are not valid in it.
    }
  }
  return null;
}

/** Decodes a user's file, piece by piece. It never fails: an invalid byte becomes U+FFFD. */
export function* decodeInPieces({ bytes, label }: LabelledFile, pieceBytes: number): Generator<string> {
  const decoder = new TextDecoder(label);
  for (let start = 0; start < bytes.length; start += pieceBytes)
    yield decoder.decode(bytes.subarray(start, start + pieceBytes), { stream: start + pieceBytes < bytes.length });
}

// The code below guesses the encoding (`label`) of bytes that have no byte-order mark. It must guess exactly as version
// 0.2.0 does, so that every file which that version can read stays readable. Do not add rules to it.

export interface LabelledFile {
  readonly bytes: Buffer;
  readonly label: string;
  /** A warning for the user about the encoding that was chosen. */
  readonly warning?: string;
}

const SHORT_SAMPLE = 4096;
const LONG_SAMPLE = 256 * 1024;
const FOLD_IN_CHARACTER = /\r?\n[ \t](?=[\x80-\xbf])/g;

export function labelFile(bytes: Buffer): LabelledFile {
  const mark = getBOMEncoding(bytes);
  const utf16 = mark?.startsWith('utf-16') ? mark : utf16ByZeros(bytes);
  if (utf16 || isUtf8(bytes)) return { bytes, label: utf16 ?? 'utf-8' };

  // Rejoins split characters. iCalendar folds lines by byte count, and some programs fold inside a UTF-8 character.
  if (/BEGIN:V/i.test(bytes.toString('latin1', 0, 100))) {
    const rejoined = Buffer.from(bytes.toString('latin1').replace(FOLD_IN_CHARACTER, ''), 'latin1');
    if (isUtf8(rejoined)) return { bytes: rejoined, label: 'utf-8' };
  }
  const lossy = bytes.toString('utf8', 0, LONG_SAMPLE);
  const [sound = 0, damaged = 0] = [/[^\p{ASCII}\ufffd]/gu, /\ufffd/g].map((kind) => lossy.match(kind)?.length ?? 0);
  if (mark || sound > damaged)
    return { bytes, label: 'utf-8', warning: 'Some bytes are not UTF-8 like the rest, and have become \ufffd.' };
  // A Western European word has few accented letters, so four non-ASCII bytes in a row suggest another script.
  const isWestern = !/[\x80-\xff]{4}/.test(bytes.toString('latin1', 0, LONG_SAMPLE));
  const warning = 'It was read as Windows-1252, but looks like another code page. Save it as UTF-8.';
  return { bytes, label: 'windows-1252', warning: isWestern ? undefined : warning };
}

export function labelInXmlDeclaration(bytes: Buffer): string | undefined {
  return /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(bytes.toString('latin1', 0, 100))?.[1];
}

/** Detects UTF-16 by the first character. In settings and requests that is ASCII, so one of its two bytes is zero. */
function utf16ByStart(bytes: Uint8Array): string | undefined {
  return bytes[1] === 0 ? 'utf-16le' : bytes[0] === 0 ? 'utf-16be' : undefined;
}

/**
 * Detects UTF-16 by counting zero bytes, which line ends and Latin letters have in UTF-16. The first character is not
 * enough, since a file may begin with any character.
 */
function utf16ByZeros(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, SHORT_SAMPLE);
  const [even = 0, odd = 0] = [0, 1].map(
    (side) => sample.filter((byte, index) => byte === 0 && index % 2 === side).length,
  );
  if (Math.max(even, odd) < Math.max(2, sample.length / 40)) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}
