import type { SavedFilter } from '../plan/plan.ts';
import type { Session } from '../session/session.ts';
import { newId } from '../state/ids.ts';
import { perform } from './perform.ts';

/** Changes `stored` or, without it, makes a filter. Returns the filter's id. */
export function saveFilter(
  session: Session,
  stored: SavedFilter | undefined,
  { name, query }: Omit<SavedFilter, 'id'>,
): string {
  if (!stored) {
    const filter = { id: newId(), name, query };
    perform(session, [{ kind: 'createFilter', filter }]);
    return filter.id;
  }
  const patch = { ...(name !== stored.name && { name }), ...(query !== stored.query && { query }) };
  if (Object.keys(patch).length > 0) perform(session, [{ kind: 'updateFilter', filter: stored, patch }]);
  return stored.id;
}

export function deleteFilter(session: Session, filter: SavedFilter): void {
  perform(session, [{ kind: 'deleteFilter', filter }], `Deleted the filter “${filter.name}”`);
}
