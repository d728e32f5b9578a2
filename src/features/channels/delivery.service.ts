import { Turns } from '../../core/pacing/turns.ts';
import type { Transaction, Transactions } from '../../platform/database/transaction.ts';
import type { JobTools } from '../../platform/jobs/job.ts';
import type { Courier } from './courier.ts';
import type { DeliveryQueue } from './delivery-queue.ts';
import {
  type Bundle,
  backOffMs,
  type DeliveryJob,
  type Destination,
  NOW_KEY_PREFIX,
  RETRY_HOURS,
} from './model/delivery.ts';
import { type PlannedMessage, planMessages, recordOf } from './model/pacing.ts';
import type { ChannelRepository } from './storage/channel.repository.ts';
import type { DeliveryRepository } from './storage/delivery.repository.ts';

interface Dependencies {
  readonly transactions: Transactions;
  readonly channels: ChannelRepository;
  readonly deliveries: DeliveryRepository;
  readonly queue: DeliveryQueue;
  readonly courier: Courier;
  /** The size of the database's pool. */
  readonly connections: number;
}

/** After this long, a job leaves the rest to a new one. Other channels then get its slot, and its worker can stop. */
const RUN_MS = 1000;

/** Runs a channel's job, which sends the deliveries that are due, one message at a time. */
export class DeliveryService {
  readonly #deps: Dependencies;
  /**
   * Hundreds of jobs may run at once. They take turns at the database, so that one user's jobs use one connection, and
   * all jobs at most half of the pool. A message is encrypted right after a turn, so this also shares out the CPU.
   */
  readonly #turns: Turns;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
    this.#turns = new Turns({ user: 1, server: Math.ceil(dependencies.connections / 2) });
  }

  run({ channelId: id, userId }: DeliveryJob, { alone }: JobTools): Promise<void> {
    const { deliveries, queue } = this.#deps;
    return alone(NOW_KEY_PREFIX + id, async () => {
      await this.#write({ id, userId }, (tx) => deliveries.fold(tx, id));
      const end = performance.now() + RUN_MS;
      // Everything is read again for each message, since the channel, its user or a todo may have changed.
      while (true) {
        const found = await this.#turns.run(userId, () => this.#read(id));
        if (!found) return;
        const { channel, planned } = found;
        const waitMs = await this.#sendNext(channel, planned);
        if (waitMs === 0 && performance.now() < end) continue;
        // With the database's clock ahead of ours, the job would otherwise come due again and again.
        const runAt = Math.max(Date.now(), Date.parse(channel.now)) + waitMs;
        return this.#write(channel, async (tx) => {
          if (waitMs > 0) await deliveries.prune(tx, id);
          await queue.runAgainAt(tx, channel, runAt === Infinity ? null : new Date(runAt).toISOString());
        });
      }
    });
  }

  /** Sends a message if one is due. Returns the milliseconds until the next may be: Infinity if nothing waits. */
  async #sendNext(channel: Destination, planned: readonly PlannedMessage[]): Promise<number> {
    const now = Date.parse(channel.now);
    // A message that has failed goes last, so that it blocks no other.
    const [next] = planned
      .filter(({ dueAt }) => dueAt <= now)
      .sort((a, b) => a.bundle[0].attempts - b.bundle[0].attempts);
    return next ? this.#send(channel, next.bundle) : Math.min(...planned.map(({ dueAt }) => dueAt - now));
  }

  /** Returns undefined if the channel has been deleted. */
  async #read(channelId: string): Promise<{ channel: Destination; planned: PlannedMessage[] } | undefined> {
    const channel = await this.#deps.channels.find(channelId);
    return channel && { channel, planned: await this.#plan(channelId, Date.parse(channel.now)) };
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
      await this.#write(channel, (tx) => channels.delete(tx, id));
      return 0;
    }

    // The result is recorded after sending. A crash in between repeats the message; in the opposite order it would be lost.
    const isOver = result.outcome === 'sent' || result.outcome === 'refused' || bundle[0].kind === 'TEST';
    await this.#write(channel, async (tx) => {
      if (isOver) await deliveries.delete(tx, bundle);
      else if (result.outcome === 'failed') await deliveries.noteFailure(tx, id, bundle, RETRY_HOURS[channel.type]);
      // A refused message counts too, so that a member cannot make the server send any number of requests.
      if (isOver && bundle[0].paced) await deliveries.noteSent(tx, id, recordOf(bundle));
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
  #write({ id, userId }: Pick<Destination, 'id' | 'userId'>, work: (tx: Transaction) => Promise<void>): Promise<void> {
    const { transactions, channels } = this.#deps;
    return this.#turns.run(userId, () =>
      transactions.transaction(async (tx) => {
        if (await channels.lock(tx, id)) await work(tx);
      }),
    );
  }
}
