import { type ReactNode, useEffect, useRef } from 'react';
import { useDocumentTitle } from '../ui/page.tsx';
import './account.css';

/** The frame of the pages that need no login. */
export function AccountFrame({
  title,
  lead,
  children,
}: {
  title: string;
  lead?: string;
  children: ReactNode;
}): ReactNode {
  useDocumentTitle(title);
  const heading = useRef<HTMLHeadingElement>(null);
  // biome-ignore lint/correctness/useExhaustiveDependencies: a new title is a new page, which a screen reader must announce.
  useEffect(() => heading.current?.focus(), [title]);
  return (
    <main className="account-page">
      <div className="account-card stack">
        <header>
          <img src="icon.svg" alt="TodoQL" />
          <h1 ref={heading} tabIndex={-1}>
            {title}
          </h1>
          {lead && <p className="muted">{lead}</p>}
        </header>
        {children}
      </div>
    </main>
  );
}

export function LinkButton({ onPress, children }: { onPress: () => void; children: string }): ReactNode {
  return (
    <button type="button" className="link-button" onClick={onPress}>
      {children}
    </button>
  );
}
