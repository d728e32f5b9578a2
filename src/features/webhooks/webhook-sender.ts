import { Turns } from '../../core/pacing/turns.ts';
import { now } from '../../core/values.ts';
import type { Transaction, Transactions } from '../../platform/database/transaction.ts';
import type { JobTools } from '../../platform/jobs/job.ts';
import type { Outbound } from '../../platform/outbound/outbound.ts';
import { type Attempt, attemptOf, type DueDelivery, GONE, retryAfter, type WebhookJob } from './model/delivery.ts';
import { signedHeaders } from './model/signing.ts';
import type { Webhook } from './model/webhook.ts';
import type { WebhookRepository } from './storage/webhook.repository.ts';
import type { WebhookDeliveryRepository } from './storage/webhook-delivery.repository.ts';
import type { WebhookBodies } from './webhook-bodies.ts';
import type { WebhookQueue } from './webhook-queue.ts';

interface Dependencies {
  readonly transactions: Transactions;
  readonly webhooks: WebhookRepository;
  readonly deliveries: WebhookDeliveryRepository;
  readonly queue: WebhookQueue;
  readonly bodies: WebhookBodies;
  readonly outbound: Outbound;
  /** The size of the database's pool. */
  readonly connections: number;
}

/** After this long, a job leaves the rest to a new one, so that its worker can stop. */
const RUN_MS = 1000;

/** Runs a webhook's job, which sends the deliveries that are due, one at a time. */
export class WebhookSender {
  readonly #deps: Dependencies;
  /** Hundreds of jobs may run at once. One user's use one connection, and all together a third of the pool. */
  readonly #turns: Turns;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
    this.#turns = new Turns({ user: 1, server: Math.ceil(dependencies.connections / 3) });
  }

  run(job: WebhookJob, { alone }: JobTools): Promise<void> {
    const { deliveries, queue } = this.#deps;
    return alone(`webhook:${job.webhookId}`, async () => {
      const end = performance.now() + RUN_MS;
      while (true) {
        const due = await this.#locked(job, async (tx, webhook) => {
          const next = await deliveries.next(tx, webhook);
          if (next?.isDue && performance.now() < end) return { webhook, delivery: next.delivery };
          await queue.runAt(tx, webhook, next?.dueAt ?? null);
          return undefined;
        });
        if (!due) return;
        await this.#send(job, due.webhook, due.delivery);
      }
    });
  }

  /** Gives a job to each webhook whose deliveries have none. */
  async resumeOverdue(): Promise<void> {
    const { deliveries, queue } = this.#deps;
    for (const job of await deliveries.overdue())
      await this.#locked(job, (tx, webhook) => queue.runAt(tx, webhook, now()));
  }

  async #send(job: WebhookJob, webhook: Webhook, delivery: DueDelivery): Promise<void> {
    const { deliveries, bodies, outbound } = this.#deps;
    const body = await this.#turns.run(job.userId, () => bodies.of(webhook, delivery));
    if (body === undefined) return this.#locked(job, (tx) => deliveries.delete(tx, delivery.id));
    const { url, secret } = webhook;
    const attempt = attemptOf(await outbound.post({ url, headers: signedHeaders(secret, delivery.id, body), body }));
    // The result is recorded after sending. A crash in between repeats the call; in the opposite order it would be lost.
    await this.#locked(job, async (tx, current) => {
      // A failure at an address that the user has replaced meanwhile says nothing about the new one.
      if (attempt.error === null || current.url === url) await this.#record(tx, current, delivery, attempt);
    });
  }

  async #record(tx: Transaction, webhook: Webhook, delivery: DueDelivery, attempt: Attempt): Promise<void> {
    const { webhooks, deliveries, queue } = this.#deps;
    const retrySeconds = attempt.status === GONE ? undefined : retryAfter(delivery.failures);
    await deliveries.noteAttempt(tx, delivery, attempt, retrySeconds);
    const isDead = delivery.isScheduled && !retrySeconds && (webhook.lastSuccessAt ?? '') < delivery.createdAt;
    if (attempt.error === null) await webhooks.update(tx, { ...webhook, lastSuccessAt: now() });
    else if (attempt.status === GONE) await queue.turnOff(tx, webhook, `its receiver answered ${GONE}`);
    else if (isDead) await queue.turnOff(tx, webhook, 'no call has got through for three days');
    await deliveries.trim(tx, webhook.id);
  }

  /** Runs `work` with the webhook locked, unless it has been deleted, or its user is disabled. */
  #locked<T>(
    { webhookId, userId }: WebhookJob,
    work: (tx: Transaction, webhook: Webhook) => Promise<T>,
  ): Promise<T | undefined> {
    const { transactions, webhooks } = this.#deps;
    return this.#turns.run(userId, () =>
      transactions.transaction(async (tx) => {
        const [webhook] = await webhooks.lock(tx, [userId], webhookId);
        return webhook && work(tx, webhook);
      }),
    );
  }
}
