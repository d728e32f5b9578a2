import type { ReactNode } from 'react';
import './marks.css';

const graphemes = new Intl.Segmenter();

/** A person's initials. Beside the written name, pass `isDecoration`, so that screen readers do not say it twice. */
export function Avatar({ name, isDecoration = false }: { name: string; isDecoration?: boolean }): ReactNode {
  const words = name.split(/\s+/).slice(0, 2);
  const initials = words.map((word) => graphemes.segment(word).containing(0)?.segment).join('');
  const hue = [...name].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 360, 0);
  return (
    <span
      className="avatar"
      role="img"
      aria-label={name}
      aria-hidden={isDecoration}
      title={name}
      style={{ '--hue': hue }}
    >
      {initials.toUpperCase()}
    </span>
  );
}

export function ListDot({ color }: { color: string | null | undefined }): ReactNode {
  return <span className="list-dot" style={{ '--color': color ?? undefined }} />;
}
