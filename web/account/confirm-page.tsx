import { type ReactNode, useState } from 'react';
import type { Api } from '../api/api.ts';
import { ConfirmEmailDocument } from '../generated/graphql.ts';
import { navigate } from '../shell/route.ts';
import { Button } from '../ui/button.tsx';
import { type Fields, Form } from '../ui/forms/form.tsx';
import { CodeField } from './account-fields.tsx';
import { AccountFrame, LinkButton } from './account-frame.tsx';
import { codeIn } from './links.ts';
import type { AccountProps } from './start-login.ts';

/** It waits for a tap, because a mail scanner that opens the link must not confirm a stranger's account. */
export function ConfirmPage({ api, logins, code }: AccountProps & { code: string }): ReactNode {
  const [isConfirmed, setIsConfirmed] = useState(false);
  const isLoggedIn = !!logins.current.get()?.tokens;
  const leave = (): void => navigate('#/', { replace: true });
  const finish = (): void => {
    setIsConfirmed(true);
    navigate('#/confirm', { replace: true });
  };
  if (isConfirmed && !code) {
    return (
      <AccountFrame title="Address confirmed" lead="You log in with this address, and your reminders go to it.">
        <Button variant="primary" onPress={leave}>
          {isLoggedIn ? 'Go to my todos' : 'Log in'}
        </Button>
      </AccountFrame>
    );
  }
  return (
    <AccountFrame title="Confirm your address" lead="Go on only if you asked to use this address for TodoQL.">
      <ConfirmForm api={api} code={code} onConfirmed={finish} />
      <LinkButton onPress={leave}>{isLoggedIn ? 'Back to my todos' : 'Back to log in'}</LinkButton>
    </AccountFrame>
  );
}

interface FormProps {
  readonly api: Api;
  /** Without one, the form has a field for it. */
  readonly code?: string;
  readonly onConfirmed: () => unknown;
}

export function ConfirmForm({ api, code, onConfirmed }: FormProps): ReactNode {
  const confirm = async (field: Fields, form: HTMLFormElement): Promise<void> => {
    await api.request(ConfirmEmailDocument, { code: codeIn(code || field('code')) });
    form.reset();
    await onConfirmed();
  };
  const wording = {
    INVALID_CREDENTIALS: `This ${code ? 'link' : 'code'} is wrong, used or too old. You can ask for a new one in Settings, under E-mail address.`,
    CONFLICT: 'Another account has that address already.',
  };
  return (
    <Form action="Confirm address" wording={wording} onSubmit={confirm}>
      {!code && <CodeField hint="Paste the code or the link from the mail." />}
    </Form>
  );
}
