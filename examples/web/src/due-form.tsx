import { type ReactNode, type SubmitEvent, useState } from 'react';
import type { Patch } from './edits.ts';
import type { TodoFragment as Todo } from './generated/graphql.ts';
import { OWN_ZONE, REPEATS } from './schedule.ts';

interface Props {
  todo: Todo;
  onSave(patch: Patch): void;
}

export function DueForm({ todo, onSave }: Props): ReactNode {
  // As they were when the form opened: a field that is left alone must not undo an edit from elsewhere.
  const [was] = useState({
    day: todo.dueDate ?? '',
    time: todo.dueTime?.slice(0, 5) ?? '',
    rule: todo.recurrence?.rule ?? '',
  });
  const [{ day, time, rule }, setFields] = useState(was);
  const set = (name: keyof typeof was, value: string): void => setFields({ day, time, rule, [name]: value });
  const zone = todo.timeZone ?? OWN_ZONE;

  function save(event: SubmitEvent): void {
    event.preventDefault();
    const patch: Patch = day === was.day ? {} : { dueDate: day || null };
    if (day && time !== was.time) Object.assign(patch, { dueTime: time || null, timeZone: time ? zone : null });
    if (day && rule !== was.rule) patch.recurrence = rule ? { rule } : null;
    onSave(patch);
  }

  return (
    <form className="fields" onSubmit={save}>
      <label>
        Due
        <input type="date" max="9999-12-31" value={day} onChange={(event) => set('day', event.target.value)} />
      </label>
      <label>
        {zone === OWN_ZONE ? 'Time' : `Time in ${zone}`}
        <input type="time" disabled={!day} value={time} onChange={(event) => set('time', event.target.value)} />
      </label>
      {!todo.parentId && (
        <label>
          Repeat
          <select disabled={!day} value={rule} onChange={(event) => set('rule', event.target.value)}>
            {Object.entries({ ...(was.rule && { [was.rule]: was.rule }), '': 'Never', ...REPEATS }).map(
              ([value, name]) => (
                <option key={value} value={value}>
                  {name}
                </option>
              ),
            )}
          </select>
        </label>
      )}
      <button type="submit" className="primary">
        Save
      </button>
    </form>
  );
}
