import { useDraggable } from '@dnd-kit/core';
import {
  ArrowDown,
  ArrowLeft,
  ArrowRight,
  ArrowUp,
  ChevronDown,
  ChevronRight,
  Ellipsis,
  Pencil,
  Plus,
  Trash2,
} from 'lucide-react';
import { type FocusEvent, type KeyboardEvent, type ReactNode, useLayoutEffect, useRef } from 'react';
import { NO_SECTION } from '../dragging/drop-target.ts';
import { canEditIn, type Section } from '../plan/plan.ts';
import { useWorkspace } from '../rows/workspace.ts';
import { usePlan } from '../session/use-session.ts';
import { useObserved } from '../state/use-observed.ts';
import { IconButton } from '../ui/button.tsx';
import { counted } from '../ui/counted.ts';
import { Menu, MenuItem } from '../ui/overlays/menu.tsx';
import type { SectionRow, Tree } from '../views/rows.ts';
import { editSectionName, removeSection, startAdding, stepSection } from './section-commands.ts';
import './section-heading.css';

const STEPS = {
  list: [
    { step: -1, key: 'ArrowUp', label: 'Move up', icon: ArrowUp },
    { step: 1, key: 'ArrowDown', label: 'Move down', icon: ArrowDown },
  ],
  board: [
    { step: -1, key: 'ArrowLeft', label: 'Move left', icon: ArrowLeft },
    { step: 1, key: 'ArrowRight', label: 'Move right', icon: ArrowRight },
  ],
} as const;

const stepsIn = ({ columns }: Tree): (typeof STEPS)[keyof typeof STEPS] => STEPS[columns ? 'board' : 'list'];

/** A section's heading in a list, or the top of its column on a board. An editor can drag it, or move it with Alt and an arrow. */
export function SectionHeading({ row, tree }: { row: SectionRow; tree: Tree }): ReactNode {
  const { section, sectionId, todos, isFolded } = row;
  const workspace = useWorkspace();
  const canEdit = canEditIn(usePlan(), tree.listId);
  const target = useObserved(workspace.drag)?.target;
  const sectionDrag = useObserved(workspace.sectionDrag);
  const { setNodeRef, listeners } = useDraggable({ id: row.key, disabled: !canEdit || !section });
  const name = section?.name ?? NO_SECTION;
  const isDragged = sectionDrag?.id === sectionId;
  const isOver =
    (target?.kind === 'section' && target.sectionId === sectionId) ||
    (section !== null && sectionDrag?.overId === sectionId && !isDragged);

  // React moves a heading's element when the order changes, and then restores the focus without scrolling to it.
  const focused = useRef<HTMLElement | null>(null);
  const index = tree.sections.indexOf(row);
  // biome-ignore lint/correctness/useExhaustiveDependencies: a new place is the reason to scroll.
  useLayoutEffect(() => {
    if (focused.current?.matches(':focus-visible'))
      focused.current.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }, [index]);
  const onFocus = ({ target: element }: FocusEvent<HTMLElement>): void => {
    focused.current = element;
    workspace.cursor.set(null);
    workspace.focusedSection.set(sectionId);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = stepsIn(tree).find(({ key }) => key === event.key)?.step;
    if (!event.altKey || !step || !section || !canEdit) return;
    event.preventDefault();
    event.stopPropagation();
    stepSection(workspace, section.id, step);
  };

  const title = (
    <>
      <bdi className="truncated">{name}</bdi>
      <span className="section-count" aria-hidden>
        {todos.length.toLocaleString()}
      </span>
      <span className="visually-hidden"> {counted(todos.length, 'todo')}</span>
    </>
  );
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the keys and the focus come from the buttons inside.
    <div
      className="section-heading"
      data-over={isOver}
      data-dragged={isDragged}
      onKeyDownCapture={onKeyDown}
      onFocus={onFocus}
    >
      <h2 ref={setNodeRef} {...listeners}>
        {tree.columns ? (
          <span>{title}</span>
        ) : (
          <button type="button" aria-expanded={!isFolded} onClick={() => workspace.setCollapsed(row.key, !isFolded)}>
            {isFolded ? <ChevronRight /> : <ChevronDown />}
            {title}
          </button>
        )}
      </h2>
      {canEdit && (
        // React Aria's button would take the focus back from the add box.
        <button
          type="button"
          className="todo-button"
          aria-label={section ? `Add to ${name}` : 'Add with no section'}
          onClick={() => startAdding(workspace, sectionId)}
        >
          <Plus />
        </button>
      )}
      {canEdit && section && <SectionMenu section={section} tree={tree} index={index} />}
    </div>
  );
}

function SectionMenu({ section, tree, index }: { section: Section; tree: Tree; index: number }): ReactNode {
  const workspace = useWorkspace();
  return (
    <Menu trigger={<IconButton icon={Ellipsis} label={`Options for ${section.name}`} />}>
      <MenuItem icon={Pencil} onAction={() => editSectionName(workspace, section)}>
        Rename section
      </MenuItem>
      {stepsIn(tree)
        .filter(({ step }) => tree.sections[index + step]?.section)
        .map(({ step, label, icon }) => (
          <MenuItem key={label} icon={icon} onAction={() => stepSection(workspace, section.id, step)}>
            {label}
          </MenuItem>
        ))}
      <MenuItem icon={Trash2} isDangerous onAction={() => removeSection(workspace, section)}>
        Delete section
      </MenuItem>
    </Menu>
  );
}
