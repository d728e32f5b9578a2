import type { ReactNode, SubmitEvent } from 'react';
import { Button } from '../button.tsx';
import { Dialog, DialogButtons } from '../overlays/dialog.tsx';
import { showModal } from '../overlays/modals.tsx';
import { Callout } from '../page.tsx';
import { ActionButton } from './action-button.tsx';
import { useAction, type Wording } from './use-action.ts';
import './form.css';

/** Returns the value of the field with this name. A box that is not ticked gives an empty text. */
export type Fields = (name: string) => string;

interface Props {
  /** The label of the button that submits. */
  readonly action: string;
  readonly variant?: 'plain' | 'primary' | 'danger';
  readonly wording?: Wording;
  readonly onSubmit: (field: Fields, form: HTMLFormElement) => Promise<unknown>;
  /** Adds a Cancel button, and lays the buttons out as in a dialog. */
  readonly onCancel?: () => void;
  readonly children?: ReactNode;
}

/** A form that waits for the server. It avoids React's `action`, which would clear the fields after a refusal. */
export function Form({ action, variant = 'primary', wording, onSubmit, onCancel, children }: Props): ReactNode {
  const { run, isPending, fault } = useAction(wording);
  const submit = (event: SubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const form = event.currentTarget;
    const values = new FormData(form);
    void run(() => onSubmit((name) => String(values.get(name) ?? ''), form));
  };
  const button = (
    <ActionButton type="submit" variant={variant} isPending={isPending}>
      {action}
    </ActionButton>
  );
  return (
    <form className="stack form" onSubmit={submit}>
      {children}
      <Fault>{fault}</Fault>
      {onCancel ? (
        <DialogButtons>
          <Button onPress={onCancel}>Cancel</Button>
          {button}
        </DialogButtons>
      ) : (
        <div className="form-button">{button}</div>
      )}
    </form>
  );
}

/** A ref for something new that the user must see, although it may be below the edge of the screen. */
export function scrollIntoView(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}

export function Fault({ children }: { children: string | null }): ReactNode {
  return (
    children && (
      <div ref={scrollIntoView}>
        <Callout tone="danger">{children}</Callout>
      </div>
    )
  );
}

interface FormDialog<Result> extends Pick<Props, 'action' | 'variant' | 'wording'> {
  readonly title: string;
  readonly body: ReactNode;
  readonly onSubmit: (field: Fields) => Promise<Result>;
}

/** Shows a form in a dialog, which stays open to show a refusal. Resolves with the result, or null if the user cancels. */
export function showForm<Result>({ title, body, onSubmit, ...form }: FormDialog<Result>): Promise<Result | null> {
  return new Promise((resolve) => {
    let submitted: Promise<Result | null> | null = null;
    const shown = showModal((close) => (
      <Dialog title={title} role={form.variant === 'danger' ? 'alertdialog' : 'dialog'} onClose={() => close()}>
        <Form
          {...form}
          onCancel={() => close()}
          onSubmit={async (field) => {
            const request = onSubmit(field);
            submitted = request.catch(() => null);
            await request;
            close();
          }}
        >
          {body}
        </Form>
      </Dialog>
    ));
    // Closing the dialog does not stop a request that is under way, so the caller still gets its result.
    void shown.then(() => resolve(submitted));
  });
}
