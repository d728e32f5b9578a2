import { ChevronDown, Inbox, ListFilter } from 'lucide-react';
import type { ReactNode } from 'react';
import { listsInOrder } from '../plan/plan.ts';
import { usePlan } from '../session/use-session.ts';
import { Button } from '../ui/button.tsx';
import { ListDot } from '../ui/marks.tsx';
import { pick } from '../ui/overlays/picker.tsx';
import { INBOX } from './logbook-rows.ts';

/** Narrows the logbook to one list. `only` is as `logbookRows` takes it. */
export function LogbookFilter({ only, onChange }: { only: string; onChange(only: string): void }): ReactNode {
  const options = [
    { value: '', label: 'All lists', icon: <ListFilter /> },
    { value: INBOX, label: 'Inbox', icon: <Inbox /> },
    ...listsInOrder(usePlan()).map(({ id, name, color, archived }) => ({
      value: id,
      label: name,
      icon: <ListDot color={color} />,
      detail: archived && 'Archived',
    })),
  ].map((option) => ({ ...option, isCurrent: option.value === only }));
  const current = options.find(({ isCurrent }) => isCurrent);
  const ask = async (): Promise<void> => {
    const picked = await pick({ title: 'Show what was completed in', options });
    if (picked) onChange(picked.value);
  };
  return (
    <div className="column logbook-filter">
      <Button variant="chip" onPress={ask}>
        {current?.icon}
        <span className="truncated">{current?.label}</span>
        <ChevronDown />
      </Button>
    </div>
  );
}
