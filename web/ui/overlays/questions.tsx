import { Button } from '../button.tsx';
import { Dialog, DialogButtons } from './dialog.tsx';
import { showModal } from './modals.tsx';

interface Question {
  readonly title: string;
  readonly body: string;
  readonly isDangerous?: boolean;
}

interface Choice<Value> {
  readonly value: Value;
  readonly label: string;
}

/** Asks the user to pick a choice, of which the last is the usual one. Resolves with null if the user cancels. */
export function choose<const Value>(
  question: Question & { readonly choices: readonly Choice<Value>[] },
): Promise<Value | null> {
  const { title, body, choices, isDangerous = false } = question;
  return showModal<Value>((close) => (
    <Dialog title={title} role="alertdialog" onClose={() => close()}>
      <p>{body}</p>
      <DialogButtons>
        {/* Enter must not confirm a dangerous choice by accident, so Cancel has the focus there. */}
        <Button autoFocus={isDangerous} onPress={() => close()}>
          Cancel
        </Button>
        {choices.map(({ value, label }, index) => {
          const isUsual = index === choices.length - 1;
          const variant = isUsual ? (isDangerous ? 'danger' : 'primary') : 'plain';
          return (
            <Button key={label} variant={variant} autoFocus={isUsual && !isDangerous} onPress={() => close(value)}>
              {label}
            </Button>
          );
        })}
      </DialogButtons>
    </Dialog>
  ));
}

export async function confirm({ action, ...question }: Question & { readonly action: string }): Promise<boolean> {
  return (await choose({ ...question, choices: [{ value: true, label: action }] })) ?? false;
}
