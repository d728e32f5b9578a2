import { type ReactNode, useState } from 'react';
import { CreateApiTokenDocument, ServerInfoDocument } from '../generated/graphql.ts';
import { useOnlineQuery } from '../session/online.tsx';
import { useMe, useSession } from '../session/use-session.ts';
import { CopyField } from '../ui/forms/copy-field.tsx';
import { Form } from '../ui/forms/form.tsx';
import { Group } from '../ui/items.tsx';
import { Callout } from '../ui/page.tsx';
import { calDavAddress } from './caldav-address.ts';
import { Steps } from './steps.tsx';

const GUIDES = {
  'Apple Reminders, on iPhone or Mac': [
    'In the system’s settings, find the accounts of Reminders, and add a CalDAV account. It is under Other.',
    'Enter the server address, user name and password from above.',
    'Turn Reminders on for the account.',
  ],
  'Tasks.org, on Android': [
    'Open Settings, then Add account, then CalDAV.',
    'Enter the server address, user name and password from above.',
  ],
  'DAVx5, on Android': [
    'Install a tasks app beside it, such as Tasks.org.',
    'Add an account, and choose to log in with URL and user name.',
    'Enter the three values from above, and choose the lists to keep in step.',
  ],
  Thunderbird: [
    'Choose New Calendar, then On the Network.',
    'Enter the user name, and the server address as Location.',
    'Give the password when it asks, and choose your lists.',
  ],
};

export function CalDavSection(): ReactNode {
  const { api } = useSession();
  const { email, role } = useMe();
  const info = useOnlineQuery(() => api.request(ServerInfoDocument)).data?.serverInfo;
  const [secret, setSecret] = useState<string | null>(null);
  const makePassword = async (): Promise<void> => {
    const reply = await api.request(CreateApiTokenDocument, { input: { name: 'CalDAV app', access: 'WRITE' } });
    setSecret(reply.createApiToken.secret);
  };

  if (info?.caldav === false) {
    return (
      <Callout>
        Other task apps connect by CalDAV, which is turned off on this server.{' '}
        {role === 'ADMIN'
          ? 'To turn it on, remove CALDAV=false from the server’s settings.'
          : 'An admin can turn it on.'}
      </Callout>
    );
  }
  return (
    <>
      <p className="muted">
        Task apps that speak CalDAV can show and change your lists. They ask for these three things.
      </p>
      {!isSecureContext && (
        <Callout tone="warning">This server is reached without HTTPS, so a phone may refuse to connect to it.</Callout>
      )}
      <CopyField label="Server address" value={calDavAddress(api.url)} />
      <CopyField label="User name" value={email} />
      {secret ? (
        <div role="status">
          <CopyField
            label="Password"
            value={secret}
            isWhole
            hint={
              <>
                It is shown only now. To disconnect the app, revoke “CalDAV app” under{' '}
                <a href="#/settings/tokens">API tokens</a>.
              </>
            }
          />
        </div>
      ) : (
        <Form action="Make a password for the app" onSubmit={makePassword} />
      )}
      <Group title="In the other app">
        <Steps guides={GUIDES} />
        <p className="muted small">
          Menus differ a little between versions. Comments, files and who a todo is assigned to show only in TodoQL.
        </p>
      </Group>
    </>
  );
}
