import type { KeyboardEvent, PointerEvent, ReactNode } from 'react';

/** A place beside the sibling at `index`. */
export interface Drop {
  index: number;
  side: 'before' | 'after';
}

interface Props {
  title: string;
  index: number;
  onHover(drop: Drop | undefined): void;
  onDrop(drop: Drop): void;
}

/** Moves a todo among its siblings. It uses pointer events, since HTML's drag and drop does not follow a finger. */
export function DragHandle({ title, index, onHover, onDrop }: Props): ReactNode {
  const beside = (other: number): Drop => ({ index: other, side: other > index ? 'after' : 'before' });

  function dropAt({ currentTarget, pointerId, clientY }: PointerEvent<HTMLElement>): Drop | undefined {
    if (!currentTarget.hasPointerCapture(pointerId)) return undefined;
    const rows = [...(currentTarget.closest('ul')?.children ?? [])];
    const over = Math.max(
      0,
      rows.findLastIndex((row) => row.getBoundingClientRect().top <= clientY),
    );
    return over === index ? undefined : beside(over);
  }

  function onPointerUp(event: PointerEvent<HTMLElement>): void {
    const drop = dropAt(event);
    if (drop) onDrop(drop);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'ArrowUp' && event.key !== 'ArrowDown') return;
    event.preventDefault();
    onDrop(beside(index + (event.key === 'ArrowUp' ? -1 : 1)));
  }

  return (
    <button
      type="button"
      className="handle"
      aria-label={`Move ${title}`}
      title="Drag, or press the up and down arrows"
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      onPointerMove={(event) => onHover(dropAt(event))}
      onPointerUp={onPointerUp}
      onLostPointerCapture={() => onHover(undefined)}
      onKeyDown={onKeyDown}
    >
      ⠿
    </button>
  );
}
