/**
 * Decodes a settings file or a request body as editors and shells save them: UTF-8 or UTF-16, with
 * or without a byte-order mark. Returns null for anything else, since a code page can only be guessed.
 */
export function decodeText(bytes: Uint8Array, charset = 'utf-8'): string | null {
  try {
    const encoding = utf16Order(bytes) ?? (hasUtf8Mark(bytes) ? 'utf-8' : charset);
    if (encoding === 'utf-8') return UTF8.decode(bytes);
    // As a stream, which Node 20 keeps from a shortcut that reads windows-1252 as Latin-1, and so loses € and “ ”.
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return null;
  }
}

const UTF8 = new TextDecoder('utf-8', { fatal: true });

function hasUtf8Mark(bytes: Uint8Array): boolean {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
}

// Both kinds of text begin with an ASCII character, so a zero byte gives unmarked UTF-16 away.
function utf16Order(bytes: Uint8Array): string | undefined {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0) return 'utf-16le';
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0) return 'utf-16be';
  return undefined;
}
