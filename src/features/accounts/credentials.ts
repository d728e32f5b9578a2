import { decodeText } from '../../core/text/decode-text.ts';

export type Credentials =
  | { readonly scheme: 'bearer'; readonly token: string }
  | { readonly scheme: 'basic'; readonly email: string; readonly password: string };

export function isBasic(authorization: string): boolean {
  return /^\s*basic\s/i.test(authorization);
}

export function hasScheme(authorization: string): boolean {
  return /^\s*(bearer|basic)(\s|$)/i.test(authorization);
}

export function parseAuthorization(header: string): Credentials | undefined {
  const value = /^(?:bearer|basic)\s+(\S+)$/i.exec(header.trim())?.[1];
  if (value === undefined) return undefined;
  if (!isBasic(header)) return { scheme: 'bearer', token: value };

  // curl and browsers send UTF-8; btoa and Python's requests send Latin-1.
  const bytes = Buffer.from(value, 'base64');
  // The standard requires base64, which has no colon. A value with a colon is read as an unencoded `email:password`.
  const pair = value.includes(':') ? value : (decodeText(bytes) ?? bytes.toString('latin1'));
  const colon = pair.indexOf(':');
  return colon < 0 ? undefined : { scheme: 'basic', email: pair.slice(0, colon), password: pair.slice(colon + 1) };
}
