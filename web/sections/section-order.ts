import type { Section } from '../plan/plan.ts';

/**
 * Returns the section after which one must go to take the place at `index`, or null for the first place.
 * It returns undefined if the section is there already, or if there is no such place.
 */
export function predecessorAt(sections: readonly Section[], id: string, index: number): string | null | undefined {
  if (!sections[index] || sections[index].id === id) return undefined;
  return sections.filter((section) => section.id !== id)[index - 1]?.id ?? null;
}
