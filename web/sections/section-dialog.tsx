import { type ReactNode, type SubmitEvent, useState } from 'react';
import { LIMITS, lengthFault, storable } from '../plan/limits.ts';
import { Button } from '../ui/button.tsx';
import { TextField } from '../ui/forms/field.tsx';
import { Dialog, DialogButtons } from '../ui/overlays/dialog.tsx';
import { showModal } from '../ui/overlays/modals.tsx';

/** Asks for a new section's name, or for another in place of `present`. Resolves with null if the user cancels. */
export function askSectionName(present?: string): Promise<string | null> {
  return showModal<string>((close) => <SectionDialog present={present} onClose={close} />);
}

function SectionDialog({ present, onClose }: { present: string | undefined; onClose(name?: string): void }): ReactNode {
  const [name, setName] = useState(present ?? '');
  const fault = lengthFault(name, LIMITS.sectionName);
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    if (!fault && storable(name)) onClose(storable(name));
  };
  return (
    <Dialog title={present ? 'Rename section' : 'New section'} placement="top" onClose={() => onClose()}>
      <form className="stack" onSubmit={submit}>
        <TextField
          label="Name"
          autoFocus
          required
          autoComplete="off"
          dir="auto"
          value={name}
          fault={fault}
          onChange={({ target }) => setName(target.value)}
        />
        <DialogButtons>
          <Button type="submit" variant="primary">
            {present ? 'Save' : 'Add section'}
          </Button>
        </DialogButtons>
      </form>
    </Dialog>
  );
}
