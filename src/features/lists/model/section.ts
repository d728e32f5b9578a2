import { DomainError } from '../../../core/errors.ts';
import type { FieldChange } from '../../feed/model/event.ts';

/** The limit for one list. */
export const MAX_SECTIONS = 100;

/** A heading in a list, and a column of its board. */
export interface Section {
  readonly id: string;
  readonly name: string;
}

export interface SectionDraft {
  readonly id?: string | null;
  readonly name: string;
}

export function noSuchSection(id: string, index?: number): DomainError {
  return new DomainError('NOT_FOUND', `There is no section ${id}.`, { id, index });
}

/** Throws if a list cannot have `count` sections. */
export function assertSectionsFit(count: number): void {
  if (count > MAX_SECTIONS)
    throw new DomainError('LIMIT_EXCEEDED', `A list may have ${MAX_SECTIONS} sections at most.`);
}

/** Describes a section's change for an event. `from` is null for a new section, and `to` for a deleted one. */
export function sectionChange(from: string | null, to: string | null): FieldChange {
  return { field: 'section', from, to };
}

/** Describes a move between two indexes for an event, which counts places from 1. */
export function sectionMove({ name }: Section, from: number, to: number): FieldChange[] {
  return [sectionChange(name, name), { field: 'sectionPosition', from: String(from + 1), to: String(to + 1) }];
}
