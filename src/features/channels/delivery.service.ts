import type { Transaction, Transactions } from '../../platform/database/transaction.ts';
import type { JobTools } from '../../platform/jobs/job.ts';
import type { Courier } from './courier.ts';
import type { DeliveryQueue } from './delivery-queue.ts';
import { type Bundle, backOffMs, type Destination, isPaced, NOW_KEY_PREFIX, RETRY_HOURS } from './model/delivery.ts';
import { type PlannedMessage, planMessages, recordOf } from './model/pacing.ts';
import type { ChannelRepository } from './storage/channel.repository.ts';
import type { DeliveryRepository } from './storage/delivery.repository.ts';

interface Dependencies {
  readonly transactions: Transactions;
  readonly channels: ChannelRepository;
  readonly deliveries: DeliveryRepository;
  readonly queue: DeliveryQueue;
  readonly courier: Courier;
}

/** After this long, a job leaves the rest to a new one. Other channels then get its slot, and its worker can stop. */
const TURN_MS = 1000;

/** Runs a channel's job, which sends the deliveries that are due, one message at a time. */
export class DeliveryService {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  run(channelId: string, { alone }: JobTools): Promise<void> {
    const { channels, deliveries, queue } = this.#deps;
    return alone(NOW_KEY_PREFIX + channelId, async () => {
      const turnEnd = performance.now() + TURN_MS;
      await this.#write(channelId, (tx) => deliveries.fold(tx, channelId));
      // Everything is read again for each message, since the channel, its user or a todo may have changed.
      while (true) {
        const channel = await channels.find(channelId);
        if (!channel) return;
        const waitMs = await this.#sendNext(channel);
        if (waitMs === 0 && performance.now() < turnEnd) continue;
        // With the database's clock ahead of ours, the job would otherwise come due again and again.
        const runAt = Math.max(Date.now(), Date.parse(channel.now)) + waitMs;
        return this.#write(channelId, async (tx) => {
          if (waitMs > 0) await deliveries.prune(tx, channelId);
          await queue.runAgainAt(tx, channel, runAt === Infinity ? null : new Date(runAt).toISOString());
        });
      }
    });
  }

  /** Sends a message if one is due. Returns the milliseconds until the next may be: Infinity if nothing waits. */
  async #sendNext(channel: Destination): Promise<number> {
    const now = Date.parse(channel.now);
    const planned = await this.#plan(channel.id, now);
    // A message that has failed goes last, so that it blocks no other.
    const [next] = planned
      .filter(({ dueAt }) => dueAt <= now)
      .sort((a, b) => a.bundle[0].attempts - b.bundle[0].attempts);
    return next ? this.#send(channel, next.bundle) : Math.min(...planned.map(({ dueAt }) => dueAt - now));
  }

  async #plan(channelId: string, now: number): Promise<PlannedMessage[]> {
    const { deliveries } = this.#deps;
    const paced = await deliveries.paced(channelId);
    const planned = paced.length > 0 ? planMessages(paced, await deliveries.sentMessages(channelId), now) : [];
    const unpaced = await deliveries.nextUnpaced(channelId);
    if (!unpaced) return planned;
    // A user waits for a test. Own reminders may be thousands, so the few paced messages do not wait behind those.
    const message: PlannedMessage = { bundle: [unpaced], dueAt: now };
    return unpaced.kind === 'TEST' ? [message] : [...planned, message];
  }

  async #send(channel: Destination, bundle: Bundle): Promise<number> {
    const { channels, deliveries, courier } = this.#deps;
    const { id } = channel;
    const result = await courier.send(channel, bundle);
    if (result.outcome === 'cancelled') return 0;
    if (result.outcome === 'gone') {
      await channels.delete(undefined, id);
      return 0;
    }

    // The result is recorded after sending. A crash in between repeats the message; in the opposite order it would be lost.
    const isOver = result.outcome === 'sent' || result.outcome === 'refused' || bundle[0].kind === 'TEST';
    await this.#write(id, async (tx) => {
      if (isOver) await deliveries.delete(tx, bundle);
      else if (result.outcome === 'failed') await deliveries.noteFailure(tx, id, bundle, RETRY_HOURS[channel.type]);
      // A refused message counts too, so that a member cannot make the server send any number of requests.
      if (isOver && isPaced(bundle[0])) await deliveries.noteSent(tx, id, recordOf(bundle));
      if (result.outcome !== 'sent') return channels.noteError(tx, id, result.error, result.outcome === 'failed');
      if (channel.failures > 0) await deliveries.forgetFailure(tx, id);
      await channels.noteSent(tx, id);
    });
    // The mail server is the operator's to mend. A job that fails is logged, shows in the metrics, and is retried.
    if (result.outcome === 'failed' && result.cause) throw result.cause;
    if (isOver) return 0;
    return result.outcome === 'held' ? result.waitMs : backOffMs(channel.failures + 1);
  }

  /** Runs `work` with the channel locked, unless the channel has been deleted. */
  #write(channelId: string, work: (tx: Transaction) => Promise<void>): Promise<void> {
    return this.#deps.transactions.transaction(async (tx) => {
      if (await this.#deps.channels.lock(tx, channelId)) await work(tx);
    });
  }
}
