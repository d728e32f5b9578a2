import { type Range, useVirtualizer } from '@tanstack/react-virtual';
import { Plus } from 'lucide-react';
import {
  type KeyboardEvent,
  type ReactNode,
  useCallback,
  useDeferredValue,
  useEffect,
  useLayoutEffect,
  useRef,
  useState,
} from 'react';
import { NO_SECTION, sectionOfTarget } from '../dragging/drop-target.ts';
import { canEditIn } from '../plan/plan.ts';
import type { RowsProps } from '../rows/row-list.tsx';
import { useRowCursor } from '../rows/use-row-cursor.ts';
import { useShownView } from '../rows/use-shown-view.ts';
import { rangeWith, VirtualRows } from '../rows/virtual-rows.tsx';
import { useWorkspace } from '../rows/workspace.ts';
import { addSection } from '../sections/section-commands.ts';
import { SectionHeading } from '../sections/section-heading.tsx';
import { currentRoute, openTodo } from '../shell/route.ts';
import { useMedia } from '../shell/use-media.ts';
import { useObserved } from '../state/use-observed.ts';
import { Button } from '../ui/button.tsx';
import type { Column, Tree } from '../views/rows.ts';
import { cardBeside, columnIndexOf } from './columns.ts';
import './board.css';

/** A column with the space beside it. On a phone, this leaves a glimpse of the next. */
const COLUMN_PX = 304;
const FIRST_COLUMNS = 2;
const CLASS_NAMES = ['board-cards', 'board-card-list'] as const;
const SIDEWAYS: Readonly<Record<string, 1 | -1>> = { ArrowLeft: -1, ArrowRight: 1 };
const NONE: readonly Column[] = [];

/** A list as columns. Each has a frame, at which a swipe can snap, but only those in view have anything in them. */
export function Board({ view, tree, inputs, onToggleFold }: RowsProps & { tree: Tree }): ReactNode {
  const { columns = NONE } = tree;
  const workspace = useWorkspace();
  const scroller = useRef<HTMLDivElement>(null);
  const { onFocus } = useRowCursor(view.rows, scroller);
  useShownView(view);
  const isPhone = !useMedia('(min-width: 48rem)');
  const drag = useObserved(workspace.drag);
  const sectionDrag = useObserved(workspace.sectionDrag);

  // The column with the focus, and one in which a finger holds something, must stay drawn when it scrolls out of view.
  const cursorIndex = columnIndexOf(columns, useObserved(workspace.cursor)?.id);
  const focusedSection = useObserved(workspace.focusedSection);
  const headingIndex = columnIndexOf(columns, sectionDrag?.id ?? focusedSection);
  const virtualizer = useVirtualizer({
    horizontal: true,
    count: columns.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => COLUMN_PX,
    rangeExtractor: useCallback(
      (range: Range) => rangeWith(range, cursorIndex, headingIndex),
      [cursorIndex, headingIndex],
    ),
    overscan: isPhone ? 1 : 0,
  });
  // A wide board has three times the cards of a list. Its first paint has two columns, and the rest follow at once.
  const mostDrawn = useDeferredValue(Number.POSITIVE_INFINITY, FIRST_COLUMNS);
  const drawn = new Set(
    virtualizer.getVirtualIndexes().filter((index, nth) => nth < mostDrawn || index === cursorIndex),
  );

  const show = useCallback((index: number): void => {
    scroller.current?.children[index]?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }, []);
  // biome-ignore lint/correctness/useExhaustiveDependencies: this is only for the first sight of the board.
  useLayoutEffect(() => {
    // A phone has room for one column, which should not be an empty "No section".
    if (isPhone && columns.length > 1 && columns[0]?.rows.length === 0) scroller.current?.scrollTo(COLUMN_PX, 0);
  }, []);
  const revealedIndex = columnIndexOf(columns, useObserved(workspace.revealed));
  const aimedAt = drag?.by === 'keyboard' ? sectionOfTarget(drag.target) : undefined;
  const followedIndex = drag ? columns.findIndex(({ heading }) => heading.sectionId === aimedAt) : revealedIndex;
  useEffect(() => {
    show(followedIndex);
    // A card is then revealed by its column.
    const isCard = workspace.rows.some(({ key }) => key === workspace.revealed.get());
    if (!isCard) workspace.revealed.set(null);
  }, [workspace, show, followedIndex]);

  // Where only one column fits, the add box stands under it, and so adds to it. The last frame is not a column.
  const fitsOneColumn = !useMedia('(min-width: 36rem)');
  const [frameInView, setFrameInView] = useState(0);
  const sectionInView = columns[Math.min(frameInView, columns.length - 1)]?.heading.sectionId ?? null;
  useEffect(() => {
    if (!fitsOneColumn) return;
    workspace.addingTo.set(sectionInView);
    return () => workspace.addingTo.set(null);
  }, [workspace, fitsOneColumn, sectionInView]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const step = SIDEWAYS[event.key];
    const id = event.target instanceof Element && event.target.closest<HTMLElement>('[data-todo]')?.dataset.todo;
    if (!step || !id || event.altKey || event.metaKey || event.ctrlKey) return;
    event.preventDefault();
    const nextId = cardBeside(columns, id, step);
    if (nextId) workspace.cursor.set({ id: nextId, takesFocus: true });
    if (nextId && currentRoute().todoId) openTodo(nextId);
  };

  const target = drag?.target;
  return (
    <section
      ref={scroller}
      className="board"
      aria-label={`${view.title}, as a board`}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: a board with no cards must still scroll by keyboard.
      tabIndex={0}
      style={{ '--column-width': `${COLUMN_PX}px` }}
      data-board
      data-dragging={drag?.by === 'pointer' || sectionDrag !== null}
      onFocus={onFocus}
      onKeyDown={onKeyDown}
      onScroll={({ currentTarget }) => setFrameInView(Math.round(currentTarget.scrollLeft / COLUMN_PX))}
    >
      {columns.map(({ heading, rows }, index) => (
        <div key={heading.key} className="board-frame" data-section={heading.sectionId ?? ''} data-rows>
          {drawn.has(index) && (
            <div className="board-column">
              <div className="board-heading" data-row={heading.key}>
                <SectionHeading row={heading} tree={tree} />
                {target?.kind === 'gap' && target.line.key === heading.key && (
                  <div className="drop-line" style={{ '--depth': 0, top: '100%' }} />
                )}
              </div>
              <VirtualRows
                label={heading.section?.name ?? NO_SECTION}
                rows={rows}
                tree={tree}
                inputs={inputs}
                onToggleFold={onToggleFold}
                classNames={CLASS_NAMES}
              />
            </div>
          )}
        </div>
      ))}
      {canEditIn(inputs.plan, tree.listId) && (
        <div className="board-frame board-end">
          <Button variant="quiet" icon={Plus} onPress={() => addSection(workspace)}>
            Add section
          </Button>
        </div>
      )}
    </section>
  );
}
