import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';
import { onTestFinished } from 'vitest';

/** A reminder for this time goes out at once. */
export const PAST = '2020-01-01T00:00:00.000Z';

/** A real SMTP server on loopback. While `down` is set, it turns every connection away, with that code if it is one. While `refusal` is set, that is its answer to a recipient. It takes a mail once `accepting`, or its result, settles. */
export async function startMailbox(accepting = undefined) {
  const mailbox = { down: false, refusal: undefined, refused: 0, greeting: undefined, connections: 0, messages: [] };
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 50,
    async onConnect(_session, done) {
      mailbox.connections++;
      await mailbox.greeting;
      done(
        mailbox.down
          ? Object.assign(new Error('Down'), { responseCode: mailbox.down === true ? 421 : mailbox.down })
          : null,
      );
    },
    onRcptTo(_address, _session, done) {
      done(mailbox.refusal && ++mailbox.refused && Object.assign(new Error('No'), { responseCode: mailbox.refusal }));
    },
    async onData(stream, { envelope }, done) {
      // A sender that is killed or cut off leaves half a message, which a mail server drops.
      const raw = (await buffer(stream).catch(() => undefined))?.toString('latin1');
      if (raw === undefined) return;
      mailbox.messages.push({ recipients: envelope.rcptTo.map(({ address }) => address), ...parse(raw) });
      await (typeof accepting === 'function' ? accepting() : accepting);
      done();
    },
  });
  server.on('error', () => {});
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(mailbox, {
    settings: { SMTP_URL: `smtp://127.0.0.1:${server.server.address().port}`, MAIL_FROM: 'TodoQL <todos@example.com>' },
    subjects: () => mailbox.messages.map(({ subject }) => subject),
    to: (address) => mailbox.messages.filter(({ recipients }) => recipients.includes(address)),
    close: () => new Promise((resolve) => server.close(resolve)),
  });
}

/** One that is closed when the test ends. */
export async function mailboxForTest(accepting = undefined) {
  const mailbox = await startMailbox(accepting);
  onTestFinished(mailbox.close);
  return mailbox;
}

function parse(raw) {
  const end = raw.indexOf('\r\n\r\n');
  const lines = raw.slice(0, end).split(/\r\n(?![ \t])/);
  const headers = Object.fromEntries(
    lines
      .map((line) => /^(.+?):\s*(.*)$/.exec(line.replaceAll('\r\n', '')))
      .map(([, name, value]) => [name.toLowerCase(), value]),
  );
  const subject = headers.subject.replace(/=\?utf-8\?([bq])\?(.*?)\?=(?:\s+(?==\?))?/gi, (_, kind, text) =>
    /b/i.test(kind) ? decode('base64', text) : decode('quoted-printable', text.replaceAll('_', ' ')),
  );
  const text = decode(headers['content-transfer-encoding'], raw.slice(end + 4)).replaceAll('\r\n', '\n');
  return { headers, subject, text };
}

function decode(encoding, text) {
  if (encoding === 'base64') return Buffer.from(text, 'base64').toString();
  if (encoding !== 'quoted-printable') return text;
  const octets = text.replace(/=\r\n|=([\da-f]{2})/gi, (_, hex) =>
    hex ? String.fromCharCode(Number(`0x${hex}`)) : '',
  );
  return Buffer.from(octets, 'latin1').toString();
}
