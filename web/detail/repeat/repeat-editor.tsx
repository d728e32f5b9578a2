import { type ChangeEvent, type ReactNode, useState } from 'react';
import { ToggleButton } from 'react-aria-components';
import { Button } from '../../ui/button.tsx';
import { CheckField, SelectField, TextField } from '../../ui/forms/field.tsx';
import { SaveForm } from '../../ui/forms/save-form.tsx';
import { Dialog } from '../../ui/overlays/dialog.tsx';
import { Callout } from '../../ui/page.tsx';
import { formFault, formOf, type RepeatForm, recurrenceOf } from './repeat-form.ts';
import { ordinal, repeatInWords, weekdayName } from './repeat-words.ts';
import { type Recurrence, UNITS, WEEK } from './rule.ts';
import './repeat-editor.css';

interface Props {
  readonly current: Recurrence | null;
  /** The day on which the todo is due. */
  readonly day: string;
  readonly today: string;
  onClose(recurrence?: Recurrence): void;
}

interface FieldsProps {
  readonly form: RepeatForm;
  change(fields: Partial<RepeatForm>): void;
}

export function RepeatEditor({ current, day, today, onClose }: Props): ReactNode {
  const [form, setForm] = useState(() => formOf(current, day));
  const [isSubmitted, setIsSubmitted] = useState(false);
  const change = (fields: Partial<RepeatForm>): void => setForm({ ...form, ...fields });
  const fault = formFault(form, day);
  const save = (): void => {
    setIsSubmitted(true);
    if (!fault) onClose(recurrenceOf(form));
  };
  return (
    <Dialog title="Custom repeat" placement="top" onClose={() => onClose()}>
      <SaveForm fault={isSubmitted ? fault : null} onSave={save}>
        <div className="field-pair">
          <TextField label="Every" inputMode="numeric" {...bound({ form, change }, 'interval')} />
          <SelectField
            label="Unit"
            value={form.frequency}
            onChange={({ target }) => change({ frequency: target.value, otherDays: null })}
          >
            {optionsOf(
              Object.entries(UNITS).map(([value, unit]) => [value, form.interval === '1' ? unit : `${unit}s`]),
            )}
          </SelectField>
        </div>
        <DayFields form={form} change={change} />
        <EndFields form={form} change={change} />
        <CheckField
          label="Count from the day on which it is done"
          checked={form.from === 'COMPLETION'}
          onChange={({ target }) => change({ from: target.checked ? 'COMPLETION' : 'DUE_DATE' })}
        />
        {!fault && (
          <div role="status">
            <Callout>{repeatInWords(recurrenceOf(form), today)}</Callout>
          </div>
        )}
      </SaveForm>
    </Dialog>
  );
}

const DAYS_OF_MONTH = [...Array.from({ length: 31 }, (_, index) => index + 1), -1];

function DayFields(props: FieldsProps): ReactNode {
  const { form, change } = props;
  if (form.otherDays) {
    return (
      <div className="cluster">
        <p className="muted small">This repeat has its own way of choosing days, which is kept.</p>
        <Button variant="chip" onPress={() => change({ otherDays: null })}>
          Choose the days anew
        </Button>
      </div>
    );
  }
  if (form.frequency === 'WEEKLY') return <Weekdays {...props} />;
  if (form.frequency !== 'MONTHLY') return null;
  const numbered = (numbers: number[]): ReactNode => optionsOf(numbers.map((each) => [String(each), ordinal(each)]));
  return (
    <>
      <SelectField label="On" {...bound(props, 'monthlyBy')}>
        <option value="start">The same day each month</option>
        <option value="day">A chosen day of the month</option>
        <option value="weekday">A weekday of the month</option>
      </SelectField>
      {form.monthlyBy === 'day' && (
        <SelectField
          label="Day of the month"
          hint={Number(form.dayOfMonth) > 28 && 'A month without that day is skipped.'}
          {...bound(props, 'dayOfMonth')}
        >
          {numbered(DAYS_OF_MONTH)}
        </SelectField>
      )}
      {form.monthlyBy === 'weekday' && (
        <div className="field-pair">
          <SelectField label="Which" {...bound(props, 'nth')}>
            {numbered([1, 2, 3, 4, -1])}
          </SelectField>
          <SelectField label="Weekday" {...bound(props, 'nthWeekday')}>
            {optionsOf(WEEK.map((code) => [code, weekdayName(code)]))}
          </SelectField>
        </div>
      )}
    </>
  );
}

function Weekdays({ form: { weekdays }, change }: FieldsProps): ReactNode {
  return (
    <fieldset className="repeat-weekdays" aria-label="On these days">
      {WEEK.map((code) => (
        <ToggleButton
          key={code}
          isSelected={weekdays.includes(code)}
          onChange={(isOn) =>
            change({ weekdays: isOn ? [...weekdays, code] : weekdays.filter((each) => each !== code) })
          }
        >
          {weekdayName(code, 'short')}
        </ToggleButton>
      ))}
    </fieldset>
  );
}

function EndFields(props: FieldsProps): ReactNode {
  const { form, change } = props;
  return (
    <div className="field-pair">
      <SelectField label="Ends" {...bound(props, 'ends')}>
        <option value="never">Never</option>
        <option value="until">On a day</option>
        <option value="count">After some times</option>
      </SelectField>
      {form.ends === 'until' && (
        <TextField
          label="Last day"
          type="date"
          max="9999-12-31"
          value={form.until}
          onChange={({ target }) => change({ until: target.value, untilTime: '' })}
        />
      )}
      {form.ends === 'count' && <TextField label="Times" inputMode="numeric" {...bound(props, 'count')} />}
    </div>
  );
}

/** Ties a control to one text field of the form. */
function bound(
  { form, change }: FieldsProps,
  name: 'interval' | 'monthlyBy' | 'dayOfMonth' | 'nth' | 'nthWeekday' | 'ends' | 'count',
): { value: string; onChange(event: ChangeEvent<HTMLInputElement | HTMLSelectElement>): void } {
  return { value: form[name], onChange: ({ target }) => change({ [name]: target.value.trim() }) };
}

function optionsOf(options: readonly (readonly [value: string, label: string])[]): ReactNode {
  return options.map(([value, label]) => (
    <option key={value} value={value}>
      {label}
    </option>
  ));
}
