/** A run of characters with no space, and its place in the line. */
export interface Word {
  readonly text: string;
  readonly start: number;
  readonly end: number;
  /** True if the word must stay text: it is in quotes, or the user has turned it back. */
  readonly isLiteral: boolean;
}

// A quote opens at the start of a word, so the inch mark in `27" screen` opens none. Phones type curly quotes.
const QUOTED = /(?<![\p{L}\p{N}])["“„][^"“”„]*["“”]/gu;

/** `literals` are texts that are never read, wherever they stand as whole words. */
export function wordsOf(line: string, literals: readonly string[]): Word[] {
  const isLiteral = new Uint8Array(line.length);
  for (const { 0: quoted, index } of line.matchAll(QUOTED)) isLiteral.fill(1, index, index + quoted.length);
  for (const literal of literals.filter(Boolean)) {
    for (let at = line.indexOf(literal); at >= 0; at = line.indexOf(literal, at + 1)) {
      const end = at + literal.length;
      if (`${line[at - 1] ?? ''}${line[end] ?? ''}`.trim() === '') isLiteral.fill(1, at, end);
    }
  }
  return [...line.matchAll(/\S+/g)].map(({ 0: text, index: start }) => {
    const end = start + text.length;
    return { text, start, end, isLiteral: isLiteral.subarray(start, end).includes(1) };
  });
}

export function textOf(words: readonly Word[]): string {
  return words.map(({ text }) => text).join(' ');
}
