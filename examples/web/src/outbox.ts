import type { Edit } from './edits.ts';

const prefixOf = (userId: string): string => `todoql.outbox.${userId}.`;

/** The edits that the server has yet to confirm, oldest first, each with its key in localStorage. */
export function readOutbox(userId: string): [key: string, edit: Edit][] {
  return Object.entries<string>(localStorage)
    .filter(([key]) => key.startsWith(prefixOf(userId)))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, json]) => [key, JSON.parse(json)]);
}

/** Each edit has a key of its own, so that two tabs cannot overwrite each other's. */
export function addToOutbox(userId: string, edit: Edit): void {
  const prefix = prefixOf(userId);
  const last = Number.parseInt(readOutbox(userId).at(-1)?.[0].slice(prefix.length) ?? '0', 10);
  localStorage.setItem(`${prefix}${String(last + 1).padStart(9, '0')}.${crypto.randomUUID()}`, JSON.stringify(edit));
}
