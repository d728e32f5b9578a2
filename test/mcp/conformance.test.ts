import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { countTokens } from 'gpt-tokenizer';
import { expect, onTestFinished, test } from 'vitest';
import { connect, tokenOf } from '../support/assistant.ts';
import { launch, scratchFolder } from '../support/process.ts';
import { useServer } from '../support/server.ts';

const SUITE = join(import.meta.dirname, 'node_modules/.bin/conformance');

/** The scenarios that need neither the suite's own tools, nor prompts, resources, logging or sessions. */
const SCENARIOS = [
  ['server-initialize', '2025-11-25'],
  ['ping', '2025-11-25'],
  ['tools-list', '2025-11-25'],
  ['server-sse-multiple-streams', '2025-11-25'],
  ['dns-rebinding-protection', '2025-11-25'],
  ['server-stateless', '2026-07-28'],
  ['tools-list', '2026-07-28'],
  ['caching', '2026-07-28'],
  ['http-header-validation', '2026-07-28'],
  ['dns-rebinding-protection', '2026-07-28'],
];

/** Two of them also have checks that need such a tool, or prompts or resources. */
const NEEDS_FIXTURE = /Not testable: server does not list the diagnostic tool|(prompts|resources).*Method not found/;

const server = useServer({ RUN_JOBS: 'false' });

/** The suite can send no token, so this proxy adds one. */
async function startProxy(token) {
  const proxy = createServer((incoming, response) => {
    const options = { method: incoming.method, headers: { ...incoming.headers, authorization: `Bearer ${token}` } };
    const outgoing = request(`${server.url}${incoming.url}`, options, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
    incoming.pipe(outgoing);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => proxy.close().closeAllConnections());
  return `http://127.0.0.1:${proxy.address().port}/mcp`;
}

test.each(SCENARIOS)('the official suite’s %s passes for %s', async (scenario, version) => {
  const [url, folder] = [await startProxy(await tokenOf(await server.newUser())), scratchFolder()];
  await launch([
    process.execPath,
    SUITE,
    'server',
    '--url',
    url,
    '--scenario',
    scenario,
    '--spec-version',
    version,
    '-o',
    folder,
  ]).exited;
  const checks = JSON.parse(readFileSync(join(folder, readdirSync(folder)[0], 'checks.json'), 'utf8'));
  const failures = checks
    .filter(({ status }) => status === 'FAILURE')
    .map(({ id, errorMessage }) => `${id}: ${errorMessage}`);
  expect(failures.filter((failure) => !NEEDS_FIXTURE.test(failure))).toEqual([]);
  expect(checks.filter(({ status }) => status !== 'FAILURE').length).toBeGreaterThan(0);
});

test('the list of tools is under 6,000 tokens', async () => {
  const { tools } = await connect(server, await tokenOf(await server.newUser()));
  expect(countTokens(JSON.stringify(tools))).toBeLessThan(6000);
});
