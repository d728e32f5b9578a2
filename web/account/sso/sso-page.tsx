import { type ReactNode, useEffect, useEffectEvent, useState } from 'react';
import { ApiError } from '../../api/api-error.ts';
import { FinishSsoDocument, LinkSsoDocument, type LoginFragment } from '../../generated/graphql.ts';
import { navigate } from '../../shell/route.ts';
import { Form } from '../../ui/forms/form.tsx';
import { showToast } from '../../ui/overlays/toasts.tsx';
import { Callout } from '../../ui/page.tsx';
import { HiddenUserName, PasswordField } from '../account-fields.tsx';
import { AccountFrame, LinkButton } from '../account-frame.tsx';
import { codeIn } from '../links.ts';
import { type AccountProps, startLogin } from '../start-login.ts';
import { takeInvitation } from '../waiting-invitation.ts';
import { SsoButton, useSsoName } from './sso-button.tsx';
import { type Answer, currentAnswer, explainSsoFault, forgetAnswer } from './visit.ts';

type Step =
  { name: 'waiting' } | { name: 'linking'; linkTicket: string; email: string } | { name: 'refused'; fault: string };

const NOT_BEGUN =
  'This login did not begin in this browser, a newer one has begun, or the page was reloaded. Start again.';

/** Where the browser comes back from the identity provider. */
export function SsoPage(props: AccountProps): ReactNode {
  const { api, logins } = props;
  const provider = useSsoName(api);
  const [answer] = useState(currentAnswer);
  const [isLoggedIn] = useState(() => !!logins.current.get()?.tokens);
  const [step, setStep] = useState<Step>(answer ? { name: 'waiting' } : { name: 'refused', fault: NOT_BEGUN });

  const enter = async (login: LoginFragment): Promise<void> => {
    const invitation = takeInvitation();
    await startLogin(props, login, { isInvited: !!answer?.code });
    // A page such as "Delete account" must not open for another user than the one who left it.
    const isOtherUser = !!answer?.userId && answer.userId !== login.user.id;
    if (isOtherUser) showToast(`You are now logged in as ${login.user.name}.`);
    const wanted = answer?.code ? invitation : answer?.returnTo;
    navigate(isOtherUser ? '#/' : (wanted ?? '#/'), { replace: true });
  };
  const link = async (linkTicket: string, password: string): Promise<void> =>
    enter((await api.request(LinkSsoDocument, { linkTicket, password })).linkSso);
  const finish = useEffectEvent(async ({ ticket, callbackUrl, code }: Answer): Promise<void> => {
    try {
      await enter((await api.request(FinishSsoDocument, { ticket, callbackUrl })).finishSso);
    } catch (error) {
      const { linkTicket, email = '' } = error instanceof ApiError ? error.details : {};
      if (!linkTicket) return setStep({ name: 'refused', fault: explainSsoFault(error) });
      const ask = (): void => setStep({ name: 'linking', linkTicket, email });
      if (code) await link(linkTicket, code).catch(ask);
      else ask();
    }
  });
  useEffect(() => {
    forgetAnswer();
    if (answer) void finish(answer);
    // The back button leads to the provider, which may answer again.
    else if (isLoggedIn) navigate('#/', { replace: true });
  }, [answer, isLoggedIn]);

  const back = <LinkButton onPress={() => navigate('#/', { replace: true })}>Back</LinkButton>;
  if (!answer && isLoggedIn) return null;
  if (step.name === 'waiting') return <AccountFrame title="Logging in…">{back}</AccountFrame>;
  if (step.name === 'refused') {
    return (
      <AccountFrame title={isLoggedIn ? 'That login did not work' : 'You are not logged in'}>
        <Callout tone="danger">{step.fault}</Callout>
        {provider && (
          <SsoButton
            api={api}
            label={`Start again with ${provider}`}
            code={answer?.code}
            userId={answer?.userId}
            returnTo={answer?.returnTo}
          />
        )}
        {back}
      </AccountFrame>
    );
  }
  const submit = (typed: string): Promise<void> =>
    link(step.linkTicket, /#\/(welcome|reset)\//.test(typed) ? codeIn(typed) : typed).catch((error: unknown) => {
      const isExpired = error instanceof ApiError && error.code === 'INVALID_CREDENTIALS' && !error.details.field;
      if (!isExpired) throw error;
      setStep({ name: 'refused', fault: error.message });
    });
  return (
    <AccountFrame title="Link your account" lead={`${step.email} has an account here. Show once that it is yours.`}>
      <Form action="Link and log in" wording={explainSsoFault} onSubmit={(field) => submit(field('password'))}>
        <HiddenUserName email={step.email} />
        <PasswordField hint="Your password for TodoQL. If you have none, paste the link of your invitation, or ask an admin for one." />
      </Form>
      {back}
    </AccountFrame>
  );
}
