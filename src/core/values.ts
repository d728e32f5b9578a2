import { z } from 'zod';
import { toRfc3339 } from './instant-spellings.ts';

export const DAY_MS = 86_400_000;

/** A moment in UTC, with milliseconds: 2026-04-08T09:30:00.000Z. It is a string, so replies need no conversion. */
export type Instant = string;

/** A calendar day: 2026-04-08. Never a Date, which would tie it to a time zone. */
export type Day = string;

export function now(): Instant {
  return new Date().toISOString();
}

export function daysAgo(days: number): Instant {
  return new Date(Date.now() - days * DAY_MS).toISOString();
}

export const idInput = z.guid('Must be a UUID.').toLowerCase();

// PostgreSQL has no year 0, and a year past 9999 is not RFC 3339.
export const YEAR = /^(?!0000)\d{4}-/;
const YEAR_RANGE = 'Must be in the years 1 to 9999.';

export const dayInput = z.iso
  .date({ error: 'Must be a calendar day, such as 2026-04-08.', abort: true })
  .regex(YEAR, YEAR_RANGE);

export const instantInput = z
  .string()
  .overwrite(toRfc3339)
  .pipe(z.iso.datetime({ offset: true, error: 'Must be a time with an offset, such as 2026-04-08T09:30:00Z.' }))
  .transform((text): Instant => new Date(text).toISOString())
  .pipe(z.string().regex(YEAR, YEAR_RANGE));

/** Makes the schema of a patch field that may be left out, but may not be null. */
export function notNull<T>(schema: z.ZodType<T>): z.ZodOptional<z.ZodType<T>> {
  return z
    .unknown()
    .refine((value): boolean => value !== null, 'Must not be null. Leave it out to keep its value.')
    .pipe(schema)
    .optional();
}

export function idsOf(items: readonly { readonly id: string }[]): string[] {
  return items.map(({ id }) => id);
}
