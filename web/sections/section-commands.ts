import { flushSync } from 'react-dom';
import { createSection, deleteSection, moveSection, renameSection } from '../actions/section-actions.ts';
import type { SectionDrag } from '../dragging/drop-target.ts';
import type { List, Section } from '../plan/plan.ts';
import type { Workspace } from '../rows/workspace.ts';
import { askSectionName } from './section-dialog.tsx';
import { predecessorAt } from './section-order.ts';

// Each function acts on the list that is on the screen, as it is at that moment.

function shownList({ session, tree }: Workspace): List | undefined {
  return session.store.plan.get().lists.get(tree?.listId ?? '');
}

export async function addSection(workspace: Workspace): Promise<void> {
  const name = await askSectionName();
  const list = shownList(workspace);
  const section = name && list && createSection(workspace.session, list, name);
  if (section) workspace.revealed.set(section.id);
}

export async function editSectionName(workspace: Workspace, section: Section): Promise<void> {
  const name = await askSectionName(section.name);
  const list = shownList(workspace);
  if (name && list) renameSection(workspace.session, list, section, name);
}

export function removeSection(workspace: Workspace, section: Section): void {
  const list = shownList(workspace);
  if (!list) return;
  // The heading has the focus, and takes it away. So the focus passes to the section's first todo, or to the list's.
  const first = workspace.tree?.sections.find(({ sectionId }) => sectionId === section.id)?.todos[0];
  const next = first ?? workspace.shownTodos[0];
  deleteSection(workspace.session, list, section);
  if (next) workspace.cursor.set({ id: next.id, takesFocus: true });
}

export function stepSection(workspace: Workspace, id: string, step: 1 | -1): void {
  const index = shownList(workspace)?.sections.findIndex((section) => section.id === id) ?? -1;
  if (index >= 0) placeSection(workspace, id, index + step);
}

export function dropSection(workspace: Workspace, { id, overId }: SectionDrag): void {
  placeSection(workspace, id, shownList(workspace)?.sections.findIndex((section) => section.id === overId) ?? -1);
}

function placeSection(workspace: Workspace, id: string, index: number): void {
  const list = shownList(workspace);
  const section = list?.sections.find((each) => each.id === id);
  const afterId = list && predecessorAt(list.sections, id, index);
  if (list && section && afterId !== undefined) moveSection(workspace.session, list, section, afterId);
}

/** Points the add box at a section, and gives it the focus. */
export function startAdding(workspace: Workspace, sectionId: string | null): void {
  // The selection's bar stands where the add box does. A phone shows its keyboard only if the focus moves during the tap.
  flushSync(() => {
    workspace.selection.set(null);
    workspace.addingTo.set(sectionId);
  });
  document.getElementById('new-todo')?.focus();
}
