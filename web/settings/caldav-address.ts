/** Apps find CalDAV from the server's bare address, unless a proxy has put the server under a path. */
export function calDavAddress(apiUrl: string): string {
  const base = new URL('.', apiUrl);
  return base.pathname === '/' ? base.origin : `${base.href}dav/`;
}
