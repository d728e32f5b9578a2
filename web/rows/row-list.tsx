import { type ReactNode, useRef } from 'react';
import type { Fold, ViewInputs } from '../views/rows.ts';
import type { View } from '../views/views.ts';
import { useRowCursor } from './use-row-cursor.ts';
import { useShownView } from './use-shown-view.ts';
import { VirtualRows } from './virtual-rows.tsx';
import './row-list.css';

export interface RowsProps {
  readonly view: View;
  readonly inputs: ViewInputs;
  readonly onToggleFold: (fold: Fold) => void;
}

const CLASS_NAMES = ['screen-scroller', 'column row-column'] as const;

/** A view as one list. `children` stand above the rows, such as the message that the view is empty. */
export function RowList({ view, inputs, onToggleFold, children }: RowsProps & { children: ReactNode }): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const { onFocus } = useRowCursor(view.rows, frame);
  useShownView(view);
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: this only notes which row has the focus.
    <div ref={frame} className="row-list" data-order={inputs.order?.by} onFocus={onFocus}>
      <VirtualRows
        label={view.title}
        rows={view.rows}
        tree={view.tree}
        inputs={inputs}
        onToggleFold={onToggleFold}
        classNames={CLASS_NAMES}
      >
        {children}
      </VirtualRows>
    </div>
  );
}
