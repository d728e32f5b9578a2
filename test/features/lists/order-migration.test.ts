import { expect, test } from 'vitest';
import { loadBackup } from '../../../src/app/backup/load-backup.ts';
import { snapshot } from '../../../src/app/backup/snapshot.ts';
import { writeBackup } from '../../../src/app/backup/write-backup.ts';
import { migrateDown, migrateUp } from '../../../src/app/migrator.ts';
import { withDirectConnection } from '../../../src/platform/database/connecting/direct-connection.ts';
import { fileOf, noProgress } from '../../support/backups.ts';
import { newDatabase } from '../../support/database.ts';
import { Planner } from '../../support/planner.ts';
import { listsOf, organise } from '../../support/sections.ts';
import { serverOn, startServer } from '../../support/server.ts';
import { idOf, share } from '../../support/sharing.ts';

const namesOf = (lists) => lists.map(({ name }) => name).join(' ');

/** Two users' lists, in a database that is rolled back until `migration` is undone. */
async function dataBefore(migration, { deleting } = {}) {
  const database = await newDatabase();
  const server = await startServer({ DATABASE_URL: database.url, RUN_JOBS: 'false' });
  const [ann, bob] = [await Planner.on(server), await Planner.on(server)];
  const ids = {};
  for (const name of ['Zoo', 'work', 'Éclairs', 'ten', 'nine', 'minus']) ids[name] = (await ann.list(name)).id;
  ids.Bobs = (await bob.list('Bobs')).id;
  for (const name of ['Zoo', 'nine']) await share(ann, ids[name], bob);
  // An app may also have given a list only a path, and the inbox an order.
  for (const [user, name, order] of [
    [ann, 'ten', 10],
    [ann, 'nine', 9],
    [ann, 'minus', -1],
    [ann, 'work', null],
    [ann, 'inbox', 0],
    [bob, 'Zoo', 5],
  ])
    await database.sql('insert into dav_collections (user_id, name, list_id, sort_order) values ($1, $2, $3, $4)', [
      idOf(user),
      name,
      ids[name],
      order,
    ]);
  if (deleting) await ann.call('deleteList', { id: ids[deleting] });
  await server.close();
  for (let undone = ''; !undone.endsWith(migration); ) [undone] = await migrateDown(database.url);
  const logInAt = async (target) => {
    const { anonymous } = await serverOn(target, { RUN_JOBS: 'false' });
    return Promise.all([ann, bob].map(async ({ client }) => new Planner(await anonymous.logIn(client.user.email))));
  };
  return { database, ids, logInAt };
}

test('the lists of 0.2.0 are ordered by CalDAV’s orders and then by name, alike by an upgrade and by a restore', async () => {
  const { database, ids, logInAt } = await dataBefore('_links_and_address_changes');
  const [file, restored] = [fileOf(''), await newDatabase({ migrated: false })];
  await withDirectConnection(database.url, (client) => writeBackup(file, snapshot(client, noProgress)));
  await migrateUp(database.url);
  await loadBackup(restored.url, file, noProgress);

  const [ann, bob] = await logInAt(database);
  const lists = [await listsOf(ann), await listsOf(bob)];
  expect(lists.map(namesOf)).toEqual(['minus nine ten Éclairs work Zoo', 'Zoo Bobs nine']);
  expect(lists.flat()).toMatchObject(Array(9).fill({ archived: false, version: 1, sections: [] }));
  expect(await Promise.all((await logInAt(restored)).map(listsOf))).toEqual(lists);

  await organise(bob, 'moveList', { id: ids.nine, afterId: ids.Zoo });
  await organise(bob, 'moveList', { id: ids.Bobs });
  await bob.list('A');
  expect(namesOf(await listsOf(bob))).toBe('Bobs Zoo nine A');
});

test('a list that was deleted before the upgrade is restored to its place', async () => {
  const { database, ids, logInAt } = await dataBefore('_list_order_and_archive', { deleting: 'nine' });
  await migrateUp(database.url);
  const [ann, bob] = await logInAt(database);
  await ann.call('restoreList', { id: ids.nine });
  expect([await listsOf(ann), await listsOf(bob)].map(namesOf)).toEqual([
    'minus nine ten Éclairs work Zoo',
    'Zoo Bobs nine',
  ]);
});
