import { createTransport } from 'nodemailer';
import { encodeWord } from 'nodemailer/lib/mime-funcs';
import type { Message } from './message.ts';

export interface Mailer {
  send(to: string, message: Message): Promise<void>;
  close(): void;
}

export function openMailer(smtpUrl: string, from: string): Mailer {
  const transport = createTransport({
    url: smtpUrl,
    pool: true,
    // The job queue does the retrying, and takes a job that runs for minutes to be abandoned.
    maxRequeues: 0,
    connectionTimeout: 10_000,
    greetingTimeout: 10_000,
    socketTimeout: 20_000,
  });
  return {
    async send(address, { subject, text }) {
      const headers = { 'Auto-Submitted': 'auto-generated' };
      await transport.sendMail({ from, to: { name: '', address }, subject: verbatim(subject), text, headers });
    },
    close: () => transport.close(),
  };
}

// nodemailer sends ASCII as it is, and a mail client would decode whatever looks like =?utf-8?B?…?= in it.
function verbatim(subject: string): string {
  return subject.includes('=?') ? encodeWord(subject, 'B', 52) : subject;
}
