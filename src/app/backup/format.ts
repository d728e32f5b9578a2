import { z } from 'zod';

/**
 * A backup is gzip, whose checksum and length show any damage, around lines of text: the header as
 * JSON, then for each table of the header its rows in COPY's text format, ended by END_OF_TABLE.
 * Every later format must also be gzip with a first line that fits SIGNATURE.
 */
export const FORMAT_VERSION = 1;

export const SIGNATURE = z.object({ format: z.literal('todoql-backup'), version: z.int().min(1) });

const TABLE = z.object({ name: z.string(), columns: z.array(z.string()).min(1), rows: z.int().min(0) });

export const HEADER = SIGNATURE.extend({
  createdAt: z.iso.datetime(),
  /** The migration level: those that the database had applied. */
  migrations: z.array(z.string()).min(1),
  tables: z.array(TABLE),
});

export type Table = z.output<typeof TABLE>;
export type Header = z.output<typeof HEADER>;

/** COPY doubles every backslash in a value, so no row can look like this. */
export const END_OF_TABLE = '\\.\n';

/** Told how many rows of a table have been copied so far. */
export type OnProgress = (table: Table, rows: number) => void;

export function countRows(chunk: Buffer): number {
  let rows = 0;
  for (let at = chunk.indexOf('\n'); at >= 0; at = chunk.indexOf('\n', at + 1)) rows++;
  return rows;
}
