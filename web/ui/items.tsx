import type { ReactNode } from 'react';
import './items.css';

/** A heading, with what belongs under it. In a dialog the title is the second level, so pass `h3` there. */
export function Group({
  title,
  as: Heading = 'h2',
  children,
}: {
  title: string;
  as?: 'h2' | 'h3';
  children: ReactNode;
}): ReactNode {
  return (
    <section className="group">
      <Heading>{title}</Heading>
      {children}
    </section>
  );
}

export function Items({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <ul className="items" aria-label={label}>
      {children}
    </ul>
  );
}

interface ItemProps {
  readonly mark?: ReactNode;
  readonly title: ReactNode;
  readonly facts: readonly (string | false | null)[];
  /** The item's button. */
  readonly children?: ReactNode;
}

/** A row for a person, a link or a token. */
export function Item({ mark, title, facts, children }: ItemProps): ReactNode {
  return (
    <li>
      {mark}
      <div className="item-text">
        <p>{title}</p>
        <p className="muted small">{facts.filter(Boolean).join(' · ')}</p>
      </div>
      {children}
    </li>
  );
}
