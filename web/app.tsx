import { type ReactNode, useEffect, useState } from 'react';
import { AccountPages, isAccountPage } from './account/account-pages.tsx';
import type { Api } from './api/api.ts';
import type { Logins } from './api/logins.ts';
import { Session } from './session/session.ts';
import { SessionContext } from './session/use-session.ts';
import { ErrorBoundary, Failure } from './shell/error-boundary.tsx';
import { useRoute } from './shell/route.ts';
import { Shell } from './shell/shell.tsx';
import { useObserved } from './state/use-observed.ts';
import { Toasts } from './ui/overlays/toasts.tsx';

interface Props {
  /** The anonymous client. */
  readonly api: Api;
  readonly logins: Logins;
}

export function App({ api, logins }: Props): ReactNode {
  const login = useObserved(logins.current);
  const route = useRoute();
  return (
    <ErrorBoundary>
      {login?.tokens && !isAccountPage(route) ? (
        <LoggedIn key={login.user.id} api={api} logins={logins} />
      ) : (
        <AccountPages api={api} logins={logins} />
      )}
      <Toasts />
    </ErrorBoundary>
  );
}

function LoggedIn({ api, logins }: Props): ReactNode {
  const [session, setSession] = useState<Session | 'failed' | null>(null);
  useEffect(() => {
    const user = logins.current.get()?.user;
    const opening = user && Session.open(api.url, logins, user);
    opening?.then(setSession, () => setSession('failed'));
    return () =>
      void opening?.then(
        (opened) => opened.close(),
        () => {},
      );
  }, [api, logins]);

  if (session === 'failed') {
    return (
      <Failure title="This browser cannot store your todos">
        Allow this site to store data, or leave private browsing.
      </Failure>
    );
  }
  return (
    session && (
      <SessionContext value={session}>
        <Shell />
      </SessionContext>
    )
  );
}
