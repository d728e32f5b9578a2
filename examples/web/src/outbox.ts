import type { Edit } from './edits.ts';

const prefixOf = (userId: string): string => `todoql.outbox.${userId}.`;

/** The edits that the server has yet to confirm, oldest first, each with its key in localStorage. */
export function readOutbox(userId: string): [key: string, edit: Edit & { answered?: true }][] {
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

/** It is then never sent again, and is only shown until the replica has caught up. */
export function markAnswered(key: string, edit: Edit): void {
  localStorage.setItem(key, JSON.stringify({ ...edit, answered: true }));
}

/** Why edits were not saved. They are kept here so that every tab shows them, whichever sent the edit. */
export function readRefusals(userId: string): string[] {
  return JSON.parse(localStorage.getItem(`todoql.refusals.${userId}`) ?? '[]');
}

export function setRefusals(userId: string, refusals: string[]): void {
  localStorage.setItem(`todoql.refusals.${userId}`, JSON.stringify(refusals));
}
