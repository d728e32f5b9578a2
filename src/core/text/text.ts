import { z } from 'zod';

// Matches NUL and unpaired surrogates. With the u flag, \p{Surrogate} does not match half of a valid pair.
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

export const searchInput = trimmedText(0, 200);

/** Returns a LIKE pattern that finds `word` anywhere in a text. Wildcards in `word` are escaped. */
export function containing(word: string): string {
  return `%${word.replace(/[\\%_]/g, '\\$&')}%`;
}

/** Orders names by a fixed locale, so that neither the database's collation nor the server's changes the order. */
export const compareNames = new Intl.Collator('en').compare;
