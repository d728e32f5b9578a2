import { useLayoutEffect } from 'react';
import type { View } from '../views/views.ts';
import { useWorkspace } from './workspace.ts';

/** Tells the workspace what is on the screen, so that commands and dragging act on it. */
export function useShownView({ rows, tree }: View): void {
  const workspace = useWorkspace();
  useLayoutEffect(() => {
    Object.assign(workspace, { rows, tree });
    return () => void Object.assign(workspace, { rows: [], tree: undefined });
  }, [workspace, rows, tree]);
}
