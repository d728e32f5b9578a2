import { type ReactNode, type SubmitEvent, useState } from 'react';
import { addTodos } from '../actions/todo-actions.ts';
import { LIMITS, lengthFault, storable } from '../plan/limits.ts';
import { editableLists, listName } from '../plan/plan.ts';
import { usePlan, useSession } from '../session/use-session.ts';
import { hrefOfList, navigate } from '../shell/route.ts';
import { Screen, ScreenBody } from '../shell/screen.tsx';
import { Button } from '../ui/button.tsx';
import { SelectField, TextAreaField, TextField } from '../ui/forms/field.tsx';

/** Offers what another app has shared as a todo. Any page can link here, so nothing is added without a press. */
export function ShareScreen({ text }: { text: string }): ReactNode {
  const [session, plan] = [useSession(), usePlan()];
  const [first = '', ...rest] = text.split('\n');
  const [title, setTitle] = useState(first);
  const [notes, setNotes] = useState(rest.join('\n'));
  const [chosen, setChosen] = useState('');
  const lists = editableLists(plan).filter(({ archived }) => !archived);
  const listId = lists.find(({ id }) => id === chosen)?.id ?? null;
  const [titleFault, notesFault] = [lengthFault(title, LIMITS.title), lengthFault(notes, LIMITS.description)];

  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    if (!storable(title) || titleFault || notesFault) return;
    const todo = { title: storable(title), description: storable(notes) || null, listId };
    addTodos(session, [todo], () => `Added to ${listName(plan, listId)}`);
    navigate(hrefOfList(listId), { replace: true });
  };

  return (
    <Screen title="Add a todo">
      <ScreenBody>
        <form className="stack" onSubmit={submit}>
          <TextField
            label="Title"
            required
            dir="auto"
            value={title}
            fault={titleFault}
            onChange={({ target }) => setTitle(target.value)}
          />
          <TextAreaField
            label="Notes"
            rows={5}
            dir="auto"
            value={notes}
            fault={notesFault}
            onChange={({ target }) => setNotes(target.value)}
          />
          <SelectField label="List" value={listId ?? ''} onChange={({ target }) => setChosen(target.value)}>
            <option value="">Inbox</option>
            {lists.map(({ id, name }) => (
              <option key={id} value={id}>
                {name}
              </option>
            ))}
          </SelectField>
          <div className="cluster">
            <Button type="submit" variant="primary">
              Add
            </Button>
            <Button onPress={() => navigate('#/today', { replace: true })}>Cancel</Button>
          </div>
        </form>
      </ScreenBody>
    </Screen>
  );
}
