const ELLIPSIS = '…';

function jsonBytes(text: string): number {
  return Buffer.byteLength(JSON.stringify(text)) - 2;
}

/** Cuts a text between two characters, so that it takes at most `maxBytes` within a JSON string. */
export function fitted(text: string, maxBytes: number): string {
  if (jsonBytes(text) <= maxBytes) return text;
  let room = maxBytes - jsonBytes(ELLIPSIS);
  // Each UTF-16 unit takes at least one byte, so the cut lies within this slice.
  for (const { segment, index } of new Intl.Segmenter().segment(text.slice(0, maxBytes))) {
    room -= jsonBytes(segment);
    if (room < 0) return text.slice(0, index) + ELLIPSIS;
  }
  return ELLIPSIS;
}
