import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { assistantSettings } from '../../web/automation/assistant-setup.ts';
import { freePort } from '../proxies/daemons.ts';
import { connect, tokenOf } from '../support/assistant.ts';
import { Planner } from '../support/planner.ts';
import { launch, ROOT, succeeded } from '../support/process.ts';
import { ALLOW_LOOPBACK } from '../support/receivers.ts';
import { useServer } from '../support/server.ts';

// The code of docs/automation.md, run as it stands.

const server = useServer(ALLOW_LOOPBACK);
const BLOCKS = [...readFileSync('docs/automation.md', 'utf8').matchAll(/```\w+\n(.*?)```/gs)].map(([, code]) => code);
const recipe = (word) => BLOCKS.find((code) => code.includes(word));

async function shell({ client }, script, env = {}) {
  const all = { TODOQL: server.url, TOKEN: client.tokens.accessToken, ...env };
  return succeeded(await launch(['bash', '-euo', 'pipefail', '-c', recipe('gql()') + script], { env: all }).exited)
    .stdout;
}

test('the webhook’s receiver prints a completion, and refuses a call that is not signed', async () => {
  const [ann, PORT] = [await Planner.on(server), String(await freePort())];
  const RECEIVER = `http://127.0.0.1:${PORT}/`;
  const SECRET = await shell(ann, `${recipe('createWebhook')}printf %s "$SECRET"`, { RECEIVER });
  const { output } = launch([process.execPath, '--input-type=module', '-e', recipe('createServer')], {
    cwd: ROOT,
    env: { SECRET, PORT, HOST: '127.0.0.1' },
  });
  await expect.poll(async () => (await fetch(RECEIVER, { method: 'POST', body: '{}' })).status).toBe(400);
  await ann.complete(await ann.add({ title: 'Bins' }));
  await expect.poll(() => output.stdout).toBe('Test User completed Bins\n');
});

test('the bot adds its todo', async () => {
  const ann = await Planner.on(server);
  await shell(ann, recipe('createBot'), { LIST: (await ann.list()).id });
  const todos = await ann.client.allTodos({ fields: 'title priority createdBy { name }' });
  expect(todos).toEqual([{ title: 'Hang the washing', priority: 'HIGH', createdBy: { name: 'Washing machine' } }]);
});

test('the assistant’s entry is the one that the app writes, and connects', async () => {
  const token = await tokenOf(await server.newUser());
  const entry = JSON.parse(
    recipe('mcpServers').replace('https://todos.example.com', server.url).replace('todoql_…', token),
  );
  expect(entry).toEqual(JSON.parse(assistantSettings(`${server.url}/graphql`, token)));
  const { url, headers } = entry.mcpServers.todoql;
  const { call } = await connect({ url: url.replace(/\/mcp$/, '') }, headers.Authorization.slice(7));
  expect((await call('get_overview')).user).toBe('Test User');
});

test('the feed shows what is due', async () => {
  const ann = await Planner.on(server);
  await ann.add({ title: 'Dentist', dueDate: '2127-01-01' });
  expect(await shell(ann, recipe('createCalendarFeed'))).toContain('SUMMARY:Dentist');
});
