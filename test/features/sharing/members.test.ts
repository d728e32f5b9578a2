import { randomUUID } from 'node:crypto';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { PASSWORD } from '../../support/client.ts';
import { download, png, upload } from '../../support/files.ts';
import { Planner } from '../../support/planner.ts';
import { holdLock, lockWaiters } from '../../support/postgres.ts';
import { useServer } from '../../support/server.ts';
import {
  ACCEPT,
  ADD_COMMENT,
  comment,
  household,
  idOf,
  invite,
  mirror,
  newRole,
  removal,
  share,
} from '../../support/sharing.ts';
import { TRANSPORTS } from '../../support/streams.ts';

const server = useServer({ RUN_JOBS: 'false' });
const second = useServer(() => ({ DATABASE_URL: server.database.url, RUN_JOBS: 'false' }));
let [owner, editor, viewer, listId, todo, expectExact] = [];
beforeEach(async () => {
  ({ owner, editor, viewer, listId } = await household(server));
  todo = await editor.add({ title: 'Shared', listId });
  expectExact = await mirror(owner, editor, viewer);
});
const titlesOf = async (planner, filter = null) => (await planner.all(filter)).map(({ title }) => title);

describe('a removal on one server holds at once on another', () => {
  const remove = () => owner.client.at(second).data(removal(listId, editor));

  test('for cached replies and ETags', async () => {
    const query = `{ todos { nodes { title } } lists { role } todo(id: "${todo.id}") { title } }`;
    const get = (headers = {}) =>
      fetch(`${server.url}/graphql?${new URLSearchParams({ query })}`, {
        headers: { ...editor.client.headers, ...headers },
      });
    const kept = { 'if-none-match': (await get()).headers.get('etag') };
    expect((await get(kept)).status).toBe(304);
    await owner.client.at(second).data(newRole(listId, editor, 'VIEWER'));
    expect(await (await get(kept)).json()).toMatchObject({ data: { lists: [{ role: 'VIEWER' }] } });
    await remove();
    expect(await (await get(kept)).json()).toEqual({ data: { todos: { nodes: [] }, lists: [], todo: null } });
  });

  test.each(TRANSPORTS)('for a stream by %s, which hears of the loss and of nothing after', async (_name, watch) => {
    const stream = watch(editor.client);
    await expect.poll(() => stream.events).toHaveLength(1);
    await remove();
    await owner.edit(todo, { title: 'Secret' });
    await editor.add({ title: 'Own' });
    await expect.poll(() => stream.events.flatMap(({ todos }) => todos)).toMatchObject([{ title: 'Own' }]);
    expect(stream.events.flatMap(({ deletedIds }) => deletedIds)).toEqual([todo.id]);
  });

  test('for a create that is sent again', async () => {
    const { id } = await comment(editor, todo);
    const retry = async () => [
      await editor.code('createTodo', { input: { id: todo.id, title: 'a', listId } }),
      await editor.code('createTodos', { inputs: [{ id: todo.id, title: 'a' }] }),
      await editor.code('createList', { input: { id: listId, name: 'a' } }),
      await editor.client.code(ADD_COMMENT, { id, todoId: todo.id, text: 'a' }),
    ];
    await owner.client.data(newRole(listId, editor, 'VIEWER'));
    expect(await retry()).toEqual(Array(4).fill('OK'));
    await remove();
    expect(await retry()).toEqual(Array(4).fill('CONFLICT'));
  });

  test('for a write that was waiting behind it', async () => {
    const release = await holdLock(server.database.url, `select from lists where id = '${listId}' for update`);
    const removed = remove();
    await expect.poll(() => lockWaiters(server.database.url)).toBe(1);
    const late = editor.code('updateTodo', { id: todo.id, input: { title: 'Late' } });
    await expect.poll(() => lockWaiters(server.database.url)).toBe(2);
    await release();
    await removed;
    expect([await late, await titlesOf(owner)]).toEqual(['NOT_FOUND', ['Shared']]);
  });
});

