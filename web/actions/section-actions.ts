import { LIMITS } from '../plan/limits.ts';
import type { List, Section } from '../plan/plan.ts';
import type { Session } from '../session/session.ts';
import { newId } from '../state/ids.ts';
import { showToast } from '../ui/overlays/toasts.tsx';
import { perform } from './perform.ts';

/** Adds a last section. Returns null, and says why, if the list is full. */
export function createSection(session: Session, list: List, name: string): Section | null {
  if (list.sections.length >= LIMITS.sections) {
    showToast(`A list can have ${LIMITS.sections} sections at most.`);
    return null;
  }
  const section = { id: newId(), name };
  perform(session, [{ kind: 'createSection', listId: list.id, section }]);
  return section;
}

export function renameSection(session: Session, list: List, { id, name: oldName }: Section, name: string): void {
  if (name !== oldName) perform(session, [{ kind: 'renameSection', listId: list.id, section: { id, name } }]);
}

/** Puts a section just after another, or first if `afterId` is null. */
export function moveSection(session: Session, list: List, section: Section, afterId: string | null): void {
  perform(session, [{ kind: 'moveSection', listId: list.id, section, afterId }]);
}

export function deleteSection(session: Session, list: List, section: Section): void {
  const hasTodos = [...session.store.plan.get().todos.values()].some(({ sectionId }) => sectionId === section.id);
  const message = `Deleted the section “${section.name}”${hasTodos ? '. Its todos stay in the list.' : ''}`;
  perform(session, [{ kind: 'deleteSection', listId: list.id, section }], message);
}
