import { ChevronLeft, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { undo } from '../actions/perform.ts';
import { BellLink } from '../notifications/bell.tsx';
import { useSession } from '../session/use-session.ts';
import { useObserved } from '../state/use-observed.ts';
import { IconButton } from '../ui/button.tsx';
import { useDocumentTitle } from '../ui/page.tsx';
import { SyncStatus } from './sync-status.tsx';
import './screen.css';

interface Props {
  readonly title: string;
  readonly subtitle?: ReactNode;
  /** Stands before the title. */
  readonly mark?: ReactNode;
  /** Where the arrow before the title leads. A wide screen has the sidebar, and shows no arrow to `#/browse`. */
  readonly backTo?: string;
  /** Turn this off on a page whose own changes cannot be undone, where Undo would change a todo that is out of sight. */
  readonly hasUndo?: boolean;
  readonly buttons?: ReactNode;
  readonly children: ReactNode;
}

/** The frame of every page that a user who is logged in sees. */
export function Screen({ title, subtitle, mark, backTo, hasUndo = true, buttons, children }: Props): ReactNode {
  useDocumentTitle(title);
  return (
    <main className="screen">
      <header className="screen-header column">
        {backTo && (
          <a
            className={`button button-quiet button-icon screen-back ${backTo === '#/browse' ? 'phone-only' : ''}`}
            href={backTo}
            aria-label="Back"
          >
            <ChevronLeft />
          </a>
        )}
        <div className="screen-titles">
          <h1>
            {mark}
            <span className="truncated">{title}</span>
          </h1>
          {subtitle && <p className="muted small truncated">{subtitle}</p>}
        </div>
        <SyncStatus />
        {hasUndo && <UndoButton />}
        {!backTo && <BellLink />}
        {buttons}
      </header>
      {children}
    </main>
  );
}

/** The scrolling part of a page that is not a list of todos. */
export function ScreenBody({ children }: { children: ReactNode }): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a page with only text must still scroll by keyboard.
    <div className="screen-scroller" tabIndex={0}>
      <div className="column screen-body stack">{children}</div>
    </div>
  );
}

export function UndoButton(): ReactNode {
  const session = useSession();
  const step = useObserved(session.history.steps).at(-1);
  return step && <IconButton icon={Undo2} label={`Undo: ${step.label}`} onPress={() => undo(session)} />;
}
