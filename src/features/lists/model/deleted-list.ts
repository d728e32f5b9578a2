import type { Instant } from '../../../core/values.ts';
import type { GuestRole } from '../../feed/model/audience.ts';
import type { TodoList } from './list.ts';
import { MAX_LISTS } from './list.ts';
import type { Placement } from './list-order.ts';

/** How long a deleted list, or a todo in the trash, can be restored. */
export const TRASH_DAYS = 30;
/** How many deleted lists are kept for one owner. It is enough to undo the deletion of every list that a user has. */
export const MAX_DELETED_LISTS = MAX_LISTS;

/** A list as it was when its owner deleted it. */
export interface DeletedList extends Omit<TodoList, 'role' | 'restoredAt' | 'sectionCount'> {
  readonly deletedAt: Instant;
}

/** A guest that a list had when it was deleted. */
export interface FormerGuest extends Placement {
  readonly userId: string;
  readonly role: GuestRole;
  readonly joinedAt: Instant;
}
