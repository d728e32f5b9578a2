import { MAX_TAG, MAX_TAGS } from '../../src/core/todo-limits.ts';

/** The server's limits. The app checks them first, so that an edit made offline is not refused hours later. */
export const LIMITS = {
  title: 200,
  description: 2000,
  comment: 20_000,
  listName: 100,
  sectionName: 100,
  sections: 100,
  tag: MAX_TAG,
  tags: MAX_TAGS,
  filterName: 100,
  filters: 100,
  levels: 5,
  attachments: 20,
  attachmentBytes: 10 * 1024 * 1024,
  bulk: 500,
} as const;

/** Says by how much a text is too long, or returns null if it fits. Like the server, it counts code points. */
export function lengthFault(text: string, limit: number): string | null {
  const excess = [...text.trim()].length - limit;
  if (excess <= 0) return null;
  return `${excess.toLocaleString()} ${excess === 1 ? 'character' : 'characters'} too long. The limit is ${limit.toLocaleString()}.`;
}

/** Removes what the server cannot store: NUL characters, and halves of surrogate pairs. */
export function storable(text: string): string {
  return text.toWellFormed().replaceAll('\0', '').trim();
}
