import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setDefaultCACertificates } from 'node:tls';
import { expect, test } from 'vitest';
import { Phone, vtodo } from '../support/dav.ts';
import { attach, download } from '../support/files.ts';
import { launch, ROOT, scratchFolder, spawnServer, TODOQL } from '../support/process.ts';
import { clientsOf } from '../support/server.ts';
import { TRANSPORTS } from '../support/streams.ts';
import { idsSeenBy } from '../support/writers.ts';
import { daemonFolder, freePort } from './daemons.ts';

/** A server behind deploy/Caddyfile, in which only the name and the ports are changed. For a loopback address, Caddy is its own authority. */
async function startSite() {
  const [port, inner] = [await freePort(), await freePort()];
  const url = `https://127.0.0.1:${port}`;
  const settings = { DATA_DIR: scratchFolder(), PORT: String(inner), TRUST_PROXY: 'loopback', PUBLIC_URL: url };
  const server = await spawnServer(settings);
  const site = daemonFolder();
  const shipped = readFileSync(join(ROOT, 'deploy/Caddyfile'), 'utf8')
    .replace(/^todos.example.com/m, url)
    .replace(':3100', `:${inner}`);
  const options = ['admin off', 'skip_install_trust', 'auto_https disable_redirects', 'default_bind 127.0.0.1'];
  site.write('Caddyfile', `{\n${options.join('\n')}\n}\n${shipped}`);
  const caddy = await site.start('env', [`HOME=${site.folder}`, 'caddy', 'run'], { port });
  await expect.poll(() => caddy.log).toContain('certificate obtained successfully');
  const root = join(site.folder, '.local/share/caddy/pki/authorities/local/root.crt');
  setDefaultCACertificates([readFileSync(root, 'utf8')]);
  await expect.poll(async () => (await fetch(`${url}/ready`)).status).toBe(200);
  return { ...clientsOf(url), server, url, root };
}

test('Caddy serves HTTPS with streams, files and CalDAV, and replaces a client’s forwarding headers', async () => {
  const site = await startSite();
  const user = await site.admin();
  const streams = TRANSPORTS.map(([, watch]) => watch(user));
  await expect.poll(() => streams.map(({ events }) => events.length)).toEqual([1, 1]);
  const { id } = await user.createTodo();
  await expect.poll(() => streams.map(idsSeenBy)).toEqual([[id], [id]]);
  const bytes = await attach(user, id, 10 * 2 ** 20);
  expect((await download(user, id)).equals(bytes)).toBe(true);

  const phone = new Phone(user);
  const [path, text] = [`${phone.home}a%20list/a%2Fb.ics`, vtodo('a')];
  expect((await phone.send('MKCALENDAR', `${phone.home}a%20list/`)).status).toBe(201);
  const { etag } = await phone.put(path, text);
  expect(await phone.get(path)).toMatchObject({ text, etag });

  await user.with({ 'x-forwarded-for': '192.0.2.1', 'x-request-id': 'forged' }).data('{ me { id } }');
  await expect
    .poll(() => site.server.output.stdout.match(/.*"forged".*/g))
    .toEqual([expect.stringContaining('"127.0.0.1"')]);
});

test('doctor says that a private authority’s certificate is not trusted, and how to trust it', async () => {
  const { url, root } = await startSite();
  const finding = async (env) => {
    // In a process of its own, since this one trusts Caddy's authority.
    const { stdout } = await launch([...TODOQL, 'doctor'], {
      env: { PUBLIC_URL: url, TRUST_PROXY: 'loopback', ...env },
    }).exited;
    return /^\w+ +PUBLIC_URL .*/m.exec(stdout)[0];
  };
  expect(await finding()).toMatch(/^problem .*certificate.*local issuer.*NODE_EXTRA_CA_CERTS/);
  expect(await finding({ NODE_EXTRA_CA_CERTS: root })).toMatch(/^ok /);
});
