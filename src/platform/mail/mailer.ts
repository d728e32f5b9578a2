import { createTransport } from 'nodemailer';
import { encodeWord } from 'nodemailer/lib/mime-funcs';
import { ENCODING_HINT, mayHaveSplitPassword } from '../../core/urls.ts';
import type { Logger } from '../logging/logger.ts';
import { type Message, textOf } from './message.ts';

export interface Mailer {
  /**
   * Sends a mail. Throws if another attempt may succeed. A permanent refusal is logged, and returns false. `bulk` mail has
   * connections of its own, so that other mail never waits behind it.
   */
  send(to: string, message: Message, options?: { readonly bulk?: boolean }): Promise<boolean>;
  close(): void;
}

/** Links in mails begin with `baseUrl`. Without it, mails have none. */
export function openMailer(smtpUrl: string, from: string, baseUrl: string | undefined, logger: Logger): Mailer {
  const openPool = () =>
    createTransport({
      url: smtpUrl,
      pool: true,
      // The job queue does the retrying.
      maxRequeues: 0,
      // In nodemailer, this time-out also covers the wait for the server's greeting.
      connectionTimeout: 5 * 60_000,
      // These long time-outs follow RFC 5321, 4.5.3.2. A server that is slow to answer the end of the data already has
      // the mail, so a retry would send it twice.
      greetingTimeout: 5 * 60_000,
      socketTimeout: 10 * 60_000,
    });
  const [transport, bulkTransport] = [openPool(), openPool()];
  return {
    async send(address, message, { bulk = false } = {}) {
      const [subject, text] = [verbatim(message.subject), textOf(message, baseUrl)];
      const headers = { 'Auto-Submitted': 'auto-generated' };
      try {
        await (bulk ? bulkTransport : transport).sendMail({ from, to: { name: '', address }, subject, text, headers });
        return true;
      } catch (error) {
        const failure = error as SmtpError;
        if (isFinal(failure)) {
          logger.error({ err: error }, 'the mail server refused a mail for good');
          return false;
        }
        throw mayHaveSplitPassword(smtpUrl) ? new Error(`Cannot send mail (${failure.code}). ${ENCODING_HINT}`) : error;
      }
    },
    close() {
      transport.close();
      bulkTransport.close();
    },
  };
}

/** Connects and logs in, but sends nothing. Throws an error whose message may be shown. */
export async function checkMailServer(smtpUrl: string, timeoutMs: number): Promise<void> {
  const timeouts = { connectionTimeout: timeoutMs, greetingTimeout: timeoutMs, socketTimeout: timeoutMs };
  const transport = createTransport({ url: smtpUrl, ...timeouts });
  try {
    await transport.verify();
  } catch (error) {
    const { code, message } = error as SmtpError & Error;
    throw new Error(
      mayHaveSplitPassword(smtpUrl) ? `It failed (${code}). ${ENCODING_HINT}` : `It failed (${message}).`,
    );
  } finally {
    transport.close();
  }
}

interface SmtpError {
  readonly code?: string;
  readonly command?: string;
  readonly response?: string;
  readonly responseCode?: number;
}

// True if this mail can never be delivered. A refused connection, login or sender is not final: the mail should go out
// once the operator has fixed that.
function isFinal({ command, response = '', responseCode = 0 }: SmtpError): boolean {
  // Treats two kinds of 5xx reply as temporary: one with a 4.x.x enhanced status, as for a full mailbox, and a 552 to
  // RCPT TO (RFC 5321, 4.5.3.1.10).
  const mayPass = /^\d+[ -]4\./.test(response) || (responseCode === 552 && command === 'RCPT TO');
  return (command === 'RCPT TO' || command === 'DATA') && responseCode >= 500 && responseCode !== 530 && !mayPass;
}

// Encodes a subject that contains "=?", so that it is shown as typed. nodemailer sends ASCII unchanged, and a mail
// client would decode any text that looks like =?utf-8?B?…?=.
function verbatim(subject: string): string {
  return subject.includes('=?') ? encodeWord(subject, 'B', 52) : subject;
}
