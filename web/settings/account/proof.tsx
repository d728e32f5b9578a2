import { type ReactNode, useState } from 'react';
import { HiddenUserName, PasswordField } from '../../account/account-fields.tsx';
import { SsoButton, useSsoName } from '../../account/sso/sso-button.tsx';
import { useMe, useSession } from '../../session/use-session.ts';
import { useObserved } from '../../state/use-observed.ts';
import { Callout } from '../../ui/page.tsx';

// The server allows 10 minutes. The rest is time to fill in the form.
const RECENT_MS = 5 * 60_000;

/** Wraps a form that changes the account. A user with no password must first log in again, unless they just have. */
export function AfterRecentLogin({ children }: { children: ReactNode }): ReactNode {
  const { hasPassword } = useMe();
  const beganAt = useObserved(useSession().logins.current)?.beganAt ?? 0;
  // This is read once, so that the form does not vanish while the user fills it in.
  const [openedAt] = useState(Date.now);
  return hasPassword || openedAt - beganAt < RECENT_MS ? children : <LogInAgain />;
}

function LogInAgain(): ReactNode {
  const { api } = useSession();
  const { id, ssoLinked } = useMe();
  const provider = useSsoName(api);
  if (provider === null || !ssoLinked)
    return <Callout>Your account has no password. Ask an admin for a link to set one.</Callout>;
  return (
    provider && (
      <>
        <p>Your account has no password, so first show that it is you. You come straight back here.</p>
        <SsoButton api={api} label={`Continue with ${provider}`} userId={id} />
      </>
    )
  );
}

/** Asks for the password, if the account has one. */
export function OwnPasswordField({ label }: { label?: string }): ReactNode {
  const { email, hasPassword } = useMe();
  return (
    <>
      <HiddenUserName email={email} />
      {hasPassword && <PasswordField label={label} />}
    </>
  );
}
