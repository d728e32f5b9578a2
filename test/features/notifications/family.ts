import { Planner } from '../../support/planner.ts';
import { share } from '../../support/sharing.ts';

/** Ann's list "Home", with the editors Bob and Cat. `settle` runs or awaits the jobs. All inboxes begin empty. */
export async function family(server, settle) {
  const users = await Promise.all(['Ann', 'Bob', 'Cat'].map((name) => server.newUser({ name })));
  const [ann, bob, cat] = users.map((user) => new Planner(user));
  const listId = (await ann.list('Home')).id;
  await share(ann, listId, bob);
  await share(ann, listId, cat);
  await settle(server);
  await server.database.sql('delete from notifications where list_id = $1', [listId]);
  return { ann, bob, cat, listId };
}
