import type { MouseEvent } from 'react';

/** The second click of a double click must not undo the first, or act on a row that has moved under the pointer. */
export function isRepeatedClick(event: MouseEvent): boolean {
  return event.detail > 1;
}
