import type { ListRole } from '../lists/model/access.ts';

/** The limit for one list, including its owner. */
export const MAX_MEMBERS = 20;

/** All that the members of a list can see of each other. */
export interface Member {
  readonly userId: string;
  readonly name: string;
  readonly email: string;
  readonly role: ListRole;
  readonly bot: boolean;
}
