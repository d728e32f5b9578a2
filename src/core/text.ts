import { z } from 'zod';

// With the u flag, \p{Surrogate} matches only halves that have lost their pair.
const UNSTORABLE = /[\0\p{Surrogate}]/u;

export function isStorable(text: string): boolean {
  return !UNSTORABLE.test(text);
}

/** Text that PostgreSQL can store, of `min` to `max` code points. */
export function textOfLength(min: number, max: number): z.ZodString {
  const length = min === 0 ? `Must be at most ${max} characters.` : `Must be ${min} to ${max} characters.`;
  return z
    .string()
    .refine(isStorable, 'Must not contain a NUL character or half of a surrogate pair.')
    .refine((text) => {
      const count = text.length > 2 * max ? text.length : [...text].length;
      return count >= min && count <= max;
    }, length);
}

export function trimmedText(min: number, max: number): z.ZodType<string, string> {
  return z.string().trim().pipe(textOfLength(min, max));
}

// Latin, Greek and Cyrillic accents, Hebrew points and Arabic vowel marks. Other marks, such as
// Devanagari vowels and Japanese voicing, make a different letter, so they stay. So does the
// Greek iota subscript, whose capital is a letter.
const ACCENTS =
  /[\u0300-\u0344]|[\u0346-\u036f]|[\u1ab0-\u1aff]|[\u1dc0-\u1dff]|[\u0591-\u05bd]|[\u05c1-\u05c2]|[\u064b-\u0652]/g;
// Letters whose plain form Unicode does not give by decomposition.
const PLAIN: Record<string, string> = { ø: 'o', ł: 'l', đ: 'd', ð: 'd', ħ: 'h', æ: 'ae', œ: 'oe', ς: 'σ' };
const NOT_PLAIN = new RegExp(`[${Object.keys(PLAIN).join('')}]`, 'g');

/** Drops case and accents. It runs here because the database's own folding depends on its locale. */
export function foldForSearch(text: string): string {
  // The trip through upper case turns ß into ss, and ı into i.
  const lower = text.normalize('NFKD').replace(ACCENTS, '').toLowerCase().toUpperCase().toLowerCase();
  return lower.replace(NOT_PLAIN, (letter) => PLAIN[letter] ?? letter).normalize('NFC');
}

export function searchWords(search: string | null | undefined): string[] {
  return search ? [...new Set(foldForSearch(search).match(/\S+/g))] : [];
}

export const searchInput = trimmedText(0, 200);

/** A LIKE pattern that finds `word` itself, wherever it stands. */
export function containing(word: string): string {
  return `%${word.replace(/[\\%_]/g, '\\$&')}%`;
}