test('a private write that has begun when the first guest joins still reaches that guest', async () => {
  const { id } = await owner.list();
  const { code } = await invite(owner, id);
  // Holds the write's one statement after it has taken its snapshot, and before it locks the owner.
  await server.database.sql(`create function stall() returns trigger language plpgsql as $$ begin
      while current_query() like '%json_populate%' and not exists (select from members where list_id = '${id}')
      loop perform pg_sleep(0.01); end loop;
      return null;
    end $$;
    create trigger stall before update on users execute function stall()`);
  onTestFinished(() => server.database.sql('drop function stall cascade'));
  const added = owner.add({ listId: id });
  const stalled = `select from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'`;
  await expect.poll(() => server.database.sql(stalled)).toHaveLength(1);
  await viewer.client.data(ACCEPT, { code });
  await added;
  await expectExact();
});

test('writers in overlapping lists, in opposite orders and on two servers, all get through', async () => {
  const planners = [owner, editor, viewer];
  const ids = [];
  for (const planner of planners) {
    const { id } = await planner.list();
    for (const other of planners) if (other !== planner) await share(planner, id, other);
    ids.push((await planner.add({ listId: id })).id);
  }
  const writes = Array.from({ length: 24 }, (_, index) =>
    new Planner(planners[index % 3].client.at(index % 2 ? server : second)).code('updateTodos', {
      ids: index % 4 < 2 ? ids : ids.toReversed(),
      input: { title: `${index}` },
    }),
  );
  expect(await Promise.all(writes)).toEqual(Array(24).fill('OK'));
  expect((await owner.all()).slice(1)).toMatchObject(Array(3).fill({ version: 25 }));
  await expectExact();
});

test('a member leaves and is unassigned, but the owner can neither leave nor step down', async () => {
  await owner.edit(todo, { assigneeId: idOf(viewer) });
  const trashed = await owner.trash(await owner.add({ listId, assigneeId: idOf(viewer) }));
  const codes = [];
  for (const [{ client }, mutation] of [
    [owner, removal(listId, owner)],
    [owner, newRole(listId, owner, 'EDITOR')],
    [viewer, removal(listId, viewer)],
    [viewer, removal(listId, viewer)],
    [owner, removal(listId, viewer)],
    [owner, newRole(listId, viewer, 'OWNER')],
  ])
    codes.push(await client.code(mutation));
  expect(codes).toEqual(['FORBIDDEN', 'FORBIDDEN', 'OK', 'NOT_FOUND', 'NOT_FOUND', 'NOT_FOUND']);
  expect(await editor.all()).toMatchObject([{ assigneeId: null, version: 3 }]);
  expect(await owner.restore(trashed)).toMatchObject({ assigneeId: null });
  await expectExact();
});

test('a change of members or roles puts the list on every member’s feed', async () => {
  const newcomer = await Planner.on(server);
  for (const change of [
    () => share(owner, listId, newcomer),
    () => owner.client.data(newRole(listId, newcomer, 'VIEWER')),
    () => owner.client.data(newRole(listId, editor, 'OWNER')),
    () => newcomer.client.data(removal(listId, newcomer)),
  ]) {
    const members = [owner, editor, viewer].map(({ client }) => client);
    const before = await Promise.all(members.map((client) => client.data('{ changes { cursor } }')));
    await change();
    for (const [index, client] of members.entries()) {
      const { changes } = await client.data(`{ changes(since: "${before[index].changes.cursor}") { lists { id } } }`);
      expect(changes.lists).toEqual([{ id: listId }]);
    }
  }
});

test('a list that is handed over is the heir’s, with its trash and files, and outlives the old owner', async () => {
  await upload(owner.client, todo.id);
  // No replica has heard of this yet.
  await owner.trash(await owner.add({ title: 'Trashed', listId }));
  expect(await owner.client.data(newRole(listId, viewer, 'OWNER'))).toEqual({ setMemberRole: { role: 'EDITOR' } });
  await expectExact();
  expect(await owner.client.data('mutation { emptyTrash }')).toEqual({ emptyTrash: 0 });
  await owner.client.data(`mutation { deleteMe(password: "${PASSWORD}") }`);
  expect(await download(viewer.client, todo.id)).toEqual(png());
  expect(await viewer.client.data('mutation { emptyTrash }')).toEqual({ emptyTrash: 1 });
});

