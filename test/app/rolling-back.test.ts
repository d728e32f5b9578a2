import { verify } from '@node-rs/argon2';
import { expect, test } from 'vitest';
import { migrateDown, migrateUp } from '../../src/app/migrator.ts';
import { INVITE_USER } from '../support/account-mail.ts';
import { newDatabase } from '../support/database.ts';
import { ALL_CHANGES, Planner } from '../support/planner.ts';
import { serverOn, startServer } from '../support/server.ts';
import { ACCEPT, household, invite, share } from '../support/sharing.ts';

test('an account with no password, and a link that several have used, survive a rollback and an upgrade', async () => {
  const database = await newDatabase();
  const server = await startServer({ DATABASE_URL: database.url, RUN_JOBS: 'false' });
  const admin = await server.admin();
  const { user } = (await admin.data(INVITE_USER, { input: { email: 'a@example.com', name: 'A' } })).inviteUser;
  const owner = new Planner(admin);
  const { id } = await owner.list();
  const { invitation: unused } = await invite(owner, id);
  const { createInvitation } = await admin.data(
    `mutation { createInvitation(listId: "${id}", role: EDITOR, uses: 5) { code } }`,
  );
  for (const _ of [1, 2]) await (await server.newUser()).data(ACCEPT, createInvitation);
  await server.close();

  for (let undone = ''; !undone.endsWith('_links_and_address_changes'); ) [undone] = await migrateDown(database.url);
  const [{ password_hash }] = await database.sql('select password_hash from users where id = $1', [user.id]);
  // Earlier releases pass the hash to this function, which throws if it is malformed.
  expect(await verify(password_hash, '')).toBe(false);

  await migrateUp(database.url);
  const again = admin.at(await serverOn(database, { RUN_JOBS: 'false' }));
  const query = `{ node(id: "${user.id}") { ... on User { hasPassword } } lists { members { role } invitations { id usesLeft } } }`;
  expect(await again.data(query)).toMatchObject({
    node: { hasPassword: false },
    lists: [{ members: { length: 3 }, invitations: [{ id: unused.id, usesLeft: 1 }] }],
  });
});

test('a member’s feed keeps its lists apart from its todos through a rollback and an upgrade', async () => {
  const database = await newDatabase();
  const server = await startServer({ DATABASE_URL: database.url, RUN_JOBS: 'false' });
  const { owner, editor, listId } = await household(server);
  const { latestCursor } = await editor.client.data('{ latestCursor }');
  const [kept, lost] = [await owner.list(), await owner.add({ listId })];
  await share(owner, kept.id, editor);
  const todo = await owner.add({ listId: kept.id });
  await owner.call('deleteList', { id: listId });
  await server.close();

  for (let undone = ''; !undone.endsWith('_events'); ) [undone] = await migrateDown(database.url);
  await migrateUp(database.url);
  const again = editor.client.at(await serverOn(database, { RUN_JOBS: 'false' }));
  expect((await again.data(`{ changes(since: "${latestCursor}") { ${ALL_CHANGES} } }`)).changes).toMatchObject({
    todos: [{ id: todo.id }],
    deletedIds: [lost.id],
    lists: [{ id: kept.id }],
    deletedListIds: [listId],
  });
});
