import { type ReactNode, useState } from 'react';
import { dayFault } from '../dates/calendar.ts';
import { startFault } from '../dates/start-dates.ts';
import type { Todo } from '../plan/plan.ts';
import { useNow } from '../session/use-now.ts';
import { TextField } from '../ui/forms/field.tsx';
import { SaveForm } from '../ui/forms/save-form.tsx';
import { Dialog } from '../ui/overlays/dialog.tsx';
import { showModal } from '../ui/overlays/modals.tsx';
import { DayShortcuts } from './day-shortcuts.tsx';

interface NewStart {
  readonly day: string | null;
}

/** Accepts only a day on which all these todos can start. Resolves with null if the user cancels. */
export function pickStart(todos: readonly Todo[]): Promise<NewStart | null> {
  return showModal<NewStart>((close) => <StartPicker todos={todos} onClose={close} />);
}

function StartPicker({ todos, onClose }: { todos: readonly Todo[]; onClose(start?: NewStart): void }): ReactNode {
  const today = useNow().day;
  const current = todos.length === 1 ? todos[0]?.startDate : null;
  const [day, setDay] = useState(current ?? '');
  const [fault, setFault] = useState<string | null>(null);

  const save = (form: HTMLFormElement): void => {
    // A half-typed date has an empty value, which must not be taken as "none".
    const isTyped = day !== '' || form.querySelector('input')?.validity.badInput;
    const found = isTyped ? (dayFault(day) ?? startFault(todos, day, today)) : null;
    setFault(found);
    // With several todos the field starts empty, and saving it untouched must not remove every start date.
    if (!found) onClose(day || current ? { day: day || null } : undefined);
  };

  return (
    <Dialog title="Start" onClose={() => onClose()}>
      <DayShortcuts
        today={today}
        noDay="No start date"
        isAllowed={(each) => !startFault(todos, each, today)}
        onPick={(picked) => onClose({ day: picked })}
      />
      <SaveForm fault={fault} onSave={save}>
        <TextField
          label="Start date"
          hint="A todo stays out of the way until it starts."
          type="date"
          max="9999-12-31"
          value={day}
          onChange={({ target }) => setDay(target.value)}
        />
      </SaveForm>
    </Dialog>
  );
}
