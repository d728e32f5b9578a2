import { Ellipsis, Pause, Pencil, Play, Send, Trash2 } from 'lucide-react';
import { type ReactNode, useEffect, useEffectEvent, useState } from 'react';
import { clockAt } from '../dates/calendar.ts';
import { formatDue } from '../dates/date-words.ts';
import {
  type CreateWebhookMutation,
  PingWebhookDocument,
  RedeliverDocument,
  UpdateWebhookDocument,
  WebhooksDocument,
} from '../generated/graphql.ts';
import { QueryStatus, useOnlineQuery } from '../session/online.tsx';
import { useNow } from '../session/use-now.ts';
import { useMe, usePlan, useSession } from '../session/use-session.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { CopyField } from '../ui/forms/copy-field.tsx';
import { Fault } from '../ui/forms/form.tsx';
import { useAction } from '../ui/forms/use-action.ts';
import { Group, Item, Items } from '../ui/items.tsx';
import { Menu, MenuItem } from '../ui/overlays/menu.tsx';
import { Made, NewButton, SHOWN_ONCE, scopeInWords } from './parts.tsx';
import { createWebhook, deleteWebhook, editWebhook, type Webhook } from './webhook-forms.tsx';
import { choicesOf } from './webhook-kinds.ts';

/** Deliveries are not on the change feed, so the page asks for them while it shows any webhook. */
const REFRESH_MS = 2000;

export function Webhooks({ isReview = false }): ReactNode {
  const session = useSession();
  const [made, setMade] = useState<CreateWebhookMutation['createWebhook']>();
  const query = useOnlineQuery(() => session.api.request(WebhooksDocument), made?.webhook.id);
  const webhooks = query.data?.webhooks;
  const refresh = useEffectEvent(() => !!webhooks?.length && !query.isLoading && !document.hidden && query.reload());
  useEffect(() => {
    const timer = setInterval(refresh, REFRESH_MS);
    return () => clearInterval(timer);
  }, []);

  if (isReview && webhooks?.length === 0) return null;
  return (
    <Group title="Webhooks">
      {!isReview && (
        <p className="muted">A webhook tells another program, such as Home Assistant or n8n, what happens here.</p>
      )}
      <QueryStatus query={query} />
      {webhooks?.map((webhook) => (
        <WebhookCard key={webhook.id} webhook={webhook} onChanged={query.reload} />
      ))}
      {made && webhooks?.some(({ id }) => id === made.webhook.id) && (
        <Made>
          <CopyField
            label="Signing secret"
            value={made.secret}
            isWhole
            hint={`With it, the receiver can check that a call is from here. ${SHOWN_ONCE}`}
          />
        </Made>
      )}
      {!isReview && (
        <NewButton onPress={async () => setMade((await createWebhook(session)) ?? made)}>New webhook</NewButton>
      )}
    </Group>
  );
}

function WebhookCard({ webhook, onChanged }: { webhook: Webhook; onChanged: () => void }): ReactNode {
  const session = useSession();
  const { api } = session;
  const { id, url, kinds, listId, enabled, deliveries } = webhook;
  const { run, fault } = useAction();
  const [isOpen, setIsOpen] = useState(false);
  const [{ timeZone }, today] = [useMe(), useNow().day];
  const timeOf = (instant: string): string => formatDue(clockAt(Date.parse(instant), timeZone), today);
  const act = (work: () => Promise<unknown>) => () => run(() => work().then(onChanged));
  const ping = (): Promise<unknown> => api.request(PingWebhookDocument, { id }).then(() => setIsOpen(true));
  const state = !enabled ? 'Off' : !!deliveries[0]?.error && 'Failing';

  return (
    <div className="webhook">
      <Items label="Webhook">
        <Item
          title={url}
          facts={[
            state,
            scopeInWords(usePlan(), listId),
            kinds.length === 0 ? 'Everything' : choicesOf(kinds).join(', '),
          ]}
        >
          <Menu trigger={<IconButton icon={Ellipsis} label={`Manage ${url}`} />}>
            <MenuItem icon={Send} onAction={act(ping)}>
              Send a test
            </MenuItem>
            <MenuItem icon={Pencil} onAction={act(() => editWebhook(session, webhook))}>
              Edit
            </MenuItem>
            <MenuItem
              icon={enabled ? Pause : Play}
              onAction={act(() => api.request(UpdateWebhookDocument, { id, input: { enabled: !enabled } }))}
            >
              {enabled ? 'Turn off' : 'Turn on'}
            </MenuItem>
            <MenuItem icon={Trash2} isDangerous onAction={act(() => deleteWebhook(session, webhook))}>
              Delete
            </MenuItem>
          </Menu>
        </Item>
      </Items>
      <Fault>{fault}</Fault>
      <details open={isOpen} onToggle={({ currentTarget }) => setIsOpen(currentTarget.open)}>
        <summary>Latest calls ({deliveries.length})</summary>
        <Items label="Latest calls">
          {deliveries.map(({ id: deliveryId, type, createdAt, deliveredAt, nextAttemptAt, error, attempts }) => (
            <Item
              key={deliveryId}
              title={type}
              facts={[
                timeOf(createdAt),
                error ?? (deliveredAt ? 'Delivered' : 'Waiting'),
                attempts > 1 && `${attempts} attempts`,
                !!error && enabled && nextAttemptAt && `Next try: ${timeOf(nextAttemptAt)}`,
              ]}
            >
              <Button variant="chip" onPress={act(() => api.request(RedeliverDocument, { deliveryId }))}>
                Send again
              </Button>
            </Item>
          ))}
        </Items>
      </details>
    </div>
  );
}
