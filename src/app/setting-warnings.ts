import { ENCODING_HINT, mayHaveSplitPassword } from '../core/urls.ts';
import { ignoredParameters } from '../platform/database/connecting/database-url.ts';

interface Urls {
  readonly DATABASE_URL?: string;
  readonly DATABASE_DIRECT_URL?: string;
  readonly SMTP_URL?: string;
  readonly OIDC_ISSUER?: string;
}

/** Returns warnings about settings that are valid, but probably not what was meant. No warning shows a value. */
export function warningsAbout(settings: Urls): string[] {
  const isPlainIssuer = settings.OIDC_ISSUER?.startsWith('http:');
  const aboutIssuer =
    'OIDC_ISSUER: It is plain HTTP, so whoever can change that traffic can log in as any linked user.';
  return [...aboutConnections(settings), ...(isPlainIssuer ? [aboutIssuer] : [])];
}

function aboutConnections(settings: Urls): string[] {
  return (['DATABASE_URL', 'DATABASE_DIRECT_URL', 'SMTP_URL'] as const).flatMap((name) => {
    const url = settings[name];
    if (url === undefined) return [];
    const warnings = name === 'SMTP_URL' ? aboutSmtp(new URL(url)) : ignoredParameters(url);
    if (mayHaveSplitPassword(url)) warnings.push(`There is an @ after the host. ${ENCODING_HINT}`);
    return warnings.map((warning) => `${name}: ${warning}`);
  });
}

function aboutSmtp({ protocol, password, searchParams }: URL): string[] {
  const insistsOnTls =
    protocol === 'smtps:' || ['requireTLS', 'secure'].some((name) => searchParams.get(name) === 'true');
  if (!password || insistsOnTls) return [];
  return [
    'If the mail server offers no STARTTLS, the password is sent in the clear. Add ?requireTLS=true, or use smtps://.',
  ];
}
