import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { scratchFolder } from '../support/process.ts';

// PostgreSQL and PgBouncer refuse to run as root.
const ACCOUNT = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};

/** A scratch folder that belongs to the account that runs the daemons, and the means to run them in it. */
export function daemonFolder() {
  const folder = scratchFolder();
  const own = (path) => ACCOUNT.uid && chownSync(path, ACCOUNT.uid, ACCOUNT.gid);
  const options = { ...ACCOUNT, cwd: folder, env: { PATH: '/usr/sbin:/usr/bin:/bin', LC_ALL: 'C' } };
  const run = (program, args) => execFileSync(program, args, { ...options, stdio: 'pipe' });
  own(folder);

  return {
    folder,
    run,
    write(name, text) {
      const path = join(folder, name);
      writeFileSync(path, text);
      own(path);
      return path;
    },
    /** Self-signed, for the address 127.0.0.1 and no name. */
    certificate(name) {
      const [cert, key] = [join(folder, `${name}.crt`), join(folder, `${name}.key`)];
      const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2';
      const subject = ['-subj', `/CN=${name}`, '-addext', 'subjectAltName=IP:127.0.0.1'];
      run('openssl', [...request.split(' '), ...subject, '-keyout', key, '-out', cert]);
      return { cert, key, pem: readFileSync(cert, 'utf8') };
    },
    /** Runs a daemon in the foreground until the test ends, and waits for it to listen on `port`. */
    async start(program, args, { port, stopSignal = 'SIGTERM' }) {
      const child = spawn(program, args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
      await once(child, 'spawn');
      const exited = once(child, 'close');
      const daemon = { child, log: '', stop: () => child.kill(stopSignal) && exited };
      child.stderr.setEncoding('utf8').on('data', (text) => (daemon.log += text));
      onTestFinished(async () => void (await daemon.stop()));
      await expect.poll(async () => (await isListening(port)) || daemon.log).toBe(true);
      return daemon;
    },
  };
}

/**
 * Below the range from which the system gives ports to outgoing connections, so that none takes
 * this one before its daemon starts, or while it restarts.
 */
export async function freePort() {
  for (;;) {
    const port = 10_000 + Math.floor(Math.random() * 20_000);
    const server = createServer().listen(port, '127.0.0.1');
    try {
      await once(server, 'listening');
    } catch (error) {
      if (error.code === 'EADDRINUSE') continue;
      throw error;
    }
    await once(server.close(), 'close');
    return port;
  }
}

function isListening(port) {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
