import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { listsInOrder, type Plan } from '../plan/plan.ts';
import { usePlan } from '../session/use-session.ts';
import { Button } from '../ui/button.tsx';
import { SelectField } from '../ui/forms/field.tsx';
import { scrollIntoView } from '../ui/forms/form.tsx';

export const SHOWN_ONCE = 'Copy it now. It is shown only this once.';

export function NewButton({ onPress, children }: { onPress: () => void; children: string }): ReactNode {
  return (
    <div className="form-button">
      <Button icon={Plus} onPress={onPress}>
        {children}
      </Button>
    </div>
  );
}

/** A frame for a secret that has just been made. */
export function Made({ children }: { children: ReactNode }): ReactNode {
  return (
    <div ref={scrollIntoView} className="new-token stack" role="status">
      {children}
    </div>
  );
}

/** A field named `listId`, which is empty for all lists. */
export function ListChoice({ label }: { label: string }): ReactNode {
  return (
    <SelectField label={label} name="listId">
      <option value="">All lists, and the inbox</option>
      {listsInOrder(usePlan()).map(({ id, name }) => (
        <option key={id} value={id}>
          {name}
        </option>
      ))}
    </SelectField>
  );
}

export function scopeInWords(plan: Plan, listId: string | null): string {
  return listId === null ? 'All lists' : (plan.lists.get(listId)?.name ?? 'A list that you no longer have');
}
