import { type ReactNode, useState } from 'react';
import { type Due, dayFault } from '../dates/calendar.ts';
import type { NewDue } from '../dates/rescheduling.ts';
import { useNow } from '../session/use-now.ts';
import { Button } from '../ui/button.tsx';
import { TextField } from '../ui/forms/field.tsx';
import { SaveForm } from '../ui/forms/save-form.tsx';
import { Dialog } from '../ui/overlays/dialog.tsx';
import { showModal } from '../ui/overlays/modals.tsx';
import { DayShortcuts } from './day-shortcuts.tsx';
import './due-picker.css';

/** Resolves with null if the user cancels. The result has a `time` only if the user changed it. */
export function pickDue(current: Due | null): Promise<NewDue | null> {
  return showModal<NewDue>((close) => <DuePicker current={current} onClose={close} />);
}

function DuePicker({ current, onClose }: { current: Due | null; onClose(due?: NewDue): void }): ReactNode {
  const today = useNow().day;
  const currentTime = current?.time?.slice(0, 5) ?? '';
  const [day, setDay] = useState(current?.day ?? '');
  const [time, setTime] = useState(currentTime);
  const [fault, setFault] = useState<string | null>(null);
  const finish = (chosen: string | null): void =>
    onClose(time === currentTime ? { day: chosen } : { day: chosen, time: time || null });

  const save = (form: HTMLFormElement): void => {
    // A half-typed date or time has an empty value, which must not be taken as "none".
    const [dayField, timeField] = form.querySelectorAll('input');
    const chosen = day || (dayField?.validity.badInput ? '?' : time && today);
    const found = timeField?.validity.badInput ? 'Enter a whole time, or clear it.' : chosen ? dayFault(chosen) : null;
    setFault(found);
    if (found) return;
    // With several todos the fields start empty, and saving them untouched must not remove every date.
    if (chosen || current) finish(chosen || null);
    else onClose();
  };

  return (
    <Dialog title="Due" onClose={() => onClose()}>
      <DayShortcuts today={today} noDay="No date" onPick={finish} />
      <SaveForm
        fault={fault}
        otherButton={time && <Button onPress={() => setTime('')}>Clear the time</Button>}
        onSave={save}
      >
        <div className="due-fields">
          <TextField
            label="Date"
            type="date"
            max="9999-12-31"
            value={day}
            onChange={({ target }) => setDay(target.value)}
          />
          <TextField label="Time" type="time" value={time} onChange={({ target }) => setTime(target.value)} />
        </div>
      </SaveForm>
    </Dialog>
  );
}
