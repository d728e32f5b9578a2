import { Check } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { addDays, clockAt, instantOf } from '../../dates/calendar.ts';
import type { Patch } from '../../plan/patch.ts';
import type { Todo } from '../../plan/plan.ts';
import { useNow } from '../../session/use-now.ts';
import { useMe } from '../../session/use-session.ts';
import { Button } from '../../ui/button.tsx';
import { SelectField, TextField } from '../../ui/forms/field.tsx';
import { SaveForm } from '../../ui/forms/save-form.tsx';
import { Dialog } from '../../ui/overlays/dialog.tsx';
import { showModal } from '../../ui/overlays/modals.tsx';
import { DeliveryNote } from './delivery-note.tsx';
import {
  ALL_DAY_TIME,
  type LeadUnit,
  leadFault,
  leadInWords,
  momentFault,
  splitLead,
  UNIT_MINUTES,
  usualLeads,
} from './reminder.ts';
import '../../ui/overlays/menu.css';
import './reminder-dialog.css';

/** Resolves with null if the user cancels, or keeps the reminder as it is. */
export function pickReminder(todo: Todo): Promise<Patch | null> {
  return showModal<Patch>((close) => <ReminderDialog todo={todo} onClose={close} />);
}

interface Props {
  readonly todo: Todo;
  onClose(patch?: Patch): void;
}

const NO_REMINDER: Patch = { remindAt: null, remindBefore: null };

function ReminderDialog({ todo, onClose }: Props): ReactNode {
  const [step, setStep] = useState<'usual' | 'lead' | 'moment'>(todo.dueDate ? 'usual' : 'moment');
  const { remindBefore, remindAt } = todo;
  const hasTime = todo.dueTime !== null;
  const leads = [...new Set([...usualLeads(hasTime), remindBefore ?? 0])].sort((one, other) => one - other);
  const option = (label: string, onClick: () => void, isCurrent = false): ReactNode => (
    <button key={label} type="button" className="option" onClick={onClick}>
      {label}
      <span className="option-end">{isCurrent && <Check role="img" aria-label="chosen" />}</span>
    </button>
  );
  return (
    <Dialog title="Reminder" onClose={() => onClose()}>
      <DeliveryNote todo={todo} />
      {step === 'lead' && <LeadForm todo={todo} onClose={onClose} />}
      {step === 'moment' && <MomentForm todo={todo} onClose={onClose} />}
      {step === 'usual' && (
        <div className="reminder-options">
          {leads.map((lead) =>
            option(leadInWords(lead, hasTime), () => onClose(leadPatch(todo, lead)), lead === remindBefore),
          )}
          {option('Another time before…', () => setStep('lead'))}
          {option('At a day and time…', () => setStep('moment'), remindAt !== null && remindBefore === null)}
          {(remindAt || remindBefore !== null) && option('No reminder', () => onClose(NO_REMINDER))}
        </div>
      )}
    </Dialog>
  );
}

function leadPatch(todo: Todo, remindBefore: number): Patch | undefined {
  return remindBefore === todo.remindBefore ? undefined : { remindBefore };
}

function LeadForm({ todo, onClose }: Props): ReactNode {
  const initial = splitLead(todo.remindBefore || (todo.dueTime ? 30 : 3 * UNIT_MINUTES.day));
  const [amount, setAmount] = useState(String(initial.amount));
  const [unit, setUnit] = useState(initial.unit);
  const minutes = Number(amount) * UNIT_MINUTES[unit];
  const fault = leadFault(amount, unit);
  return (
    <SaveForm fault={fault} onSave={() => fault || onClose(leadPatch(todo, minutes))}>
      <div className="field-pair">
        <TextField
          label="How long before"
          inputMode="numeric"
          autoFocus
          value={amount}
          onChange={({ target }) => setAmount(target.value.trim())}
        />
        <SelectField label="Unit" value={unit} onChange={({ target }) => setUnit(target.value as LeadUnit)}>
          {Object.keys(UNIT_MINUTES)
            .toReversed()
            .map((each) => (
              <option key={each} value={each}>
                {each}s
              </option>
            ))}
        </SelectField>
      </div>
      {!fault && <p className="muted small">{leadInWords(minutes, !!todo.dueTime)}</p>}
    </SaveForm>
  );
}

function MomentForm({ todo, onClose }: Props): ReactNode {
  const { timeZone } = useMe();
  const tomorrow = addDays(useNow().day, 1);
  const current = todo.remindAt ? clockAt(Date.parse(todo.remindAt), timeZone) : null;
  const [day, setDay] = useState(current?.day ?? tomorrow);
  const [time, setTime] = useState(current?.time.slice(0, 5) ?? ALL_DAY_TIME);
  const [fault, setFault] = useState<string | null>(null);
  const save = (): void => {
    const isSame = todo.remindBefore === null && day === current?.day && time === current.time.slice(0, 5);
    const found = isSame ? null : momentFault(day, time, timeZone, Date.now());
    setFault(found);
    if (!found) onClose(isSame ? undefined : { remindAt: instantOf({ day, time }, timeZone), remindBefore: null });
  };
  return (
    <SaveForm
      fault={fault}
      otherButton={current && <Button onPress={() => onClose(NO_REMINDER)}>No reminder</Button>}
      onSave={save}
    >
      <div className="field-pair">
        <TextField
          label="Day"
          type="date"
          max="9999-12-31"
          autoFocus={todo.dueDate !== null}
          value={day}
          onChange={({ target }) => setDay(target.value)}
        />
        <TextField label="Time" type="time" value={time} onChange={({ target }) => setTime(target.value)} />
      </div>
      {!todo.dueDate && (
        <p className="muted small">A todo with a date can also remind you some time before it is due.</p>
      )}
    </SaveForm>
  );
}
