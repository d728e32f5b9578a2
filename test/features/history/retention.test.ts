import { expect, onTestFinished, test } from 'vitest';
import { PASSWORD } from '../../support/client.ts';
import { eventsOf, storyOf } from '../../support/events.ts';
import { Planner } from '../../support/planner.ts';
import { holdLock, lockWaiters } from '../../support/postgres.ts';
import { useServer } from '../../support/server.ts';
import { household, idOf, newRole, share } from '../../support/sharing.ts';

const server = useServer({ HISTORY_DAYS: '100' });
const sql = (...statement) => server.database.sql(...statement);
const countIn = async (placeId) => (await sql('select from events where place_id = $1', [placeId])).length;
const COLUMNS = 'place_id, at, actor_id, todo_id, member_id, kind, via, title, changes';
const lastIn = (placeId) => `(select * from events where place_id = '${placeId}' order by id desc limit 1) as last`;
const age = (where, interval) => sql(`update events set at = now() - interval '${interval}' where ${where}`);

/** Stores `count` copies of the newest event of a list or inbox. */
const repeatLast = (placeId, count) =>
  sql(`insert into events (${COLUMNS}) select ${COLUMNS} from ${lastIn(placeId)}, generate_series(1, ${count})`);

/** Runs `statement` whenever the server has run one of some kind, as a user who never stops writing would. */
async function after(kind, statement) {
  await sql(`create function write_more() returns trigger language plpgsql as $$ begin ${statement}; return null; end $$;
    create trigger write_more after ${kind} execute function write_more()`);
  onTestFinished(() => sql('drop function write_more cascade'));
}

async function sweep() {
  await sql(`select graphile_worker.add_job('housekeeping')`);
  await expect.poll(() => sql(`select from graphile_worker.jobs where task_identifier = 'housekeeping'`)).toEqual([]);
  expect(server.logs.filter(({ job }) => job)).toEqual([]);
}

test('events are kept for HISTORY_DAYS', async () => {
  const user = await Planner.on(server);
  const [old, recent] = await user.addMany([{ title: 'Old' }, { title: 'Recent' }]);
  await age(`todo_id = '${old.id}'`, '100 days 1 minute');
  await age(`todo_id = '${recent.id}'`, '99 days 23 hours');
  await sweep();
  expect(await storyOf(user)).toEqual(['TODO_CREATED Recent']);
});

test('a joining outlasts the events before it, even if the servers’ clocks differed', async () => {
  const [owner, guest] = [await Planner.on(server), await Planner.on(server)];
  const { id } = await owner.list('Private past');
  await share(owner, id, guest);
  await age(`place_id = '${id}' and kind = 'MEMBER_JOINED'`, '101 days');
  await sweep();
  expect(await storyOf(guest)).toEqual(['MEMBER_JOINED Test User']);
  await age(`place_id = '${id}'`, '101 days');
  await owner.add({ listId: id });
  await sweep();
  expect(await storyOf(guest)).toEqual(['TODO_CREATED a']);
});

test('a todo keeps its latest 200, and others keep theirs', async () => {
  const user = await Planner.on(server);
  const [busy, quiet] = await user.addMany([{}, {}]);
  const edit = (from, count) => {
    const edits = Array.from(
      { length: count },
      (_, n) => `m${n}: updateTodo(id: "${busy.id}", input: {title: "${from + n}"}) { id }`,
    );
    return user.client.data(`mutation { ${edits} }`);
  };
  const ends = async () => {
    const events = await eventsOf(user, { todoId: busy.id });
    return [events.length, events[0].title, events.at(-1).title];
  };
  for (let from = 0; from < 210; from += 15) await edit(from, 15);
  await sweep();
  expect(await ends()).toEqual([200, '10', '209']);
  await edit(210, 1);
  await sweep();
  expect([await ends(), await storyOf(user, { todoId: quiet.id })]).toEqual([[200, '11', '210'], ['TODO_CREATED a']]);
});

test('an erased todo’s events go with it, from every list that it was in', async () => {
  const { owner, editor, listId } = await household(server);
  const [erased, kept] = await owner.addMany([{ listId }, { listId }]);
  await owner.move(erased, { listId: null });
  await owner.trash(erased);
  await owner.client.data('mutation { emptyTrash }');
  expect(await sql('select from events where todo_id = $1', [erased.id])).toEqual([]);
  expect(await eventsOf(editor, { todoId: kept.id })).toHaveLength(1);
});

