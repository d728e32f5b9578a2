import { decodeInPieces, type LabelledFile, labelFile } from '../../core/text/decode-text.ts';
import type { FileText, Reading } from './reading.ts';
import { unreadable } from './reading.ts';

const SAMPLE = 4096;
const START_BYTES = 256 * 1024;
// Files are decoded in pieces of this size, which a parser handles in a few milliseconds.
const PIECE_BYTES = 16_384;

/** Returns the file's text, which is decoded piece by piece and never held whole. Throws for a binary file. */
export function textOf(bytes: Buffer, reading: Reading): FileText {
  const text = textIfAny(bytes, reading);
  if (!text) throw unreadable('Is not text in UTF-8, UTF-16 or Windows-1252, nor a zip.');
  return text;
}

/** Like `textOf`, but returns undefined for a binary file. */
export function textIfAny(bytes: Buffer, { warn }: Reading): FileText | undefined {
  const file = labelFile(bytes);
  if (file.warning) warn('the file', file.warning);
  const start = [...piecesOf({ ...file, bytes: file.bytes.subarray(0, START_BYTES) })].join('');
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells a binary file.
  const controls = start.slice(0, SAMPLE).match(/[\0-\x08\x0e-\x19]/g)?.length ?? 0;
  if (controls > 2 + Math.min(start.length, SAMPLE) / 50 || start.startsWith('%PDF-')) return undefined;
  return { start, pieces: () => piecesOf(file) };
}

/** Yields the decoded text with LF line ends. Drops the Ctrl-Z character that ends a DOS file. */
function* piecesOf(file: LabelledFile): Generator<string> {
  let [afterReturn, piecesLeft] = [false, Math.ceil(file.bytes.length / PIECE_BYTES)];
  for (const decoded of decodeInPieces(file, PIECE_BYTES)) {
    const piece = --piecesLeft === 0 && decoded.endsWith('\x1a') ? decoded.slice(0, -1) : decoded;
    yield piece.slice(afterReturn && piece.startsWith('\n') ? 1 : 0).replace(/\r\n?/g, '\n');
    afterReturn = piece.endsWith('\r');
  }
}
