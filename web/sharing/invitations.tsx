import { type ReactNode, useState } from 'react';
import {
  CreateInvitationDocument,
  OpenInvitationsDocument,
  RevokeInvitationDocument,
  ServerInfoDocument,
} from '../generated/graphql.ts';
import type { List } from '../plan/plan.ts';
import { QueryStatus, useOnlineQuery } from '../session/online.tsx';
import { useDateOf } from '../session/use-date-of.ts';
import { useMe, useSession } from '../session/use-session.ts';
import { hrefOf } from '../shell/route.ts';
import { Button } from '../ui/button.tsx';
import { counted } from '../ui/counted.ts';
import { LinkField } from '../ui/forms/copy-field.tsx';
import { SelectField } from '../ui/forms/field.tsx';
import { type Fields, Form, scrollIntoView, showForm } from '../ui/forms/form.tsx';
import { Group, Item, Items } from '../ui/items.tsx';
import { linkSizes, MOST_MEMBERS, ROLE_NAMES } from './roles.ts';
import './sharing.css';

/** The owner's part of the sharing dialog: making links, and ending those that are open. */
export function Invitations({ list }: { list: List }): ReactNode {
  const { api, sync } = useSession();
  const dateOf = useDateOf();
  const listId = list.id;
  const [made, setMade] = useState<{ id: string; url: string } | null>(null);
  // The links are loaded again when the members change: joining uses a link, and removing a member ends theirs.
  const query = useOnlineQuery(() => api.request(OpenInvitationsDocument, { listId }), String(list.members.length));
  const open = query.data?.list?.invitations ?? [];
  const sizes = linkSizes(list);

  const create = async (field: Fields): Promise<void> => {
    // A list that was made offline may still be in the outbox.
    await sync.now();
    const role = field('role') === 'VIEWER' ? 'VIEWER' : 'EDITOR';
    const reply = await api.request(CreateInvitationDocument, { listId, role, uses: Number(field('uses')) });
    const { code, invitation } = reply.createInvitation;
    setMade({ id: invitation.id, url: new URL(hrefOf({ page: 'join', argument: code }), location.href).href });
    query.reload();
  };
  const revoke = async (id: string): Promise<void> => {
    await showForm({
      title: 'Revoke this link?',
      body: <p>Nobody else can join with it. Those who have joined stay.</p>,
      action: 'Revoke',
      variant: 'danger',
      wording: { NOT_FOUND: 'This link has ended already.' },
      onSubmit: () => api.request(RevokeInvitationDocument, { id }),
    });
    query.reload();
  };

  return (
    <>
      <Group as="h3" title="Invite by link">
        {sizes.length === 0 ? (
          <p className="muted">This list is full. It can have {MOST_MEMBERS} members.</p>
        ) : (
          <Form action="Make a link" onSubmit={create}>
            <div className="invitation-fields">
              <SelectField label="Role" name="role">
                <option value="EDITOR">{ROLE_NAMES.EDITOR}</option>
                <option value="VIEWER">{ROLE_NAMES.VIEWER}</option>
              </SelectField>
              <SelectField label="For" name="uses">
                {sizes.map((size) => (
                  <option key={size} value={size}>
                    {counted(size, 'person', 'people')}
                  </option>
                ))}
              </SelectField>
            </div>
          </Form>
        )}
        {made && (query.isLoading || query.error || open.some(({ id }) => id === made.id)) ? (
          <div key={made.id} ref={scrollIntoView} role="status">
            <LinkField label="Invitation link" url={made.url} hint="Send it now: it is shown only this once." />
          </div>
        ) : null}
        <AccountNote />
      </Group>
      <QueryStatus query={query} />
      {open.length > 0 && (
        <Group as="h3" title="Open links">
          <Items label="Open links">
            {open.map(({ id, role, usesLeft, expiresAt }) => (
              <Item
                key={id}
                title={`${counted(usesLeft, 'more person', 'more people')} can join`}
                facts={[ROLE_NAMES[role], `Until ${dateOf(expiresAt)}`]}
              >
                <Button variant="chip" onPress={() => revoke(id)}>
                  Revoke
                </Button>
              </Item>
            ))}
          </Items>
        </Group>
      )}
    </>
  );
}

function AccountNote(): ReactNode {
  const { api } = useSession();
  const { role } = useMe();
  const info = useOnlineQuery(() => api.request(ServerInfoDocument)).data?.serverInfo;
  const adminsPart =
    role === 'ADMIN'
      ? 'You can give them one in Settings, under People.'
      : 'An admin of this server can give them one.';
  return (
    <p className="muted small">
      People need an account here to join. {info?.registrationOpen ? 'The link lets them make one.' : adminsPart}
    </p>
  );
}