test('a deleted list’s id stays taken while it has events, though it can no longer be restored', async () => {
  const { owner, editor, listId: id } = await household(server);
  await owner.call('deleteList', { id });
  await owner.client.data('mutation { emptyTrash }');
  await sweep();
  expect((await storyOf(owner, { listId: id })).at(-1)).toBe('LIST_DELETED A list');
  expect(await editor.code('createTodo', { input: { id, title: 'a' } })).toBe('CONFLICT');
  expect(await editor.code('createList', { input: { id, name: 'New' } })).toBe('CONFLICT');
  await age(`place_id = '${id}'`, '101 days');
  // The first run may look for lists with no events before it has deleted the last event.
  for (const _ of [1, 2]) await sweep();
  await editor.call('createList', { input: { id, name: 'New' } });
  expect([await storyOf(owner, { listId: id }), await storyOf(editor)]).toEqual([[], ['LIST_CREATED New']]);
});

test('an owner who uses a deleted list’s id again ends its history', async () => {
  const { owner, listId: id } = await household(server);
  await owner.call('deleteList', { id });
  await owner.call('createList', { input: { id, name: 'New' } });
  expect(await storyOf(owner)).toEqual(['LIST_CREATED New']);
});

test('the latest 500 deleted lists keep their history', async () => {
  const user = await Planner.on(server);
  const [oldest, newest] = [await user.list('Oldest'), await user.list('Newest')];
  await user.call('deleteList', { id: oldest.id });
  await sql(`insert into former_lists select gen_random_uuid(), $1, now() from generate_series(1, 499)`, [idOf(user)]);
  await user.call('deleteList', { id: newest.id });
  expect([await countIn(oldest.id), await countIn(newest.id)]).toEqual([0, 2]);
});

test('an erased account takes the history of its inbox and lists, deleted and inherited ones too', async () => {
  const { owner, editor, listId } = await household(server);
  const { id: deleted } = await editor.list();
  await editor.call('deleteList', { id: deleted });
  await editor.add();
  await owner.client.data(newRole(listId, editor, 'OWNER'));
  await editor.client.data(`mutation { deleteMe(password: "${PASSWORD}") }`);
  expect(await Promise.all([listId, deleted, idOf(editor)].map(countIn))).toEqual([0, 0, 0]);
});

test('a list’s history ends whole, even if a sweep deletes a part of it meanwhile', async () => {
  const user = await Planner.on(server);
  const { id } = await user.list('Old');
  await repeatLast(id, 20_010);
  await user.call('deleteList', { id });
  const { url } = server.database;
  const commit = await holdLock(url, 'select pg_advisory_lock(1)');
  const sweeping = sql(`delete from events where place_id = '${id}'
    and id = (select min(id) from events where place_id = '${id}'); select pg_advisory_xact_lock(1)`);
  await expect.poll(() => lockWaiters(url)).toBe(1);
  const creating = user.call('createList', { input: { id, name: 'New' } });
  await expect.poll(() => lockWaiters(url)).toBe(2);
  await Promise.all([commit(), sweeping, creating]);
  expect(await countIn(id)).toBe(1);
});

test('a member who has joined very often does not hold up the sweep', async () => {
  const { editor, owner } = await household(server);
  const { id } = await owner.list();
  await share(owner, id, editor);
  await repeatLast(id, 5000);
  await age(`place_id = '${id}'`, '101 days');
  await sweep();
  expect(await countIn(id)).toBe(0);
});

test('a sweep ends although new events keep coming', async () => {
  const user = await Planner.on(server);
  await user.add();
  await after(
    'insert or update on history_sweeps for each row',
    `insert into events (${COLUMNS}) select ${COLUMNS.replace(' at,', ` new.checked_until + '1 ms',`)} from ${lastIn(idOf(user))}`,
  );
  await sweep();
  expect(await countIn(idOf(user))).toBe(2);
});

test('a todo that is edited without pause does not keep the sweep from its mark', async () => {
  const user = await Planner.on(server);
  await user.add();
  await repeatLast(idOf(user), 200);
  await after(
    'delete on events for each row',
    `insert into events (${COLUMNS}) select ${COLUMNS} from ${lastIn(idOf(user))}`,
  );
  await sweep();
  const unchecked = 'select from events where place_id = $1 and at > (select checked_until from history_sweeps)';
  expect(await sql(unchecked, [idOf(user)])).toEqual([]);
});
