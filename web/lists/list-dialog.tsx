import { type ReactNode, type SubmitEvent, useState } from 'react';
import { changeList, createList } from '../actions/list-actions.ts';
import { LIMITS, lengthFault, storable } from '../plan/limits.ts';
import type { List } from '../plan/plan.ts';
import { useSession } from '../session/use-session.ts';
import { hrefOfList, navigate } from '../shell/route.ts';
import { Button } from '../ui/button.tsx';
import { TextField } from '../ui/forms/field.tsx';
import { Dialog, DialogButtons } from '../ui/overlays/dialog.tsx';
import { showModal } from '../ui/overlays/modals.tsx';
import './list-dialog.css';

/** These are stored with a list, and other clients show them too. So they are values, and not design tokens. */
const COLORS = {
  Grey: null,
  Red: '#e5484d',
  Orange: '#f0802b',
  Yellow: '#e2b203',
  Green: '#30a46c',
  Teal: '#12a5a0',
  Blue: '#3b82f6',
  Purple: '#8e5fd9',
  Pink: '#dd54a5',
};

/** Edits a list's name and colour or, without a list, makes one. */
export function openListDialog(list?: List): void {
  void showModal((close) => <ListDialog list={list} onClose={() => close()} />);
}

function ListDialog({ list, onClose }: { list: List | undefined; onClose(): void }): ReactNode {
  const session = useSession();
  const [name, setName] = useState(list?.name ?? '');
  const [color, setColor] = useState(list?.color ?? null);
  const fault = lengthFault(name, LIMITS.listName);
  const isKnown = Object.values<string | null>(COLORS).includes(list?.color ?? null);

  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    if (fault || !storable(name)) return;
    if (list) changeList(session, list, { name: storable(name), color });
    else navigate(hrefOfList(createList(session, { name: storable(name), color }).id));
    onClose();
  };

  return (
    <Dialog title={list ? 'Edit list' : 'New list'} placement="top" onClose={onClose}>
      <form className="stack" onSubmit={submit}>
        <TextField
          label="Name"
          autoFocus
          required
          autoComplete="off"
          value={name}
          fault={fault}
          onChange={({ target }) => setName(target.value)}
        />
        <fieldset className="swatches">
          <legend>Colour</legend>
          {Object.entries({ ...COLORS, ...(!isKnown && { 'Its present colour': list?.color ?? null }) }).map(
            ([label, value]) => (
              <input
                key={label}
                type="radio"
                name="color"
                aria-label={label}
                title={label}
                style={{ '--color': value ?? undefined }}
                checked={value === color}
                onChange={() => setColor(value)}
              />
            ),
          )}
        </fieldset>
        <DialogButtons>
          <Button type="submit" variant="primary">
            {list ? 'Save' : 'Create list'}
          </Button>
        </DialogButtons>
      </form>
    </Dialog>
  );
}
