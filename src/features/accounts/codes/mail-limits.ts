import type { Mailer } from '../../../platform/mail/mailer.ts';
import type { Message } from '../../../platform/mail/message.ts';
import type { ThrottleRepository } from '../throttles/throttle.repository.ts';
import { type Throttle, throttle } from '../throttles/throttle.ts';
import { mailboxOf, type User } from '../users/user.ts';

/**
 * The daily limits on mail to an unconfirmed address, which may belong to someone else. Mail about the account has a
 * limit of its own, so that no number of notifications keeps the address's owner from confirming it.
 */
export const UNCONFIRMED_PER_DAY = { notification: 20, account: 10 } as const;

type Purpose = keyof typeof UNCONFIRMED_PER_DAY;

/** Counts the mail to unconfirmed addresses. `peek` and `count` return the milliseconds to wait, or 0. */
export class MailLimits {
  readonly #throttles: ThrottleRepository;

  constructor(throttles: ThrottleRepository) {
    this.#throttles = throttles;
  }

  peek(purpose: Purpose, email: string): Promise<number> {
    return this.#throttles.peek(dailyLimit(purpose, email));
  }

  count(purpose: Purpose, email: string): Promise<number> {
    return this.#throttles.count(dailyLimit(purpose, email));
  }

  /** Undoes the count of a mail that could not be sent. */
  refund(purpose: Purpose, email: string): Promise<void> {
    return this.#throttles.refund(dailyLimit(purpose, email));
  }

  /**
   * Sends a mail about an account, or drops it if the address is unconfirmed and has reached the daily limit. With
   * `oneEveryMinutes`, one mail in each such time still goes out then.
   */
  async send(
    mailer: Mailer,
    { email, emailConfirmed }: Pick<User, 'email' | 'emailConfirmed'>,
    message: Message,
    oneEveryMinutes?: number,
  ): Promise<void> {
    if (emailConfirmed) return void (await mailer.send(email, message));
    const limits = [dailyLimit('account', email)];
    // The plain address counts apart from its +tag forms, so that accounts with those cannot take its turn.
    const form = email.includes('+') ? 'tagged' : 'plain';
    if (oneEveryMinutes) limits.push(throttle(1, oneEveryMinutes, 'last code to', form, ownerOf(email)));
    for (const limit of limits) {
      if ((await this.#throttles.count(limit)) > 0) continue;
      await mailer.send(email, message).catch(async (error: unknown) => {
        await this.#throttles.refund(limit);
        throw error;
      });
      return;
    }
  }
}

function dailyLimit(purpose: Purpose, email: string): Throttle {
  // Earlier releases stored their counts under "reminders to".
  const subject = purpose === 'notification' ? 'reminders to' : 'account mail to';
  return throttle(UNCONFIRMED_PER_DAY[purpose], 24 * 60, subject, ownerOf(email));
}

/** Leaves out any +tag, so that registering again does not bypass a limit. */
function ownerOf(email: string): string {
  return mailboxOf(email).replace(/\+.*(?=@)|\.$/g, '');
}
