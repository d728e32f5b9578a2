import type { PushService, PushSubscription, SilentReceiver } from '../test/support/receivers.ts';
import { ask } from './client.ts';
import type { User } from './seed.ts';

/** The most that a user can add. The twentieth is for mail. */
export const MOST_CHANNELS = 19;

const ADD_PUSH = 'mutation ($input: PushChannelInput!) { addPushChannel(input: $input) { id } }';

export async function addPush(url: string, { bearer }: User, service: PushService): Promise<PushSubscription> {
  const { pushPublicKey } = await ask<{ pushPublicKey: string }>(url, '', '{ serverInfo { pushPublicKey } }');
  const subscription = service.subscribe(pushPublicKey);
  await ask(url, bearer, ADD_PUSH, { input: subscription.input });
  return subscription;
}

/** Gives the user as many channels as possible, all at a receiver that never answers. */
export async function addDeadChannels(url: string, { bearer }: User, receiver: SilentReceiver): Promise<void> {
  for (let count = 0; count < MOST_CHANNELS; count++) await ask(url, bearer, ADD_PUSH, { input: receiver.subscribe() });
}
