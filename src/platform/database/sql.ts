/** Collects the parameters of a statement that is put together at run time. */
export class Parameters {
  readonly values: unknown[] = [];

  /** Returns the placeholder that stands for `value`. */
  add(value: unknown): string {
    return `$${this.values.push(value)}`;
  }
}

/** Selects a timestamptz as an Instant, whatever the session's TimeZone and DateStyle. */
export function asInstant(column: string): string {
  return `to_char(${column} at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;
}

/** Selects a date as a Day. */
export function asDay(column: string): string {
  return `to_char(${column}::timestamp, 'YYYY-MM-DD')`;
}

/** A LIKE pattern that finds `word` itself, wherever it stands. */
export function containing(word: string): string {
  return `%${word.replace(/[\\%_]/g, '\\$&')}%`;
}
