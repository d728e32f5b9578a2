import type { ReactNode } from 'react';
import { ApiError } from '../api/api-error.ts';
import { explain } from '../api/explain.ts';
import {
  CreateWebhookDocument,
  type CreateWebhookMutation,
  DeleteWebhookDocument,
  UpdateWebhookDocument,
  type WebhooksQuery,
} from '../generated/graphql.ts';
import type { Session } from '../session/session.ts';
import { CheckField, TextField } from '../ui/forms/field.tsx';
import { type Fields, showForm } from '../ui/forms/form.tsx';
import { UserFacingError } from '../ui/forms/use-action.ts';
import { ListChoice } from './parts.tsx';
import { CHOICES, choicesOf, kindsOf } from './webhook-kinds.ts';

export type Webhook = WebhooksQuery['webhooks'][number];

/** Whoever sets up a webhook needs the name of the setting that allows an address. */
function wording(error: unknown): string {
  const message = error instanceof ApiError ? error.details.issues?.[0]?.message : undefined;
  return message?.includes('OUTBOUND_ALLOW') ? message : explain(error);
}

function WebhookFields({ url = '', kinds = [] }: Partial<Webhook>): ReactNode {
  return (
    <>
      <TextField
        label="Address"
        name="url"
        type="url"
        defaultValue={url}
        placeholder="https://"
        autoComplete="off"
        required
      />
      <fieldset className="webhook-kinds">
        <legend>It is called for</legend>
        {Object.keys(CHOICES).map((choice) => (
          <CheckField key={choice} name={choice} label={choice} defaultChecked={choicesOf(kinds).includes(choice)} />
        ))}
      </fieldset>
    </>
  );
}

function chosenIn(field: Fields): string[] {
  const chosen = Object.keys(CHOICES).filter(field);
  if (chosen.length === 0) throw new UserFacingError('Tick at least one thing that it is called for.');
  return chosen;
}

export async function createWebhook({ api }: Session): Promise<CreateWebhookMutation['createWebhook'] | undefined> {
  const reply = await showForm({
    title: 'New webhook',
    body: (
      <>
        <WebhookFields />
        <ListChoice label="In" />
      </>
    ),
    action: 'Make webhook',
    wording,
    onSubmit: async (field) =>
      api.request(CreateWebhookDocument, {
        input: { url: field('url'), kinds: kindsOf(chosenIn(field)), listId: field('listId') || null },
      }),
  });
  return reply?.createWebhook;
}

export function editWebhook({ api }: Session, webhook: Webhook): Promise<unknown> {
  return showForm({
    title: 'Edit webhook',
    body: <WebhookFields {...webhook} />,
    action: 'Save',
    wording,
    async onSubmit(field) {
      // The API can choose single kinds, which unchanged ticks must not widen.
      const isSame = String(chosenIn(field)) === String(choicesOf(webhook.kinds));
      return api.request(UpdateWebhookDocument, {
        id: webhook.id,
        input: { url: field('url'), kinds: isSame ? null : kindsOf(chosenIn(field)) },
      });
    },
  });
}

export function deleteWebhook({ api }: Session, { id }: Webhook): Promise<unknown> {
  return showForm({
    title: 'Delete this webhook?',
    body: <p>It is called no more, and calls that are waiting are dropped.</p>,
    action: 'Delete',
    variant: 'danger',
    onSubmit: () => api.request(DeleteWebhookDocument, { id }),
  });
}
