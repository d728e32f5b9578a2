import type { ReactNode } from 'react';
import { deviceZone } from '../dates/calendar.ts';
import { LogInDocument, RegisterDocument, RequestPasswordResetDocument } from '../generated/graphql.ts';
import { type Fields, Form } from '../ui/forms/form.tsx';
import { EmailField, NameField, NewPasswordField, PasswordField } from './account-fields.tsx';
import { type AccountProps, startLogin } from './start-login.ts';

/** The forms share the address, so that it is typed once. */
interface Props extends AccountProps {
  readonly email: string;
  readonly onEmail: (email: string) => void;
}

function SharedEmail({ email, onEmail }: Props): ReactNode {
  return <EmailField defaultValue={email} onChange={(event) => onEmail(event.target.value)} />;
}

export function LogInForm(props: Props): ReactNode {
  const logIn = async (field: Fields): Promise<void> => {
    const { token } = await props.api.request(LogInDocument, { email: field('email'), password: field('password') });
    await startLogin(props, token);
  };
  return (
    <Form action="Log in" wording={{ INVALID_CREDENTIALS: 'That address or password is not right.' }} onSubmit={logIn}>
      <SharedEmail {...props} />
      <PasswordField />
    </Form>
  );
}

export function RegisterForm(props: Props): ReactNode {
  const register = async (field: Fields): Promise<void> => {
    const input = { name: field('name'), email: field('email'), password: field('password'), timeZone: deviceZone() };
    await startLogin(props, (await props.api.request(RegisterDocument, { input })).register);
  };
  const wording = {
    CONFLICT: 'That address has an account already. Go back and log in.',
    FORBIDDEN: 'This server no longer takes new accounts. Ask one of its admins for an invitation.',
  };
  return (
    <Form action="Create account" wording={wording} onSubmit={register}>
      <NameField />
      <SharedEmail {...props} />
      <NewPasswordField label="Password" name="password" />
    </Form>
  );
}

export function ForgottenForm({ onSent, ...props }: Props & { onSent: () => void }): ReactNode {
  const request = async (field: Fields): Promise<void> => {
    await props.api.request(RequestPasswordResetDocument, { email: field('email') });
    onSent();
  };
  return (
    <Form action="Send me a code" onSubmit={request}>
      <SharedEmail {...props} />
    </Form>
  );
}
