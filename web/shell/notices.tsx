import type { ReactNode } from 'react';
import { useSession } from '../session/use-session.ts';
import { useObserved } from '../state/use-observed.ts';
import type { Notice } from '../sync/database.ts';
import { Button } from '../ui/button.tsx';
import { copyText } from '../ui/forms/copy-text.ts';
import { showToast } from '../ui/overlays/toasts.tsx';

const MOST_SHOWN = 20;

/** Refused edits, with what the user had typed. They stand above every page and dialog until they are dismissed. */
export function Notices(): ReactNode {
  const { store } = useSession();
  const notices = useObserved(store.notices);
  const copy = async (text: string): Promise<void> =>
    showToast((await copyText(text)) ? 'Copied' : 'Select the text to copy it.');
  const dismiss = (some: readonly Notice[]): unknown => Promise.all(some.map((notice) => store.dismiss(notice)));
  return (
    <div ref={publishHeight} className="notices" role="alert" data-react-aria-top-layer>
      {notices.slice(0, MOST_SHOWN).map((notice) => (
        <div key={notice.id} className="banner banner-warning">
          <div>
            <p>{notice.message}</p>
            {notice.text && <blockquote>{notice.text}</blockquote>}
          </div>
          {notice.text && <Button onPress={() => copy(notice.text ?? '')}>Copy</Button>}
          <Button onPress={() => dismiss([notice])}>Dismiss</Button>
        </div>
      ))}
      {notices.length > 2 && (
        <div className="banner banner-warning">
          <p>{notices.length} messages</p>
          <Button onPress={() => dismiss(notices.slice(0, MOST_SHOWN))}>Dismiss those shown</Button>
        </div>
      )}
    </div>
  );
}

/** Dialogs and the todo's panel begin below the notices, which would otherwise cover their buttons. */
function publishHeight(notices: HTMLDivElement): () => void {
  const { style } = document.documentElement;
  const observer = new ResizeObserver(() => style.setProperty('--notices-height', `${notices.offsetHeight}px`));
  observer.observe(notices);
  return () => {
    observer.disconnect();
    style.removeProperty('--notices-height');
  };
}
