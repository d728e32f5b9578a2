import type { List } from '../plan/plan.ts';

export const ROLE_NAMES: Readonly<Record<List['role'], string>> = {
  OWNER: 'Owner',
  EDITOR: 'Can edit',
  VIEWER: 'Can view',
};

export const MOST_MEMBERS = 20;

/** The numbers of people that a new link can be for. There are none if the list is full. */
export function linkSizes({ members }: Pick<List, 'members'>): number[] {
  return Array.from({ length: MOST_MEMBERS - members.length }, (_, index) => index + 1);
}
