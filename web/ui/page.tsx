import type { LucideIcon } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import './page.css';

export function useDocumentTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · TodoQL`;
  }, [title]);
}

export function EmptyState({
  icon: Icon,
  title,
  children,
}: {
  icon: LucideIcon;
  title: string;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="empty-state">
      <span className="empty-state-icon">
        <Icon />
      </span>
      <h2>{title}</h2>
      <div className="muted">{children}</div>
    </div>
  );
}

/** A message in the flow of a page. One with the tone `danger` is read out when it appears. */
export function Callout({
  tone = 'plain',
  children,
}: {
  tone?: 'plain' | 'warning' | 'danger';
  children: ReactNode;
}): ReactNode {
  return (
    <div className={`callout callout-${tone}`} role={tone === 'danger' ? 'alert' : undefined}>
      {children}
    </div>
  );
}
