import { describe, expect, test } from 'vitest';
import { updateUser } from '../../support/account-mail.ts';
import { PASSWORD } from '../../support/client.ts';
import { download, png, upload } from '../../support/files.ts';
import { Planner } from '../../support/planner.ts';
import { serverOn, useServer } from '../../support/server.ts';
import { ACCEPT, comment, household, idOf, invite, mirror, removal, share } from '../../support/sharing.ts';

const server = useServer({ RUN_JOBS: 'false' });

const leave = ({ client }, handOverLists = true, at = server) =>
  client.at(at).code(`mutation { deleteMe(password: "${PASSWORD}", handOverLists: ${handOverLists}) }`);
const erase = async (planner, handOverLists = true, at = server) =>
  (await server.admin())
    .at(at)
    .code(`mutation { deleteUser(id: "${idOf(planner)}", handOverLists: ${handOverLists}) { id } }`);
const membersOf = async ({ client }, id) =>
  (await client.data(`{ list(id: "${id}") { members { userId role } } }`)).list?.members.map(Object.values);
const disable = ({ client }) => updateUser(server, client.user, 'disabled: true');

describe.each([
  ['deleteMe', leave],
  ['deleteUser', erase],
])('%s', (_name, remove) => {
  test('with handOverLists keeps a shared list whole, and erases all else', async () => {
    const { owner, editor, viewer, listId } = await household(server);
    const { a, b } = await owner.tree({ a: { b: {} } }, { listId, assigneeId: idOf(owner) });
    const trashed = await owner.trash(await owner.add({ listId }));
    const gone = [await owner.add(), await owner.add({ listId: (await owner.list()).id })];
    await Promise.all([comment(owner, b), upload(owner.client, a.id)]);
    const [open, { version }] = [await invite(owner, listId), await editor.client.todo(b.id)];
    const expectExact = await mirror(editor, viewer);

    expect(await remove(owner)).toBe('OK');
    expect(await membersOf(viewer, listId)).toEqual([
      [idOf(editor), 'OWNER'],
      [idOf(viewer), 'VIEWER'],
    ]);
    await expectExact();
    expect(await viewer.all()).toMatchObject([{ assigneeId: null }, { assigneeId: null }]);
    const { todo } = await viewer.client.data(`{ todo(id: "${b.id}") { version comments { nodes { authorId } } } }`);
    expect([todo.version > version, todo.comments.nodes]).toEqual([true, [{ authorId: null }]]);
    expect(await download(viewer.client, a.id)).toEqual(png());
    expect((await editor.restore(trashed)).listId).toBe(listId);
    expect(await server.database.sql('select from todos where id = any($1)', [gone.map(({ id }) => id)])).toEqual([]);
    expect(await (await server.newUser()).code(ACCEPT, { code: open.code })).toBe('INVALID_CREDENTIALS');
  });

  test.each([false, null])('with handOverLists: %s erases the list', async (handOverLists) => {
    const { owner, editor, listId } = await household(server);
    expect([await remove(owner, handOverLists), await membersOf(editor, listId)]).toEqual(['OK', undefined]);
  });

  test.each([{ TODO_QUOTA: '1' }, { ATTACHMENT_QUOTA_BYTES: '1' }, { TEXT_QUOTA_BYTES: '1' }])(
    'changes nothing if %o refuses one of the lists',
    async (quota) => {
      const { owner, editor, listId } = await household(server);
      const { id: fullId } = await owner.list('Z, handed over last');
      await share(owner, fullId, editor);
      const [todo] = await owner.addMany([{ listId: fullId }, { listId: fullId }]);
      await Promise.all([comment(owner, todo), upload(owner.client, todo.id), invite(owner, listId)]);
      const state = () => owner.client.data('{ lists { role version invitations { id } } todos { totalCount } }');
      const before = await state();
      const strict = await serverOn(server.database, { RUN_JOBS: 'false', ...quota });
      expect([await remove(owner, true, strict), await state()]).toEqual(['LIMIT_EXCEEDED', before]);
    },
  );
});

test('the heir is the longest-standing active editor, or else viewer, and with neither the list is erased', async () => {
  const [owner, off, early, middle, late] = await Promise.all([1, 2, 3, 4, 5].map(() => Planner.on(server)));
  const listOf = async (...members) => {
    const { id } = await owner.list();
    for (const [member, role] of members) await share(owner, id, member, role);
    return id;
  };
  const ids = [
    await listOf([off, 'EDITOR'], [early, 'VIEWER'], [middle, 'EDITOR'], [late, 'EDITOR']),
    await listOf([off, 'EDITOR'], [early, 'VIEWER'], [late, 'VIEWER']),
    await listOf([off, 'EDITOR']),
    (await late.list()).id,
  ];
  await share(late, ids[3], early);
  await share(late, ids[3], owner);
  await disable(off);
  expect(await leave(owner)).toBe('OK');
  const owners = await server.database.sql('select id, owner_id from lists');
  expect(ids.map((id) => owners.find((list) => list.id === id)?.owner_id)).toEqual([
    idOf(middle),
    idOf(early),
    undefined,
    idOf(late),
  ]);
});

test.each([
  ['leaves the list', (heir, listId) => heir.client.code(removal(listId, heir))],
  ['is erased too', (heir) => leave(heir)],
])('the list is never lost if the heir %s at the same moment', async (_how, go) => {
  for (let round = 0; round < 3; round++) {
    const { owner, editor, viewer, listId } = await household(server);
    await owner.add({ listId });
    const expectExact = await mirror(viewer);
    const [left, went] = await Promise.all([leave(owner), go(editor, listId)]);
    // An heir who has just become the owner may not leave.
    expect([left, went]).toEqual(['OK', expect.stringMatching(/^(OK|FORBIDDEN)$/)]);
    expect((await membersOf(viewer, listId))[0]).toEqual([idOf(went === 'OK' ? viewer : editor), 'OWNER']);
    expect(await viewer.all()).toHaveLength(1);
    await expectExact();
  }
});

test('deleteMe with a missing or wrong password hands nothing over', async () => {
  const { owner, listId } = await household(server);
  const codes = ['', 'password: null', 'password: "wrong"'].map((password) =>
    owner.client.code(`mutation { deleteMe(handOverLists: true ${password}) }`),
  );
  expect(await Promise.all(codes)).toEqual(['VALIDATION_ERROR', 'VALIDATION_ERROR', 'INVALID_CREDENTIALS']);
  expect((await membersOf(owner, listId))[0]).toEqual([idOf(owner), 'OWNER']);
});
