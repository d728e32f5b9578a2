import type { Outbound } from '../../../platform/outbound/outbound.ts';
import { fitted } from './fitting.ts';
import type { PushKeyRepository } from './push-key.repository.ts';
import { toSendResult } from './send-result.ts';
import type { PushTarget, Sender, SendResult, ShortMessage } from './sender.ts';

/** How long a push service keeps a message for a device that is off. The inbox keeps it for longer. */
const TTL_SECONDS = 2 * 86_400;

const SUBSCRIBE_AGAIN = 'Turn push off and on again on that device.';
const ADVICE = { 400: SUBSCRIBE_AGAIN, 401: SUBSCRIBE_AGAIN, 403: SUBSCRIBE_AGAIN };

/** A push service need only take 4,096 bytes, of which the encryption uses 103. */
function payloadOf({ title, body, page, tag }: ShortMessage): string {
  const message: ShortMessage = {
    title: fitted(title, 600),
    body: fitted(body, 2000),
    page: fitted(page, 200),
    tag: fitted(tag, 200),
  };
  return JSON.stringify(message);
}

export class PushSender implements Sender<PushTarget> {
  readonly #outbound: Outbound;
  readonly #keys: PushKeyRepository;
  readonly #subject: string;

  constructor(outbound: Outbound, keys: PushKeyRepository, subject: string) {
    this.#outbound = outbound;
    this.#keys = keys;
    this.#subject = subject;
  }

  async publicKey(): Promise<string> {
    return (await this.#keys.get()).publicKey;
  }

  /** Call before a channel is saved. Throws a VALIDATION_ERROR for a written-out address that is not allowed. */
  assertAllowed({ endpoint }: PushTarget): void {
    this.#outbound.assertAllowed(endpoint, ['input', 'endpoint']);
  }

  async send({ endpoint, p256dh, auth }: PushTarget, message: ShortMessage): Promise<SendResult> {
    const { generateRequestDetails } = await import('web-push');
    // The signature covers only the origin. With a path, web-push would treat some endpoints as Google's retired GCM.
    const subscription = { endpoint: new URL(endpoint).origin, keys: { p256dh, auth } };
    const { headers, body } = generateRequestDetails(subscription, payloadOf(message), {
      vapidDetails: { subject: this.#subject, ...(await this.#keys.get()) },
      TTL: TTL_SECONDS,
      // With a lower urgency, a phone that is asleep gets a reminder only when it next wakes.
      urgency: 'high',
    });
    const result = await this.#outbound.post({ url: endpoint, headers, body });
    if ('status' in result && (result.status === 404 || result.status === 410)) return { outcome: 'gone' };
    return toSendResult(result, 'The push service', ADVICE);
  }
}
