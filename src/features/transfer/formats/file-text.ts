import { decodeText } from '../../../core/decode-text.ts';
import type { Reading } from './format.ts';
import { unreadable } from './format.ts';

const SAMPLE = 4096;

/** A file's text with LF line ends, whether it was saved as UTF-8, as UTF-16 or in Windows-1252. */
export async function textOf(bytes: Buffer, reading: Reading): Promise<string> {
  const text = decode(bytes, reading);
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells a binary file.
  const controls = text?.slice(0, SAMPLE).match(/[\0-\x08\x0e-\x19]/g)?.length ?? 0;
  if (text === null || controls > 2 + Math.min(text.length, SAMPLE) / 50 || text.startsWith('%PDF-'))
    throw unreadable('Is not text in UTF-8, UTF-16 or Windows-1252, nor a zip.');
  const pieces: string[] = [];
  for (let start = 0; start < text.length; ) {
    await reading.pace();
    // Never between the CR and the LF.
    const end = start + (text[start + 999_999] === '\r' && text[start + 1_000_000] === '\n' ? 1_000_001 : 1_000_000);
    pieces.push(text.slice(start, end).replace(/\r\n?/g, '\n'));
    start = end;
  }
  // DOS ends a file with Ctrl-Z.
  const whole = pieces.join('');
  return whole.endsWith('\x1a') ? whole.slice(0, -1) : whole;
}

function decode(bytes: Buffer, { warn }: Reading): string | null {
  const order = utf16Order(bytes);
  const text = decodeText(bytes, order);
  if (text !== null || order) return text;

  const start = bytes.toString('latin1', 0, 2 ** 20);
  // iCalendar folds its lines by bytes, and some programs do so within a character.
  const rejoined =
    /BEGIN:V/i.test(start.slice(0, 100)) &&
    decodeText(Buffer.from(bytes.toString('latin1').replace(/\r?\n[ \t](?=[\x80-\xbf])/g, ''), 'latin1'));
  if (rejoined) return rejoined;

  const lossy = Buffer.from(start, 'latin1').toString();
  const [sound = 0, damaged = 0] = [/[^\p{ASCII}\ufffd]/gu, /\ufffd/g].map((kind) => lossy.match(kind)?.length ?? 0);
  if (sound <= damaged && !lossy.startsWith('\ufeff')) return decodeText(bytes, 'windows-1252');
  warn('the file', 'Some bytes are not UTF-8 like the rest, and have become \ufffd.');
  return new TextDecoder().decode(bytes);
}

// Without a mark, the zero bytes of its line ends and Latin letters give UTF-16 away, whatever it begins with.
function utf16Order(bytes: Buffer): string | undefined {
  const zeros = [0, 0];
  for (const [index, byte] of bytes.subarray(0, SAMPLE).entries())
    if (byte === 0) zeros[index % 2] = (zeros[index % 2] ?? 0) + 1;
  const [even = 0, odd = 0] = zeros;
  if (Math.max(even, odd) < Math.min(bytes.length, SAMPLE) / 40 || Math.max(even, odd) < 2) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}
