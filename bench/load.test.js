// The harness's own checks must be able to fail, so here they face servers that answer wrongly.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { after, before, test } from 'node:test';
import { runLoad } from './load.ts';
import { rowsOf } from './organised-data.ts';
import { pageProbe, renameTag, sidebarProbe } from './organised-probes.ts';
import { Rig } from './rig.ts';
import { seedOwners } from './seed.ts';
import { verify } from './verify.ts';
import { WORKLOADS } from './workloads.ts';

const rig = new Rig();
const todo = { id: '1', updatedAt: '2026-01-01T00:00:00.000Z' };
const good = { data: { todo } };
let owners;

before(async () => {
  await rig.migrate();
  owners = await seedOwners(rig);
});
after(() => rig.close());

async function serve(context, listener) {
  const server = createServer(listener);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  context.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/graphql`;
}

const reply =
  (body, status = 200) =>
  (_, response) =>
    response.writeHead(status).end(JSON.stringify(body));
const load = (url, workload = WORKLOADS.one) => runLoad(rig, { url, owners, workload, seconds: 1 });

test('replies of the right shape pass', async (context) => {
  assert.ok((await load(await serve(context, reply(good)))).rate > 0);
});

for (const [fault, answer, message] of [
  ['error status', reply(good, 500), /: 1 of \d+ replies were wrong/],
  ['GraphQL error', reply({ ...good, errors: [] }), /: 1 of \d+ replies were wrong/],
  ['null', reply({ data: { todo: null } }), /: 1 of \d+ replies were wrong/],
  ['dropped connection', (request) => request.socket.destroy(), /1 were lost/],
]) {
  test(`one ${fault} among good replies fails the run`, async (context) => {
    let count = 0;
    const url = await serve(context, (...exchange) => (++count === 5 ? answer : reply(good))(...exchange));
    await assert.rejects(load(url), message);
  });
}

test('a short page fails the run', async (context) => {
  const url = await serve(context, reply({ data: { todos: { nodes: Array(19).fill(todo) } } }));
  await assert.rejects(load(url, WORKLOADS.page), /replies were wrong/);
});

test('a write that is acknowledged but not made fails the run', async (context) => {
  const url = await serve(context, reply({ data: { createTodo: todo } }));
  await assert.rejects(load(url, WORKLOADS.create), /acknowledged, but 0 made/);
});

test('a reply with one wrong value fails verification', async (context) => {
  const peer = await rig.startPeer('mercurius');
  await verify(rig, peer.url, owners, WORKLOADS.page);
  const url = await serve(context, async (request, response) => {
    const headers = { authorization: request.headers.authorization, 'content-type': 'application/json' };
    const real = await fetch(peer.url, { method: 'POST', headers, body: request, duplex: 'half' });
    response.end((await real.text()).replace('"version":1', '"version":2'));
  });
  await assert.rejects(verify(rig, url, owners, WORKLOADS.page), /version: 2/);
});

test('a page in the wrong order fails `organise`', async (context) => {
  const row = (id, title, createdSeq) => ({ id, title, createdSeq });
  const rows = [row('last', 'Zoo', 1), row('first', 'Äpfel', 2)];
  const probe = pageProbe(owners[0], rows, { orderBy: { field: 'TITLE', direction: 'ASC' } });
  const page = (...ids) => serve(context, reply({ data: { todos: { nodes: ids.map((id) => ({ id })) } } }));
  assert.ok((await probe(await page('first', 'last'))) > 0);
  await assert.rejects(probe(await page('last', 'first')), /The page is wrong/);
});

test('a sidebar with one wrong count fails `organise`', async (context) => {
  const rows = [null, todo.updatedAt].map((completedAt) => ({ listId: 'list', tags: ['a'], completedAt }));
  const probe = sidebarProbe(owners[0], rows, new Map([['list', 0]]));
  const sidebar = (ofList, ofTag) => {
    const lists = [{ id: 'list', openCount: ofList, sections: [] }];
    return serve(context, reply({ data: { lists, tags: [{ name: 'a', count: 2, openCount: ofTag }] } }));
  };
  assert.ok((await probe(await sidebar(1, 1))) > 0);
  await assert.rejects(probe(await sidebar(2, 1)), /The lists are wrong/);
  await assert.rejects(probe(await sidebar(1, 2)), /The tags are wrong/);
});

test('a rename that is acknowledged but not made fails `organise`', async (context) => {
  const count = (await rowsOf(rig, owners[0])).filter(({ tags }) => tags.includes('work')).length;
  const url = await serve(context, reply({ data: { renameTag: count } }));
  await assert.rejects(renameTag(rig, url, owners[0], { from: 'work', to: 'job', count }), /but not made/);
});
