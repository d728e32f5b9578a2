import type { Mailer } from '../../platform/mail/mailer.ts';
import type { MailLimits } from '../accounts/codes/mail-limits.ts';
import { MAIL_IS_HELD, MAIL_IS_OFF } from './model/channel.ts';
import type { Bundle, Destination } from './model/delivery.ts';
import { isOneReminder, mailOf, shortMessageOf } from './model/wording.ts';
import type { SendResult } from './senders/sender.ts';
import type { Senders } from './senders/senders.ts';
import type { DeliveryRepository } from './storage/delivery.repository.ts';

interface Dependencies {
  readonly deliveries: DeliveryRepository;
  readonly senders: Senders;
  readonly mailer: Mailer | undefined;
  readonly mailLimits: MailLimits;
}

export type Attempt =
  /** `cause` is the mail server's error, which only the operator may see. */
  | (SendResult & { readonly cause?: unknown })
  /** The daily limit for an unconfirmed address allows no mail for `waitMs`. */
  | { readonly outcome: 'held'; readonly error: string; readonly waitMs: number }
  /** The reminder's todo has changed since the message was planned. */
  | { readonly outcome: 'cancelled' };

/** Makes one attempt to send a message, by the means that its channel's type asks for. */
export class Courier {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  send(channel: Destination, bundle: Bundle): Promise<Attempt> {
    const { push, ntfy } = this.#deps.senders;
    const { target } = channel;
    if (target.type === 'MAIL') return this.#mail(channel, bundle);
    return target.type === 'WEB_PUSH'
      ? push.send(target, shortMessageOf(bundle))
      : ntfy.send(target, shortMessageOf(bundle));
  }

  async #mail({ email, emailConfirmed }: Destination, bundle: Bundle): Promise<Attempt> {
    const { deliveries, mailer, mailLimits } = this.#deps;
    if (!mailer) return { outcome: 'refused', error: MAIL_IS_OFF };
    const reminded = isOneReminder(bundle) ? await deliveries.findReminded(bundle[0].id) : undefined;
    if (isOneReminder(bundle) && !reminded) return { outcome: 'cancelled' };
    const waitMs = emailConfirmed ? 0 : await mailLimits.count('notification', email);
    if (waitMs > 0) return { outcome: 'held', error: MAIL_IS_HELD, waitMs };
    try {
      if (await mailer.send(email, mailOf(bundle, reminded), { bulk: true })) return { outcome: 'sent' };
      return { outcome: 'refused', error: 'The mail server refused the mail. Check your address.' };
    } catch (cause) {
      if (!emailConfirmed) await mailLimits.refund('notification', email);
      return { outcome: 'failed', error: 'The mail server could not be reached, or did not take the mail.', cause };
    }
  }
}
