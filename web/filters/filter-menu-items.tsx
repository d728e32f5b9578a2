import { Pencil, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { deleteFilter } from '../actions/filter-actions.ts';
import type { SavedFilter } from '../plan/plan.ts';
import { useSession } from '../session/use-session.ts';
import { hrefOf, navigate } from '../shell/route.ts';
import { MenuItem } from '../ui/overlays/menu.tsx';

export function FilterMenuItems({ filter }: { filter: SavedFilter }): ReactNode {
  const session = useSession();
  const remove = (): void => {
    navigate('#/today');
    deleteFilter(session, filter);
  };
  return (
    <>
      <MenuItem icon={Pencil} onAction={() => navigate(hrefOf({ page: 'edit-filter', argument: filter.id }))}>
        Edit filter
      </MenuItem>
      <MenuItem icon={Trash2} isDangerous onAction={remove}>
        Delete filter
      </MenuItem>
    </>
  );
}
