import { existsSync, readFileSync } from 'node:fs';
import { unescape as decode } from 'node:querystring';
import tls from 'node:tls';
import type { ClientConfig } from 'pg';
import { parse } from 'pg-connection-string';
import { mayHaveSplitPassword } from '../../../core/urls.ts';
import { isSetBySession } from './session.ts';

// The query parameters of a URL that have an effect: pg reads them, and `prepareSession` does not override them.
const UNDERSTOOD =
  /^(host|port|user|password|options|ssl(mode|cert|key|rootcert|negotiation)?|uselibpqcompat|(fallback_)?application_name|(statement|query|idle_in_transaction_session)_timeout)$/;
const SYSTEM_ROOTS = ['/etc/ssl/certs/ca-certificates.crt', '/etc/pki/tls/certs/ca-bundle.crt', '/etc/ssl/cert.pem'];

/**
 * Moves the user, password and port of a URL that has no host into query parameters. psql accepts such a URL, for a
 * Unix socket, but a standard URL parser does not.
 */
export function toStandardUrl(text: string): string {
  const [, scheme, user, password, port, rest = ''] =
    /^(\w+:\/\/)(?:([^:/?#]*)(?::([^/?#]*))?@)?(?::(\d+))?([/?].*)?$/.exec(text) ?? [];
  if (URL.canParse(text) || !URL.canParse(scheme + rest)) return text;
  const url = new URL(scheme + rest);
  for (const [name, value] of Object.entries({ user, password, port })) {
    if (value && !url.searchParams.has(name)) url.searchParams.set(name, decode(value));
  }
  return url.href;
}

export function describeUrl(url: string): string {
  if (mayHaveSplitPassword(url)) return 'the address that the settings give';
  const { host, pathname, searchParams } = new URL(url);
  return `${searchParams.get('host') ?? host}${pathname}`;
}

/** A warning for each parameter of the URL that has no effect. */
export function ignoredParameters(url: string): string[] {
  const names = mayHaveSplitPassword(url) ? [] : [...new URL(url).searchParams.keys()];
  const options = names.includes('options') ? (new URL(url).searchParams.get('options') ?? '') : '';
  const overridden = [...options.matchAll(/(?:-c ?|--)(\w+)=/g)].map(([, name = '']) => name).filter(isSetBySession);
  return [...names, ...overridden]
    .filter((name) => !UNDERSTOOD.test(name))
    .map((name) => {
      if (isSetBySession(name)) return `The parameter ${name} is ignored: TodoQL sets it for each connection.`;
      if (names.slice(0, names.indexOf(name)).includes('password'))
        return 'A parameter after the password is ignored. If the password has an &, write it as %26.';
      const advice = /schema|search_?path/i.test(name) ? ' For a schema, write options=-c search_path=NAME.' : '';
      return `The parameter ${name} is ignored.${advice}`;
    });
}

/** The options of every connection to `url`, pooled or not. */
export function connectionOptions(url: string): ClientConfig {
  const address = new URL(url);
  const { searchParams } = address;
  const usesSystemRoots = searchParams.get('sslrootcert') === 'system' && !existsSync('system');
  if (usesSystemRoots) {
    searchParams.delete('sslrootcert');
    // Anyone can get a certificate from the system's certificate authorities, so `verify-full` checks the host name
    // too. psql does the same.
    if (searchParams.get('sslmode') !== 'disable') searchParams.set('sslmode', 'verify-full');
  }
  // Without this, pg treats every sslmode as verify-full, unlike psql and the rest of PostgreSQL.
  if (/^(prefer|require|verify-ca|verify-full)$/.test(searchParams.get('sslmode') ?? '')) {
    searchParams.set('uselibpqcompat', 'true');
  }
  const options = { application_name: 'todoql', connectionTimeoutMillis: 2000, keepAlive: true };
  if (!usesSystemRoots) return { ...options, connectionString: address.href };
  // Passes the parsed URL, because pg would let a connection string override the `ssl` option.
  const parsed = parse(address.href) as ClientConfig;
  return { ...options, ...parsed, ssl: typeof parsed.ssl === 'object' && { ...parsed.ssl, ca: systemRoots() } };
}

function systemRoots(): string[] {
  if (tls.getCACertificates) return [...tls.getCACertificates('system'), ...tls.getCACertificates('default')];
  // Node 20 cannot list the system's certificates, so this reads the files that OpenSSL would.
  // biome-ignore lint/style/noProcessEnv: the variable is OpenSSL's, and no setting of ours.
  const files = [process.env.SSL_CERT_FILE ?? [], SYSTEM_ROOTS].flat().filter(existsSync);
  return [...files.map((file) => readFileSync(file, 'utf8')), ...tls.rootCertificates];
}
