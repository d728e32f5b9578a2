import { Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { closeReview } from '../account/after-reset.ts';
import { AutomationToReview } from '../automation/automation-section.tsx';
import {
  ApiTokensDocument,
  type ApiTokensQuery,
  CreateApiTokenDocument,
  type CreateApiTokenMutation,
  RevokeApiTokenDocument,
} from '../generated/graphql.ts';
import { ChannelsToReview } from '../notifications/channels/notifications-section.tsx';
import { QueryStatus, useOnlineQuery } from '../session/online.tsx';
import type { Session } from '../session/session.ts';
import { useDateOf } from '../session/use-date-of.ts';
import { useMe, useSession } from '../session/use-session.ts';
import { Button } from '../ui/button.tsx';
import { CopyField } from '../ui/forms/copy-field.tsx';
import { SelectField, TextField } from '../ui/forms/field.tsx';
import { showForm } from '../ui/forms/form.tsx';
import { Group, Item, Items } from '../ui/items.tsx';
import { Callout } from '../ui/page.tsx';

type Token = ApiTokensQuery['apiTokens'][number];
type NewToken = CreateApiTokenMutation['createApiToken'];

const DAY_MS = 86_400_000;
const ACCESS_NAMES: Readonly<Record<Token['access'], string>> = {
  WRITE: 'Read and change todos',
  READ: 'Only read todos',
};

export function TokensSection(): ReactNode {
  const session = useSession();
  const [made, setMade] = useState<NewToken | null>(null);
  return (
    <>
      <p className="muted">
        A token is a password for one app or script. It reaches your todos but not your account, and you can revoke it
        at any time.
      </p>
      <div className="form-button">
        <Button variant="primary" icon={Plus} onPress={async () => setMade((await makeToken(session)) ?? made)}>
          New token
        </Button>
      </div>
      {made && (
        <div className="new-token" role="status">
          <CopyField
            label={`Token for ${made.apiToken.name}`}
            value={made.secret}
            isWhole
            hint="Copy it now. It is shown only this once."
          />
        </div>
      )}
      <Tokens newestId={made?.apiToken.id} onRevoked={(id) => id === made?.apiToken.id && setMade(null)} />
    </>
  );
}

/** Follows a password reset. A reset ends every login, but an intruder's token, topic or webhook would go on working. */
export function ReviewSection(): ReactNode {
  const { id } = useMe();
  return (
    <>
      <Callout>
        Your new password is set, and all other devices are logged out. What is listed below still reaches your todos or
        gets your notifications. So revoke or remove any that you do not recognise.
      </Callout>
      <Tokens />
      <ChannelsToReview />
      <AutomationToReview />
      <div className="form-button">
        <Button variant="primary" onPress={() => closeReview(id)}>
          Continue
        </Button>
      </div>
    </>
  );
}

function Tokens({ newestId, onRevoked }: { newestId?: string; onRevoked?: (id: string) => void }): ReactNode {
  const { api } = useSession();
  const dateOf = useDateOf();
  const query = useOnlineQuery(() => api.request(ApiTokensDocument), newestId);
  const tokens = query.data?.apiTokens;
  const revoke = async ({ id, name }: Token): Promise<void> => {
    const reply = await showForm({
      title: `Revoke “${name}”?`,
      body: <p>Whatever uses this token stops working at once. This cannot be undone.</p>,
      action: 'Revoke',
      variant: 'danger',
      wording: { NOT_FOUND: 'This token has been revoked already.' },
      onSubmit: () => api.request(RevokeApiTokenDocument, { id }),
    });
    if (reply) onRevoked?.(id);
    query.reload();
  };
  const factsOf = ({ access, createdAt, lastUsedAt, expiresAt }: Token): (string | null)[] => [
    ACCESS_NAMES[access],
    `Made ${dateOf(createdAt)}`,
    lastUsedAt ? `Last used ${dateOf(lastUsedAt)}` : 'Never used',
    expiresAt && `${Date.parse(expiresAt) < Date.now() ? 'Expired' : 'Expires'} ${dateOf(expiresAt)}`,
  ];

  return (
    <Group title="Your tokens">
      <QueryStatus query={query} />
      {tokens?.length === 0 && <p className="muted">You have no tokens.</p>}
      {!!tokens?.length && (
        <Items label="Your tokens">
          {tokens.map((token) => (
            <Item key={token.id} title={token.name} facts={factsOf(token)}>
              <Button variant="chip" aria-label={`Revoke ${token.name}`} onPress={() => revoke(token)}>
                Revoke
              </Button>
            </Item>
          ))}
        </Items>
      )}
    </Group>
  );
}

function makeToken({ api }: Session): Promise<NewToken | null> {
  return showForm({
    title: 'New token',
    body: (
      <>
        <TextField
          label="Name"
          name="name"
          hint="Name it after what will use it."
          autoComplete="off"
          required
          autoFocus
        />
        <SelectField label="It may" name="access">
          <option value="WRITE">{ACCESS_NAMES.WRITE}</option>
          <option value="READ">{ACCESS_NAMES.READ}</option>
        </SelectField>
        <SelectField label="It expires" name="days">
          <option value="">Never</option>
          <option value="30">In 30 days</option>
          <option value="90">In 90 days</option>
          <option value="365">In a year</option>
        </SelectField>
      </>
    ),
    action: 'Make token',
    async onSubmit(field) {
      const access = field('access') === 'READ' ? 'READ' : 'WRITE';
      const expiresAt = field('days') ? new Date(Date.now() + Number(field('days')) * DAY_MS).toISOString() : null;
      const reply = await api.request(CreateApiTokenDocument, { input: { name: field('name'), access, expiresAt } });
      return reply.createApiToken;
    },
  });
}
