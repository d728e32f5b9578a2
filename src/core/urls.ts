export const ENCODING_HINT = 'If the password has any of / ? # @ %, percent-encode them: / is %2F.';

/**
 * Whether an `@` stands where it cannot end the password. A password with a bare `/`, `?` or `#` does that, and
 * parts of it are then read as the host, port and path. So nothing of such a URL may be shown.
 */
export function mayHaveSplitPassword(url: string): boolean {
  const { pathname, search, hash } = new URL(url);
  return /@/.test(pathname + hash + search.replace(/(?<=[?&])(user|password|application_name)=[^&]*/g, ''));
}
