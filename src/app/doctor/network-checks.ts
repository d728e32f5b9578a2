import { Provider } from '../../features/accounts/sso/provider.ts';
import { checkMailServer } from '../../platform/mail/mailer.ts';
import type { Config } from '../config.ts';
import { about, type Finding } from './finding.ts';

const TIMEOUT_MS = 10_000;
const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1\])$/;
const CHECK_ROUTE = 'Check that the server runs, and that the name and the proxy lead to it.';
const CHECK_CERTIFICATE =
  'See the proxy’s log. For an authority of your own, install its root on each phone, and name it in NODE_EXTRA_CA_CERTS.';

export async function checkMail({ SMTP_URL, OUTBOUND }: Config): Promise<Finding> {
  const { ok, advice, problem } = about('Mail');
  if (!OUTBOUND) return advice('OUTBOUND is false, so no mail, push or webhook is sent. Unset it to send them.');
  if (SMTP_URL === undefined)
    return advice('It is off. Set SMTP_URL and MAIL_FROM, so that people can reset their own passwords.');
  return checkMailServer(SMTP_URL, TIMEOUT_MS).then(
    () => ok('The mail server answers, and accepts the login if there is one. No mail was sent.'),
    (error: Error) => problem(`${error.message} Check the host, port, user and password in SMTP_URL.`),
  );
}

export async function checkPublicUrl({ PUBLIC_URL, TRUST_PROXY }: Config): Promise<Finding> {
  const { ok, advice, problem } = about('PUBLIC_URL');
  if (PUBLIC_URL === undefined)
    return advice('It is not set, so mails have no links. Set it to the address at which people open TodoQL.');
  const obstacle = await obstacleAt(PUBLIC_URL);
  if (obstacle) return problem(`${PUBLIC_URL} ${obstacle}`);
  const { protocol, hostname } = new URL(PUBLIC_URL);
  if (protocol === 'http:' && !LOOPBACK.test(hostname))
    return advice(
      'It is plain HTTP, on which passwords can be read and phones cannot install the app. Put Caddy in front.',
    );
  if (protocol === 'https:' && TRUST_PROXY.length === 0)
    return advice(
      'It leads through a proxy, so all clients share one rate limit. Set TRUST_PROXY to the proxy’s address.',
    );
  return ok(`A TodoQL answers at ${PUBLIC_URL}.`);
}

/** Says why no TodoQL answers at `url`, and what to do. It sends a query, as any web server might answer a probe. */
async function obstacleAt(url: string): Promise<string | undefined> {
  try {
    const reply = await fetch(`${url}/graphql?query={serverInfo{__typename}}`, {
      headers: { accept: 'application/json' },
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    const text = await reply.text();
    if (reply.status !== 200) return `answers HTTP ${reply.status}. ${CHECK_ROUTE}`;
    return text.includes('"ServerInfo"') ? undefined : `is answered by something other than TodoQL. ${CHECK_ROUTE}`;
  } catch (error) {
    const { message, cause } = error as { message: string; cause?: NodeJS.ErrnoException };
    if (cause && /certificate/i.test(cause.message))
      return `has a certificate that is not accepted here (${cause.message}). ${CHECK_CERTIFICATE}`;
    return `does not answer (${cause?.code ?? cause?.message ?? message}). ${CHECK_ROUTE}`;
  }
}

export async function checkIdentityProvider(config: Config): Promise<Finding> {
  const { ok, problem } = about('Single sign-on');
  if (config.OIDC_ISSUER === undefined) return ok('It is off.');
  return new Provider(config).check().then(
    () => ok(`${config.OIDC_ISSUER} answers. Only a login can try the client’s id and secret.`),
    (error: Error) => problem(`${error.message.replace(/\.?$/, '.')} Check OIDC_ISSUER, and that the provider runs.`),
  );
}
