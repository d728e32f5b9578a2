import { foldTag } from './folding.ts';

// How quick add and filters find a list, a section or a person by a typed name. The app's first screen imports this file.

/** Returns what two spellings of a name have in common. Case, spacing and the kind of quote do not count, but accents do. */
export function nameKey(name: string): string {
  return foldTag(name).trim().replace(/\s+/g, ' ');
}

/** Returns the keys that name a person: the whole name, and then the first name. */
export function personKeys(name: string): [whole: string, first: string] {
  const whole = nameKey(name);
  return [whole, whole.split(' ', 1)[0] ?? whole];
}
