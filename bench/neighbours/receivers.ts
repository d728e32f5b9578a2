import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Receiver, startPushService, startSilentReceiver } from '../../test/support/receivers.ts';
import { addDeadChannels, addPush, MOST_CHANNELS } from '../channels.ts';
import { join } from '../households.ts';
import { type Input, type Sender, times } from './sender.ts';
import { storeList } from './stored.ts';

/** Long enough for the first attempts to time out, and for the second to begin. */
const SECONDS = 20;

const CREATE = 'mutation ($inputs: [CreateTodoInput!]!) { createTodos(inputs: $inputs) { id } }';

const create = (sender: Sender, input: object): Promise<string> =>
  sender.graphql(CREATE, { inputs: times(500, (index) => ({ title: `${index} ${'🥕'.repeat(190)}`, ...input })) });

/** Lets the jobs run, and then removes all that would keep them busy during the next input. */
async function whileDelivering({ rig }: Sender, receiver: Receiver, send: () => Promise<string[]>): Promise<string[]> {
  const [outcomes] = await Promise.all([send(), sleep(SECONDS * 1000)]);
  const { length } = receiver.requests;
  await rig.sql('delete from notification_channels');
  await rig.sql('delete from graphile_worker._private_jobs where locked_at is null');
  await receiver.close();
  assert(length > 0, 'The receiver was never called.');
  return [...outcomes, ...times(length, () => 'sent out')];
}

function reminders(name: string, addChannels: (sender: Sender) => Promise<Receiver>): Input {
  return {
    name: `2,000 reminders at once, to ${MOST_CHANNELS} receivers that ${name}`,
    async prepare(sender) {
      const receiver = await addChannels(sender);
      const send = (): Promise<string[]> =>
        Promise.all(times(4, () => create(sender, { remindAt: new Date().toISOString() })));
      return () => whileDelivering(sender, receiver, send);
    },
  };
}

async function addLiveChannels(url: string, user: Sender['user']): Promise<Receiver> {
  const service = await startPushService();
  for (let count = 0; count < MOST_CHANNELS; count++) await addPush(url, user, service);
  return service;
}

export const RECEIVERS: Input[] = [
  reminders('never answer', async ({ url, user }) => {
    const silent = await startSilentReceiver();
    await addDeadChannels(url, user, silent);
    return silent;
  }),
  reminders('answer at once', ({ url, user }) => addLiveChannels(url, user)),
  {
    name: `5,000 todos assigned, with reminders, to a member who has ${MOST_CHANNELS} receivers`,
    async prepare(sender) {
      const { url, user, housemate } = sender;
      const listId = await storeList(sender);
      await join(url, user, listId, housemate);
      const receiver = await addLiveChannels(url, housemate);
      const input = { listId, assigneeId: housemate.id, remindAt: new Date().toISOString() };
      async function send(): Promise<string[]> {
        const outcomes: string[] = [];
        while (outcomes.length < 10) outcomes.push(await create(sender, input));
        return outcomes;
      }
      return async () => {
        const outcomes = await whileDelivering(sender, receiver, send);
        assert(receiver.requests.length <= 30 * MOST_CHANNELS, 'A receiver got over 30 messages from one member.');
        return outcomes;
      };
    },
  },
];
