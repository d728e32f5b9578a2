import { type ReactNode, useState } from 'react';
import { explainAccountFault } from '../../account/account-faults.ts';
import { EmailField } from '../../account/account-fields.tsx';
import { ConfirmForm } from '../../account/confirm-page.tsx';
import { RequestEmailChangeDocument, ServerInfoDocument } from '../../generated/graphql.ts';
import { QueryStatus, useOnlineQuery } from '../../session/online.tsx';
import { useMe, useSession } from '../../session/use-session.ts';
import { Button } from '../../ui/button.tsx';
import { type Fields, Form } from '../../ui/forms/form.tsx';
import { Group } from '../../ui/items.tsx';
import { showToast } from '../../ui/overlays/toasts.tsx';
import { Callout } from '../../ui/page.tsx';
import { AfterRecentLogin, OwnPasswordField } from './proof.tsx';

export function EmailSection(): ReactNode {
  const { api } = useSession();
  const { email, role } = useMe();
  const query = useOnlineQuery(() => api.request(ServerInfoDocument));
  const hasMail = query.data?.serverInfo.mail;
  return (
    <>
      <p>
        You log in as <strong>{email}</strong>.
      </p>
      <QueryStatus query={query} />
      {hasMail && <AddressForms />}
      {hasMail === false && (
        <Callout>
          This server sends no mail, so it cannot check a new address.{' '}
          {role === 'ADMIN' ? (
            <>
              As an admin, you can change yours under <a href="#/settings/people">People</a>.
            </>
          ) : (
            'Ask one of its admins to change yours.'
          )}
        </Callout>
      )}
    </>
  );
}

function AddressForms(): ReactNode {
  const session = useSession();
  const me = useMe();
  // The request is stored, because a phone may reload the page while the user fetches the code from the mail.
  const [requested, setRequested] = useState(() => session.device.read<string>('requestedEmail'));
  const remember = (email: string | null): void => {
    session.device.write('requestedEmail', email);
    setRequested(email);
  };
  const request = async (field: Fields): Promise<void> => {
    const email = field('newEmail').trim().toLowerCase();
    await session.api.request(RequestEmailChangeDocument, {
      email,
      password: me.hasPassword ? field('password') : null,
    });
    remember(email);
  };
  const finish = async (): Promise<void> => {
    await session.refreshMe();
    remember(null);
    showToast('Address confirmed');
  };
  const confirmForm = <ConfirmForm api={session.api} onConfirmed={finish} />;

  if (requested && (requested !== me.email || !me.emailConfirmed)) {
    return (
      <Group title="Check your mail">
        <p role="status">
          A code is on its way to <strong>{requested}</strong>. It works for an hour, and nothing changes until you use
          it.
        </p>
        {confirmForm}
        <div className="form-button">
          <Button onPress={() => remember(null)}>Start again</Button>
        </div>
      </Group>
    );
  }
  return (
    <>
      {!me.emailConfirmed && (
        <>
          <Callout tone="warning">
            This address is not confirmed, so mail to it has a daily limit. Enter the code from your welcome mail. If
            that is lost, enter the same address below to get a new code.
          </Callout>
          {confirmForm}
        </>
      )}
      <Group title="Change it">
        <AfterRecentLogin>
          <Form action="Send a code" wording={explainAccountFault} onSubmit={request}>
            <EmailField
              label="New address"
              name="newEmail"
              autoComplete="email"
              hint="We mail it a code, to check that it is yours."
            />
            <OwnPasswordField />
          </Form>
        </AfterRecentLogin>
      </Group>
    </>
  );
}
