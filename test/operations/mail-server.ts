import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';
import { onTestFinished } from 'vitest';

/** Collects the subjects of the mails that it is sent. It accepts each once `accepting` has settled. */
export async function startMailServer(accepting = Promise.resolve()) {
  const subjects = [];
  const smtp = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    async onData(stream, _session, accept) {
      subjects.push(/^Subject: (.*)/m.exec(await text(stream))[1]);
      await accepting;
      accept();
    },
  }).on('error', () => {});
  await once(smtp.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => new Promise((resolve) => smtp.close(resolve)));
  const SMTP_URL = `smtp://127.0.0.1:${smtp.server.address().port}`;
  return { subjects, settings: { SMTP_URL, MAIL_FROM: 'todos@example.com' } };
}

export const PAST = '2020-01-01T00:00:00.000Z';
