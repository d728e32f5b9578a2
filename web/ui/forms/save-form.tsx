import type { ReactNode, SubmitEvent } from 'react';
import { Button } from '../button.tsx';
import { DialogButtons } from '../overlays/dialog.tsx';
import { TextFault } from './text-fault.tsx';

interface Props {
  /** What is wrong with the fields. */
  readonly fault: string | null;
  /** Stands before the Save button. */
  readonly otherButton?: ReactNode;
  readonly children: ReactNode;
  onSave(form: HTMLFormElement): void;
}

/** A dialog's form that checks its own fields, and needs no server. `Form` is the one that waits for a reply. */
export function SaveForm({ fault, otherButton, children, onSave }: Props): ReactNode {
  const submit = (event: SubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    onSave(event.currentTarget);
  };
  return (
    <form className="stack" noValidate onSubmit={submit}>
      {children}
      <TextFault fault={fault} />
      <DialogButtons>
        {otherButton}
        <Button type="submit" variant="primary">
          Save
        </Button>
      </DialogButtons>
    </form>
  );
}
