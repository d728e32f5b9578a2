import { type ReactNode, useState } from 'react';
import { codeOf } from '../api/api-error.ts';
import { LogInDocument, ResetPasswordDocument } from '../generated/graphql.ts';
import { currentRoute, hrefOf, navigate } from '../shell/route.ts';
import { type Fields, Form } from '../ui/forms/form.tsx';
import { UserFacingError } from '../ui/forms/use-action.ts';
import { Callout } from '../ui/page.tsx';
import { CodeField, EmailField, NewPasswordField } from './account-fields.tsx';
import { AccountFrame, LinkButton } from './account-frame.tsx';
import { openReview } from './after-reset.ts';
import { codeIn } from './links.ts';
import { SsoChoice, useSsoName } from './sso/sso-button.tsx';
import { type AccountProps, startLogin } from './start-login.ts';

interface Props extends AccountProps {
  readonly isInvited: boolean;
  /** True if a code has just been requested for `email`. */
  readonly isMailed?: boolean;
  /** The code in the link. If it is empty, the user types one. */
  readonly code: string;
  readonly email: string;
  readonly onBack: () => void;
}

/** Sets a password by a code, and logs in. The server does not say whose code it was, so the form asks for the address. */
export function NewPasswordPage({ isInvited, isMailed, code, email, onBack, ...props }: Props): ReactNode {
  const { api, logins } = props;
  const provider = useSsoName(api);
  const [hasUsedCode, setHasUsedCode] = useState(false);
  // Another link may be opened in this tab after one was used.
  const isSet = hasUsedCode && !code;
  const [present] = useState(() => logins.current.get());

  const submit = async (field: Fields): Promise<void> => {
    const password = field('newPassword');
    if (!isSet) {
      await api.request(ResetPasswordDocument, { code: codeIn(code || field('code')), newPassword: password });
      setHasUsedCode(true);
      if (code) navigate(hrefOf({ page: currentRoute().page }), { replace: true });
    }
    const { token } = await api.request(LogInDocument, { email: field('email'), password }).catch((error: unknown) => {
      if (codeOf(error) !== 'INVALID_CREDENTIALS') throw error;
      throw new UserFacingError('That is not the address of this account, or not the password that you just set.');
    });
    await startLogin(props, token, { isInvited });
    if (!isInvited) openReview(token.user.id);
  };
  const remedy = isInvited
    ? 'If you have chosen a password already, log in. Otherwise ask an admin for a new link.'
    : 'Go back to log in, and ask for a new one.';

  return (
    <AccountFrame
      title={isInvited ? 'Welcome to TodoQL' : 'Set a new password'}
      lead={
        isInvited
          ? `Choose ${provider && code ? 'how to log in' : 'a password'}, and you are in.`
          : 'This logs you out on all other devices.'
      }
    >
      {isSet && <Callout>Your password is set. It only remains to log in.</Callout>}
      {isMailed && !isSet && (
        <Callout>If {email} has an account, a mail is on its way. Its code works for 30 minutes.</Callout>
      )}
      {present?.tokens && (
        <Callout tone="warning">
          {present.user.name} is logged in here. If this link is for someone else, this device switches to their
          account.
        </Callout>
      )}
      {isInvited && code && <SsoChoice api={api} name={provider} code={codeIn(code)} />}
      <Form
        action={isSet ? 'Log in' : 'Set password and log in'}
        wording={{ INVALID_CREDENTIALS: `This ${code ? 'link' : 'code'} is wrong, used or too old. ${remedy}` }}
        onSubmit={submit}
      >
        {!code && !isSet && <CodeField hint="Paste the code or the link that you were sent." />}
        <EmailField defaultValue={email} />
        <NewPasswordField />
      </Form>
      <LinkButton onPress={onBack}>{present?.tokens ? 'Back to my todos' : 'Back to log in'}</LinkButton>
    </AccountFrame>
  );
}