test('a guest’s feed holds a row for each live todo alone, so that a long trash costs nothing when the list goes', async () => {
  await owner.call('deleteTodos', { ids: (await owner.addMany(Array(5).fill({ listId }))).map(({ id }) => id) });
  expect(
    await server.database.sql('select item_id from shared_changes where user_id = $1 and kind = $2', [
      idOf(viewer),
      'todo',
    ]),
  ).toEqual([{ item_id: todo.id }]);
  await owner.call('deleteList', { id: listId });
  await expectExact();
});

test('a write that queues behind a long one gives up after its own wait', async () => {
  const release = await holdLock(server.database.url, `select from lists where id = '${listId}' for update`);
  const renamed = owner.code('updateList', { id: listId, input: { name: 'b' } });
  await expect.poll(() => lockWaiters(server.database.url)).toBe(1);
  expect(await viewer.refusal('createList', { input: { name: 'a' } })).toMatchObject({
    code: 'UNAVAILABLE',
    message: expect.stringContaining('Earlier writes'),
  });
  await release();
  await renamed;
});

test('a deleted list leaves the members’ feeds, and its todos are in the owner’s trash alone', async () => {
  await owner.edit(todo, { assigneeId: idOf(editor) });
  await owner.call('deleteList', { id: listId });
  await expectExact();
  expect(await editor.all({ trashed: true })).toEqual([]);
  expect(await owner.restore(todo)).toMatchObject({ listId: null, assigneeId: null });
  await expectExact();
});

describe('when an account', () => {
  const asAdmin = async (mutation) => (await server.admin()).data(`mutation { ${mutation} { id } }`);

  test('of a member is deleted, what they added stays, also where they had left', async () => {
    const left = await owner.add({ title: 'Left', listId: (await owner.list()).id });
    await comment(await share(owner, left.listId, editor), left);
    await editor.client.data(removal(left.listId, editor));
    await comment(editor, todo);
    await upload(editor.client, todo.id);
    await editor.edit(todo, { assigneeId: idOf(editor) });
    const query = '{ todos { nodes { title assigneeId comments { nodes { authorId } } } } }';
    await owner.client.data(query);
    const expectOthersExact = await mirror(owner, viewer);

    await asAdmin(`deleteUser(id: "${idOf(editor)}")`);
    expect((await owner.client.data(query)).todos.nodes).toEqual(
      ['Left', 'Shared'].map((title) => ({ title, assigneeId: null, comments: { nodes: [{ authorId: null }] } })),
    );
    expect(await download(viewer.client, todo.id)).toEqual(png());
    await expectOthersExact();
  });

  test('of the owner is deleted, the list goes, and the members’ streams say so', async () => {
    const [[, watch]] = TRANSPORTS;
    const stream = watch(viewer.client.at(second), null, {
      query: 'subscription { todoChanges { deletedIds deletedListIds } }',
    });
    await expect.poll(() => stream.events).toHaveLength(1);
    await owner.client.data(`mutation { deleteMe(password: "${PASSWORD}") }`);
    await expect.poll(() => stream.events[1]).toEqual({ deletedIds: [todo.id], deletedListIds: [listId] });
    expect(await editor.all()).toEqual([]);
  });

  test('of the owner is disabled, the list keeps working for the others', async () => {
    await asAdmin(`updateUser(id: "${idOf(owner)}", input: {disabled: true})`);
    await editor.add({ id: randomUUID(), title: 'New', listId });
    await upload(editor.client, todo.id);
    expect(await titlesOf(viewer)).toEqual(['Shared', 'New']);
    expect(await download(viewer.client, todo.id)).toEqual(png());
  });
});
