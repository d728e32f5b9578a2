// A policy cannot name an IPv6 address, or a host with an underscore. Browsers would report such a source as an error.
const NAMEABLE_HOST = /^[a-z\d.-]+(:\d+)?$/;

/** The Content-Security-Policy of the web app, for a client that reaches the server at `baseUrl`. */
export function appPolicy(baseUrl: string): string {
  const [scheme, , host = ''] = baseUrl.split('/');
  const ifNameable = (sources: string): string => (NAMEABLE_HOST.test(host) ? ` ${sources}` : '');
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "manifest-src 'self'",
    "worker-src 'self'",
    "font-src 'self'",
    // Older versions of Safari do not count a WebSocket as 'self'.
    `connect-src 'self'${ifNameable(`ws://${host} wss://${host}`)}`,
    // Links to attachments begin with PUBLIC_URL, even if the app was opened at another address of this server.
    `img-src 'self' data: blob:${ifNameable(`${scheme}//${host}`)}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}
