import { type ReactNode, useEffect } from 'react';
import { useNewTodoRescue } from '../adding/new-todo-drafts.ts';
import { useOrphanedDraftRescue } from '../detail/text/use-draft-rescue.ts';
import { useSession } from '../session/use-session.ts';
import { useObserved } from '../state/use-observed.ts';
import type { Notice } from '../sync/database.ts';
import { Button } from '../ui/button.tsx';
import { copyText } from '../ui/forms/copy-text.ts';
import { dismissToast, showToast } from '../ui/overlays/toasts.tsx';
import { publishHeight } from '../ui/publish-height.ts';

const MOST_SHOWN = 20;
const noticesRef = publishHeight('--notices-height', ':root');

/** Refused edits, with what the user had typed. They stand above every page and dialog until they are dismissed. */
export function Notices(): ReactNode {
  const { store } = useSession();
  const notices = useObserved(store.notices);
  useOrphanedDraftRescue();
  useNewTodoRescue();
  const newest = notices.at(-1)?.id;
  // A toast may still be confirming the change that was refused.
  useEffect(() => {
    if (newest) dismissToast();
  }, [newest]);
  const copy = async (text: string): Promise<void> =>
    showToast((await copyText(text)) ? 'Copied' : 'Select the text to copy it.');
  const dismiss = (some: readonly Notice[]): unknown => Promise.all(some.map((notice) => store.dismiss(notice)));
  return (
    <div ref={noticesRef} className="notices" role="alert" data-react-aria-top-layer>
      {notices.length > 2 && (
        <div className="banner banner-warning">
          <p>{notices.length} messages</p>
          <Button onPress={() => dismiss(notices.slice(0, MOST_SHOWN))}>
            {notices.length > MOST_SHOWN ? `Dismiss the first ${MOST_SHOWN}` : 'Dismiss all'}
          </Button>
        </div>
      )}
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
    </div>
  );
}
