import { type ReactNode, useEffect, useState } from 'react';
import { SsoButton } from '../../account/sso/sso-button.tsx';
import { type Answer, currentAnswer, explainSsoFault, forgetAnswer } from '../../account/sso/visit.ts';
import { LinkMySsoDocument, ServerInfoDocument, UnlinkSsoDocument } from '../../generated/graphql.ts';
import { QueryStatus, useOnlineQuery } from '../../session/online.tsx';
import { useMe, useSession } from '../../session/use-session.ts';
import { type Fields, Form } from '../../ui/forms/form.tsx';
import { showToast } from '../../ui/overlays/toasts.tsx';
import { Callout } from '../../ui/page.tsx';
import { OwnPasswordField } from './proof.tsx';

export function SsoSection(): ReactNode {
  const { api, logins } = useSession();
  const { id, ssoLinked, hasPassword } = useMe();
  const query = useOnlineQuery(() => api.request(ServerInfoDocument));
  // If someone else has logged in meanwhile, linking would open their account to the first user's identity.
  const [answer, setAnswer] = useState(() => (currentAnswer()?.userId === id ? currentAnswer() : null));
  const isDenied = !!answer && new URL(answer.callbackUrl).searchParams.has('error');
  useEffect(forgetAnswer, []);
  if (!query.data) return <QueryStatus query={query} />;

  const { ssoName } = query.data.serverInfo;
  const provider = ssoName ?? 'an identity provider';
  const link = async ({ ticket, callbackUrl }: Answer, field: Fields): Promise<void> => {
    const reply = await api.request(LinkMySsoDocument, { ticket, callbackUrl, password: field('password') });
    logins.updateUser(reply.linkMySso);
    setAnswer(null);
    showToast(`Linked to ${provider}`);
  };
  const unlink = async (): Promise<void> => {
    logins.updateUser((await api.request(UnlinkSsoDocument, {})).unlinkSso);
    showToast('Unlinked');
  };

  if (answer && !isDenied) {
    return (
      <Form
        action="Link"
        wording={explainSsoFault}
        onSubmit={(field) => link(answer, field)}
        onCancel={() => setAnswer(null)}
      >
        <p>To finish linking, give your password for TodoQL.</p>
        <OwnPasswordField />
      </Form>
    );
  }
  if (ssoLinked) {
    return (
      <>
        <p>
          Your account is linked to {provider}
          {ssoName ? ', so you can log in with that.' : ', which this server no longer uses.'}
        </p>
        {hasPassword ? (
          <Form action="Unlink" variant="plain" wording={explainSsoFault} onSubmit={unlink} />
        ) : (
          <Callout>
            To unlink it, first <a href="#/settings/password">set a password</a>.
          </Callout>
        )}
      </>
    );
  }
  if (!ssoName) return <Callout>This server has no single sign-on.</Callout>;
  if (!hasPassword)
    return <Callout>To link your account, you need a password. Ask an admin for a link to set one.</Callout>;
  return (
    <>
      {isDenied && (
        <Callout tone="danger">{ssoName} did not let you in. Start again, or ask an admin for access.</Callout>
      )}
      <p>Link your account to {ssoName}, and you can log in with that. Your address there may be a different one.</p>
      <SsoButton api={api} label={`Link to ${ssoName}`} isLinking userId={id} />
    </>
  );
}
