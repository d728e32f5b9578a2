import type { ExecutionResult } from 'graphql';

// JSON writes a control character as six bytes.
const MOST_BYTES_A_CHARACTER = 6;

/** Whether a result's data would be within so many bytes as JSON, without making that. */
export function fitsIn(bytes: number, { data }: ExecutionResult): boolean {
  if (sizeOf(data, (text) => text.length * MOST_BYTES_A_CHARACTER) <= bytes) return true;
  return sizeOf(data, (text) => Buffer.byteLength(JSON.stringify(text))) <= bytes;
}

// Aliases share their strings, so a result is far smaller in memory than as JSON.
function sizeOf(value: unknown, sizeOfText: (text: string) => number): number {
  if (typeof value === 'string') return sizeOfText(value);
  if (typeof value !== 'object' || value === null) return 5;
  let size = 2;
  if (Array.isArray(value)) for (const item of value) size += 1 + sizeOf(item, sizeOfText);
  else for (const key in value) size += key.length + 4 + sizeOf(value[key as keyof object], sizeOfText);
  return size;
}
