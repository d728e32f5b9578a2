import { Link2Off, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { CodeField } from '../account/account-fields.tsx';
import { codeIn } from '../account/links.ts';
import { codeOf } from '../api/api-error.ts';
import { AcceptInvitationDocument, InvitationPreviewDocument } from '../generated/graphql.ts';
import { OfflineNote, QueryStatus, useOnlineQuery } from '../session/online.tsx';
import { useMe, useSession } from '../session/use-session.ts';
import { hrefOf, hrefOfList, navigate } from '../shell/route.ts';
import { Screen, ScreenBody } from '../shell/screen.tsx';
import { Button } from '../ui/button.tsx';
import { type Fields, Form } from '../ui/forms/form.tsx';
import { showToast } from '../ui/overlays/toasts.tsx';
import { EmptyState } from '../ui/page.tsx';
import './sharing.css';

const ENDED = 'It may be used up, revoked or more than 7 days old. Ask the list’s owner for a new link.';

export function JoinScreen({ code }: { code: string }): ReactNode {
  return (
    <Screen title="Join a list" backTo={code ? undefined : '#/settings'}>
      <ScreenBody>
        <OfflineNote />
        <div className="join stack">{code ? <InvitationPreview code={codeIn(code)} /> : <CodeForm />}</div>
      </ScreenBody>
    </Screen>
  );
}

/** A link opens in the browser and not in an app on an iPhone's home screen, so the app also takes a pasted one. */
function CodeForm(): ReactNode {
  const look = async (field: Fields): Promise<void> =>
    navigate(hrefOf({ page: 'join', argument: codeIn(field('code')) }), { replace: true });
  return (
    <Form action="See the invitation" onSubmit={look}>
      <CodeField label="Invitation link" hint="Paste the link or the code that the list’s owner sent you." />
    </Form>
  );
}

function InvitationPreview({ code }: { code: string }): ReactNode {
  const { api, sync } = useSession();
  const me = useMe();
  const query = useOnlineQuery(() => api.request(InvitationPreviewDocument, { code }));
  const leave = (): void => navigate('#/', { replace: true });
  const join = async (): Promise<void> => {
    const { acceptInvitation: list } = await api.request(AcceptInvitationDocument, { code });
    await sync.now();
    navigate(hrefOfList(list.id), { replace: true });
    showToast(`You are a member of “${list.name}”`);
  };

  if (codeOf(query.error) === 'INVALID_CREDENTIALS') {
    return (
      <>
        <EmptyState icon={Link2Off} title="This invitation does not work">
          {ENDED}
        </EmptyState>
        <Button onPress={leave}>Go to my todos</Button>
      </>
    );
  }
  if (!query.data) return <QueryStatus query={query} />;
  const { listName, ownerName, role } = query.data.invitation;
  return (
    <>
      <EmptyState icon={Users} title={`${ownerName} invites you to “${listName}”`}>
        {role === 'VIEWER'
          ? 'You will be able to see its todos, but not change them.'
          : 'You will be able to add, change and tick its todos.'}{' '}
        Its members will see your name and your address, {me.email}.
      </EmptyState>
      <Form
        action="Join the list"
        wording={{ INVALID_CREDENTIALS: `This invitation has ended. ${ENDED}` }}
        onSubmit={join}
      />
      <Button variant="quiet" onPress={leave}>
        Not now
      </Button>
    </>
  );
}
