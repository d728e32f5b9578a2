import { type RefObject, useEffect, useState } from 'react';
import { useSession } from '../../session/use-session.ts';
import { addFiles } from './add-files.tsx';

/** Attaches files that are dropped or pasted in an area, unless `todoId` is null. Returns true while files are over it. */
export function useFileDrop(area: RefObject<HTMLElement | null>, todoId: string | null): boolean {
  const session = useSession();
  const [isOver, setIsOver] = useState(false);
  useEffect(() => {
    const element = area.current;
    if (!element || !todoId) return;
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setIsOver(event.type === 'dragover');
      if (event.type === 'drop') void addFiles(session, todoId, [...event.dataTransfer.files]);
    };
    const onPaste = (event: ClipboardEvent): void => {
      const { clipboardData: data } = event;
      const focused = document.activeElement;
      if (!data?.files.length || !element.contains(focused)) return;
      // Office apps copy a picture of the text along with it. In a text field, the text is what the user wants.
      if (data.types.includes('text/plain') && focused?.matches('textarea, input')) return;
      event.preventDefault();
      void addFiles(session, todoId, [...data.files]);
    };
    const ended = new AbortController();
    for (const name of ['dragover', 'dragleave', 'drop'] as const) element.addEventListener(name, onDrag, ended);
    // Outside a text field, browsers send the event to the body and not to the element with the focus.
    document.addEventListener('paste', onPaste, ended);
    return () => ended.abort();
  }, [session, area, todoId]);
  return isOver && todoId !== null;
}
