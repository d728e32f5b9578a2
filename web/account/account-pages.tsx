import { type ReactNode, useEffect, useState } from 'react';
import { ServerInfoDocument } from '../generated/graphql.ts';
import { LoadFault } from '../session/online.tsx';
import { navigate, type Route, useRoute } from '../shell/route.ts';
import { useQuery } from '../ui/forms/use-query.ts';
import { Callout } from '../ui/page.tsx';
import { AccountFrame, LinkButton } from './account-frame.tsx';
import { ConfirmPage } from './confirm-page.tsx';
import { emailInLink } from './links.ts';
import { ForgottenForm, LogInForm, RegisterForm } from './login-forms.tsx';
import { NewPasswordPage } from './new-password-page.tsx';
import { SsoChoice } from './sso/sso-button.tsx';
import { SsoPage } from './sso/sso-page.tsx';
import type { AccountProps } from './start-login.ts';
import { rememberInvitation } from './waiting-invitation.ts';

/** True for the pages that a mail or the identity provider leads to, which are shown whether or not someone is logged in. */
export function isAccountPage({ page }: Route): boolean {
  return ['reset', 'welcome', 'confirm', 'sso'].includes(page);
}

export function AccountPages(props: AccountProps): ReactNode {
  const route = useRoute();
  const { page, argument: code } = route;
  if (page === 'confirm') return <ConfirmPage {...props} code={code} />;
  if (page === 'sso') return <SsoPage {...props} />;
  if (!isAccountPage(route)) return <Entrance {...props} isJoining={page === 'join'} />;
  const knownEmail = page === 'reset' ? props.logins.current.get()?.user.email : undefined;
  return (
    <NewPasswordPage
      {...props}
      key={page}
      isInvited={page === 'welcome'}
      code={code}
      email={emailInLink(location.hash) ?? knownEmail ?? ''}
      onBack={() => navigate('#/', { replace: true })}
    />
  );
}

type Step = 'logIn' | 'register' | 'forgotten' | 'mailed' | 'reset' | 'welcome';

/** The steps are not routes, so the address that the user came for is still there after logging in. */
function Entrance({ isJoining, ...props }: AccountProps & { isJoining: boolean }): ReactNode {
  const formerUser = props.logins.current.get()?.user;
  const [step, setStep] = useState<Step>('logIn');
  const [email, setEmail] = useState(formerUser?.email ?? '');
  const query = useQuery(() => props.api.request(ServerInfoDocument));
  useEffect(() => {
    addEventListener('online', query.reload);
    return () => removeEventListener('online', query.reload);
  }, [query.reload]);

  useEffect(() => {
    if (isJoining) rememberInvitation(location.hash);
  }, [isJoining]);

  const info = query.data?.serverInfo;
  const form = { ...props, email, onEmail: setEmail };
  const fault = !!query.error && <LoadFault query={query} />;
  const link = (to: Step, label: string): ReactNode => <LinkButton onPress={() => setStep(to)}>{label}</LinkButton>;
  switch (step) {
    case 'logIn':
      return (
        <AccountFrame title="Log in" lead="Your todos, and those that you share.">
          {fault}
          {isJoining && (
            <Callout>
              An invitation to a list is waiting. Log in to see it.
              {info?.registrationOpen === false && ' If you have no account, ask an admin of this server for one.'}
            </Callout>
          )}
          {formerUser && (
            <Callout tone="warning">
              Your login has ended. Changes that were not sent yet are kept, and go out when you log in again.
            </Callout>
          )}
          <SsoChoice api={props.api} name={info?.ssoName} />
          <LogInForm {...form} />
          <div className="account-links">
            {link('forgotten', 'Forgot your password?')}
            {info?.registrationOpen && link('register', 'Create an account')}
            {info?.mail && link('welcome', 'Invited? Enter your code')}
          </div>
        </AccountFrame>
      );
    case 'register':
      return (
        <AccountFrame title="Create an account">
          {isJoining && <Callout>An invitation to a list is waiting. You will see it next.</Callout>}
          <RegisterForm {...form} />
          {link('logIn', 'Back to log in')}
        </AccountFrame>
      );
    case 'forgotten':
      return (
        <AccountFrame
          title="Forgot your password?"
          lead={info?.mail ? 'We will mail you a code to set a new one.' : ''}
        >
          {fault}
          {info?.mail && <ForgottenForm {...form} onSent={() => setStep('mailed')} />}
          {info?.mail === false && (
            <Callout>This server sends no mail. Ask one of its admins for a link to set a new password.</Callout>
          )}
          <div className="account-links">
            {link('reset', 'I have a code')}
            {link('logIn', 'Back to log in')}
          </div>
        </AccountFrame>
      );
    default:
      return (
        <NewPasswordPage
          {...props}
          isInvited={step === 'welcome'}
          isMailed={step === 'mailed'}
          code=""
          email={email}
          onBack={() => setStep('logIn')}
        />
      );
  }
}
