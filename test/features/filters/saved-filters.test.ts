import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { SAVE_FILTER, savedFiltersOf, saveFilter } from '../../support/filters.ts';
import { Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';
import { household } from '../../support/sharing.ts';
import { Mover } from '../../support/transfer.ts';

const server = useServer({ RUN_JOBS: 'false' });

const UPDATE = `mutation ($id: ID!, $name: String, $query: String) {
  updateSavedFilter(id: $id, name: $name, query: $query) { id name query }
}`;
const DELETE = 'mutation ($id: ID!) { deleteSavedFilter(id: $id) { id name query } }';
const CHANGES = `query ($since: String, $first: Int) {
  changes(since: $since, first: $first) { todos { id } savedFilters { id name query } deletedSavedFilterIds cursor hasMore }
}`;
const changes = async (client, since, first) => (await client.data(CHANGES, { since, first })).changes;
const textsOf = (filters) => filters.map(({ name, query }) => `${name}: ${query}`);

test('filters are saved, listed by name, changed and deleted', async () => {
  const client = await server.newUser();
  const { id } = await saveFilter(client, ' Zoo ', ' p1 ');
  await saveFilter(client, 'école');
  expect(textsOf(await savedFiltersOf(client))).toEqual(['école: today', 'Zoo: p1']);
  await client.data(UPDATE, { id, name: 'Art', query: null });
  await client.data(UPDATE, { id, query: 'p2' });
  expect(textsOf(await savedFiltersOf(client))).toEqual(['Art: p2', 'école: today']);
  expect((await client.data(DELETE, { id })).deleteSavedFilter).toEqual({ id, name: 'Art', query: 'p2' });
  expect(textsOf(await savedFiltersOf(client))).toEqual(['école: today']);
  expect(await client.code(DELETE, { id })).toBe('NOT_FOUND');
});

test('a retry makes one filter, and another user’s id is taken', async () => {
  const [client, other, id] = [await server.newUser(), await server.newUser(), randomUUID()];
  const [first, second] = await Promise.all([saveFilter(client, 'a', 'p1', id), saveFilter(client, 'a', 'p1', id)]);
  expect([second, await savedFiltersOf(client)]).toEqual([first, [first]]);
  expect(await other.code(SAVE_FILTER, { name: 'b', query: 'p2', id })).toBe('CONFLICT');
});

test('a query that cannot be read is not saved', async () => {
  const client = await server.newUser();
  const filter = await saveFilter(client, 'a');
  for (const query of ['nonsense', ' ', 'p1|'.repeat(200)]) {
    expect(await client.code(SAVE_FILTER, { name: 'b', query })).toBe('VALIDATION_ERROR');
    expect(await client.code(UPDATE, { id: filter.id, name: 'b', query })).toBe('VALIDATION_ERROR');
  }
  expect(await savedFiltersOf(client)).toEqual([filter]);
});

test('a user has 100 at most, also when they are saved at once or imported', async () => {
  const [client, other] = [await server.newUser(), await server.newUser()];
  for (let count = 0; count < 98; count++) await saveFilter(client, `${count}`);
  const codes = await Promise.all(['a', 'b', 'c'].map((name) => client.code(SAVE_FILTER, { name, query: 'p1' })));
  expect(codes.sort()).toEqual(['LIMIT_EXCEEDED', 'OK', 'OK']);
  await saveFilter(other, 'One more');
  const { warnings } = await new Mover(client).import(await new Mover(other).export('TODOQL'));
  expect(warnings).toEqual(['the filter "One more": It was left out. A user has 100 saved filters at most.']);
  expect(await savedFiltersOf(client)).toHaveLength(100);
});

test('the owner’s feed has each change once, and no other member’s has any', async () => {
  const { owner, editor } = await household(server);
  const { client } = owner;
  const [start, theirs] = [await changes(client), await changes(editor.client)];
  // A filter may have a todo's id.
  const { id } = await owner.add();
  const [kept, gone] = [await saveFilter(client, 'kept', 'p1', id), await saveFilter(client, 'gone')];
  const made = await changes(client, start.cursor);
  expect(made).toMatchObject({ todos: [{ id }], savedFilters: [kept, gone], deletedSavedFilterIds: [] });

  await client.data(UPDATE, kept);
  expect((await changes(client, made.cursor)).cursor).toBe(made.cursor);
  await client.data(UPDATE, { id, name: 'renamed' });
  await client.data(DELETE, { id: gone.id });
  const first = await changes(client, made.cursor, 1);
  expect(first).toMatchObject({ savedFilters: [{ name: 'renamed' }], deletedSavedFilterIds: [], hasMore: true });
  expect(await changes(client, first.cursor)).toMatchObject({ savedFilters: [], deletedSavedFilterIds: [gone.id] });
  expect(await changes(client)).toMatchObject({ savedFilters: [{ name: 'renamed' }], deletedSavedFilterIds: [] });

  await saveFilter(client, 'back', 'p2', gone.id);
  expect(await changes(client, first.cursor)).toMatchObject({
    savedFilters: [{ name: 'back' }],
    deletedSavedFilterIds: [],
  });
  expect((await changes(editor.client, theirs.cursor)).cursor).toBe(theirs.cursor);
});

test('the archive of an account carries them, and a second import or a dry run adds none', async () => {
  const [user, other] = [await Planner.on(server), await server.newUser()];
  const listId = (await user.list()).id;
  await saveFilter(user.client, 'Urgent', 'p1 & #"R&D"');
  const [mover, taker] = [new Mover(user.client), new Mover(other)];
  const archive = await mover.export('TODOQL');
  await taker.import(await mover.export('TODOQL', listId));
  await taker.import(archive, { dryRun: true });
  expect(await savedFiltersOf(other)).toEqual([]);
  for (const each of [taker, taker, mover]) await each.import(archive);
  for (const client of [other, user.client])
    expect(textsOf(await savedFiltersOf(client))).toEqual(['Urgent: p1 & #"R&D"']);
  expect((await changes(other)).savedFilters).toHaveLength(1);
});
