import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { OperatorError } from '../../core/errors.ts';

/** How often an idle stream says something, so that proxies keep it open. */
export const HEARTBEAT_MS = 12_000;
const DRAIN_MS = 7000;

/** Returns the URL at which the server can be reached. `setting` is the one that gave the port. */
export async function listen(server: Server, host: string, port: number, setting: string): Promise<string> {
  try {
    await once(server.listen({ host, port, backlog: 4096 }), 'listening');
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    const message =
      code === 'EADDRINUSE'
        ? `Port ${port} on ${host} is in use. Stop the program that has it, or set ${setting} to another.`
        : `Cannot listen on ${host}, port ${port} (${code}). Check HOST and ${setting}.`;
    throw new OperatorError(message, { cause });
  }
  return `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
}

/** Stops listening and lets the requests in flight finish, for a few seconds. */
export async function drain(server: Server): Promise<void> {
  // close() ends the connections that are idle now, but not those that become so.
  const sweeper = setInterval(() => server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
  await new Promise((resolve) => server.close(resolve));
  clearInterval(sweeper);
  clearTimeout(deadline);
}
