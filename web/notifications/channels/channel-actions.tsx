import {
  AddNtfyChannelDocument,
  ChannelsDocument,
  DeleteChannelDocument,
  SetChannelKindsDocument,
  TestChannelDocument,
} from '../../generated/graphql.ts';
import type { Session } from '../../session/session.ts';
import { CheckField, TextField } from '../../ui/forms/field.tsx';
import { showForm } from '../../ui/forms/form.tsx';
import { KIND_NAMES, KINDS } from '../kinds.ts';
import { type Channel, explainChannelFault, nameOf, suggestTopic } from './channel-words.ts';

export interface AddedTopic {
  readonly id: string;
  readonly url: string;
}

/** The pauses between looks at a test's result. Together they outlast the 15 s that the server gives a receiver. */
const TEST_PAUSES_MS = [300, 500, 700, 1000, 1500, 2000, 3000, 3000, 4000, 4000, 5000];

export function addTopic({ api }: Session): Promise<AddedTopic | null> {
  return showForm({
    title: 'Add an ntfy topic',
    body: (
      <>
        <p className="muted">
          ntfy is a free app that shows the messages sent to a topic. Use its public server, or your own.
        </p>
        <TextField
          label="Address of the topic"
          name="url"
          type="url"
          defaultValue={suggestTopic()}
          hint="Whoever knows the topic can read it, with the titles of your todos. So keep its name hard to guess, like this one."
          autoComplete="off"
          spellCheck={false}
          required
        />
        <TextField
          label="Access token (optional)"
          name="token"
          hint="Only a protected topic needs one."
          autoComplete="off"
          autoCapitalize="none"
          spellCheck={false}
        />
        <TextField label="Name" name="name" defaultValue="ntfy" maxLength={100} autoComplete="off" required />
      </>
    ),
    action: 'Add topic',
    wording: explainChannelFault,
    async onSubmit(field) {
      const input = { name: field('name'), url: field('url').trim(), accessToken: field('token').trim() || null };
      const { addNtfyChannel } = await api.request(AddNtfyChannelDocument, { input });
      return { id: addNtfyChannel.id, url: input.url };
    },
  });
}

export function chooseKinds({ api, push }: Session, channel: Channel): Promise<unknown> {
  return showForm({
    title: `What “${nameOf(channel)}” gets`,
    body: (
      <fieldset className="settings-choices">
        <legend className="muted">Tell me there when</legend>
        {KIND_NAMES.map((kind) => (
          <CheckField key={kind} name={kind} label={KINDS[kind].choice} defaultChecked={channel.kinds.includes(kind)} />
        ))}
      </fieldset>
    ),
    action: 'Save',
    wording: explainChannelFault,
    async onSubmit(field) {
      // A newer server may have kinds that this app does not know, and those stay as they are.
      const kinds = [...KIND_NAMES.filter(field), ...channel.kinds.filter((kind) => !KIND_NAMES.includes(kind))];
      await api.request(SetChannelKindsDocument, { id: channel.id, kinds });
      push.rememberKinds(channel.id, kinds);
    },
  });
}

export function removeChannel({ api, push }: Session, { id, name }: Channel): Promise<unknown> {
  const isThisDevice = push.record.get()?.channelId === id;
  return showForm({
    title: `Remove “${name}”?`,
    body: <p>{isThisDevice ? 'This turns push off on this device.' : 'Nothing more is sent there.'}</p>,
    action: 'Remove',
    variant: 'danger',
    wording: explainChannelFault,
    onSubmit: (): Promise<unknown> => (isThisDevice ? push.turnOff() : api.request(DeleteChannelDocument, { id })),
  });
}

/** `gone` means that the test found the browser's subscription ended, so that the server has removed the channel. */
export type TestResult = 'sent' | 'failed' | 'gone' | 'waiting';

/** Sends a test, and waits until the server has tried to deliver it. */
export async function testChannel({ api }: Session, id: string): Promise<TestResult> {
  const load = async (): Promise<Channel | undefined> =>
    (await api.request(ChannelsDocument)).notificationChannels.find((channel) => channel.id === id);
  const before = await load();
  await api.request(TestChannelDocument, { id });
  for (const pause of TEST_PAUSES_MS) {
    await new Promise((resolve) => setTimeout(resolve, pause));
    const channel = await load();
    if (!channel) return 'gone';
    if (channel.lastTriedAt !== before?.lastTriedAt) return channel.lastError ? 'failed' : 'sent';
  }
  return 'waiting';
}
