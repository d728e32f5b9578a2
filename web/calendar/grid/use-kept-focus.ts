import { type FocusEvent, useEffect, useRef } from 'react';
import { useRoute } from '../../shell/route.ts';
import { focusChosenDay } from './use-grid-keys.ts';

/**
 * Gives the focus back to the grid when the open todo closes, or when the focused todo leaves its day. Returns the
 * grid's handler for `onFocus`.
 */
export function useKeptFocus(): (event: FocusEvent<HTMLElement>) => void {
  const { todoId } = useRoute();
  const focused = useRef<HTMLElement | null>(null);
  const wasOpen = useRef(false);
  useEffect(() => {
    const hasClosed = wasOpen.current && !todoId;
    wasOpen.current = todoId !== null;
    if (!focused.current || document.activeElement !== document.body) return;
    if (!focused.current.isConnected) focusChosenDay();
    else if (hasClosed) focused.current.focus();
  });
  return ({ target }) => {
    focused.current = target;
  };
}
