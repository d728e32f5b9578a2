import type { Line } from '../../icalendar/ical-lines.ts';
import { textOfLines } from '../../icalendar/ical-lines.ts';
import type { Fields } from './fields.ts';
import type { Part } from './vtodo-text.ts';
import { replace } from './vtodo-text.ts';

/** A VTODO that is being updated from the fields that it states (`said`) to the todo's current ones (`now`). */
export interface Revision {
  readonly said: Fields;
  readonly now: Fields;
  readonly parts: Part[];
  /** Replaces the properties of these names. */
  set(names: readonly string[], lines: readonly Line[]): void;
  swap(parts: Part[], old: readonly Part[], lines: readonly Line[]): void;
}

/** `parts` are those of the VTODO in `text`. They are changed in place. */
export function revisionOf(text: string, parts: Part[], said: Fields, now: Fields): Revision {
  const ended = lineEndsOf(text);
  const swap: Revision['swap'] = (within, old, lines) => replace(within, old, ended(textOfLines(lines)));
  const called = (names: readonly string[]): Part[] => parts.filter(({ name }) => names.includes(name));
  return { said, now, parts, swap, set: (names, lines) => swap(parts, called(names), lines) };
}

/** Returns a function that gives our lines the line ends that `text` has. */
export function lineEndsOf(text: string): (lines: string) => string {
  return text.includes('\r\n') ? (lines) => lines : (lines) => lines.replaceAll('\r\n', '\n');
}
