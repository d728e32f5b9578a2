import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { launch, scratchFolder, succeeded } from '../support/process.ts';

/** Posts from a process of its own, since Node reads its trusted certificates at start. */
async function post(url, env = {}) {
  const script = `
    const { Outbound } = await import(${JSON.stringify(new URL('../../src/platform/outbound/outbound.ts', import.meta.url))});
    const outbound = new Outbound({ OUTBOUND: true, OUTBOUND_ALLOW: ['127.0.0.1'] });
    console.log(JSON.stringify(await outbound.post({ url: '${url}', headers: {}, body: 'a' })));`;
  return JSON.parse(
    succeeded(await launch([process.execPath, '--input-type=module', '-e', script], { env }).exited).stdout,
  );
}

test('a request goes over TLS only to a receiver with a trusted certificate for its name', async () => {
  const cwd = scratchFolder();
  const request = `openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=push
    -addext subjectAltName=DNS:push.localhost -keyout key -out cert`;
  succeeded(await launch(request.split(/\s+/), { cwd }).exited);
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(cwd, name)));
  const names = [];
  const receiver = createServer({ key, cert }, ({ socket }, response) => {
    names.push(socket.servername);
    response.writeHead(201).end();
  });
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void receiver.close());

  const { port } = receiver.address();
  const trusting = { NODE_EXTRA_CA_CERTS: join(cwd, 'cert') };
  const invalid = { error: "The receiver's TLS certificate is not valid, or not trusted.", final: false };
  expect(await post(`https://push.localhost:${port}`)).toEqual(invalid);
  expect(await post(`https://other.localhost:${port}`, trusting)).toEqual(invalid);
  expect(await post(`https://push.localhost:${port}`, trusting)).toEqual({ status: 201 });
  expect(names).toEqual(['push.localhost']);
});
