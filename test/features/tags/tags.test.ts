import { describe, expect, onTestFinished, test } from 'vitest';
import { Phone } from '../../support/dav.ts';
import { eventsDuring } from '../../support/events.ts';
import { fill } from '../../support/fill.ts';
import { Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';
import { household, idOf, mirror, removal, share } from '../../support/sharing.ts';

const server = useServer({ RUN_JOBS: 'false' });

const RENAME = 'mutation ($from: String!, $to: String!) { renameTag(from: $from, to: $to) }';
const DELETE = 'mutation ($name: String!) { deleteTag(name: $name) }';

const rename = async ({ client }, from, to) => (await client.data(RENAME, { from, to })).renameTag;
const remove = async ({ client }, name) => (await client.data(DELETE, { name })).deleteTag;
const tagsOfTodos = async (planner, filter = null) => (await planner.all(filter)).map(({ tags }) => tags.join(' '));
const addTagged = (planner, ...lines) => planner.addMany(lines.map((line) => ({ tags: line.split(' ') })));

/** Each tag as `name open/count`. */
async function listed({ client }) {
  const { tags } = await client.data('{ tags { name count openCount } }');
  return tags.map(({ name, count, openCount }) => `${name} ${openCount}/${count}`);
}

describe('the list of tags', () => {
  test('counts the live todos that the caller can see, and is sorted by name', async () => {
    const { owner, viewer, listId } = await household(server);
    const parent = await owner.add({ listId, tags: ['zoo', 'école'] });
    await owner.add({ parentId: parent.id, tags: ['zoo'], status: 'COMPLETED' });
    await owner.trash(await owner.add({ listId, tags: ['zoo', 'trashed'] }));
    await owner.addMany([{ tags: ['private', 'zoo'], status: 'IN_PROGRESS' }, { tags: [] }]);
    await viewer.add({ tags: ['art', 'zoo'] });
    expect(await listed(owner)).toEqual(['école 1/1', 'private 1/1', 'zoo 2/3']);
    expect(await listed(viewer)).toEqual(['art 1/1', 'école 1/1', 'zoo 2/3']);
  });

  test('follows the writes of other members, and the loss of a list, although it is cached', async () => {
    const { owner, editor, viewer, listId } = await household(server);
    const todo = await owner.add({ listId, tags: ['a'] });
    expect(await listed(viewer)).toEqual(['a 1/1']);
    await editor.complete(todo);
    expect(await listed(viewer)).toEqual(['a 0/1']);
    await rename(owner, 'a', 'b');
    expect(await listed(viewer)).toEqual(['b 0/1']);
    await owner.client.data(removal(listId, viewer));
    expect(await listed(viewer)).toEqual([]);
  });

  test('has spellings as one tag where the filter does, under the most used', async () => {
    const user = await Planner.on(server);
    await addTagged(user, 'mum’s', 'mum’s café', "mum's cafe", "mum’s x mum's");
    expect(await listed(user)).toEqual(['cafe 1/1', 'café 1/1', 'mum’s 4/4', 'x 1/1']);
    expect(await user.all({ tags: ['mum’s'] })).toHaveLength(4);
  });

  test('keeps the 1,000 most used', async () => {
    const user = await Planner.on(server);
    const twenty = (_, todo) => ({ tags: Array.from({ length: 20 }, (_, index) => `t${1000 + todo * 20 + index}`) });
    await user.addMany([...Array.from({ length: 51 }, twenty), { tags: ['zz'] }, { tags: ['zz'] }]);
    const tags = await listed(user);
    expect([tags.length, tags[0], tags.at(-1)]).toEqual([1000, 't1000 1/1', 'zz 2/2']);
  });
});

describe('renaming and deleting a tag', () => {
  test('keeps the order of tags, and a merge keeps the earlier place', async () => {
    const user = await Planner.on(server);
    await addTagged(user, 'x old y', 'old x new', 'new x old', 'x new', 'older');
    expect(await rename(user, ' OLD ', ' New ')).toBe(3);
    expect(await tagsOfTodos(user)).toEqual(['x new y', 'new x', 'new x', 'x new', 'older']);
    expect(await remove(user, 'New')).toBe(4);
    expect(await remove(user, 'older')).toBe(1);
    expect(await tagsOfTodos(user)).toEqual(['x y', 'x', 'x', 'x', '']);
  });

  test('raises the version of only the todos that change, and does nothing a second time', async () => {
    const user = await Planner.on(server);
    const [tagged, other] = await addTagged(user, 'old', 'other');
    await server.database.sql(`update todos set updated_at = '2001-01-01Z' where id = $1`, [tagged.id]);
    await rename(user, 'old', 'new');
    const after = await user.all();
    expect(after).toMatchObject([{ version: 2 }, { version: 1, updatedAt: other.updatedAt }]);
    expect(after[0].updatedAt >= tagged.updatedAt).toBe(true);

    const cursor = await user.client.data('{ latestCursor }');
    const again = async () =>
      expect([await rename(user, 'old', 'new'), await rename(user, 'new', 'new'), await remove(user, 'old')]).toEqual([
        0, 0, 0,
      ]);
    expect(await eventsDuring(user, again)).toEqual([]);
    expect([await user.all(), await user.client.data('{ latestCursor }')]).toEqual([after, cursor]);
  });

  test('reaches every spelling, and leaves the todos findable by their other tags', async () => {
    const user = await Planner.on(server);
    await addTagged(user, 'straße a–b', 'strasse', 'straße x strasse', 'strassé');
    expect(await rename(user, 'strasse', 'straße')).toBe(2);
    expect(await tagsOfTodos(user)).toEqual(['straße a–b', 'straße', 'straße x', 'strassé']);
    expect(await rename(user, 'x', 'strasse')).toBe(1);
    expect(await tagsOfTodos(user, { tags: ['straße'] })).toEqual(['straße a–b', 'straße', 'strasse']);
    expect(await rename(user, 'straße', 'mum’s')).toBe(3);
    expect(await tagsOfTodos(user, { tags: ['strasse'] })).toEqual([]);
    expect(await tagsOfTodos(user, { tags: ["mum's", 'a-b'] })).toEqual(['mum’s a–b']);
    expect(await remove(user, "mum's")).toBe(3);
    expect(await tagsOfTodos(user, { tags: ['a-b'] })).toEqual(['a–b']);
  });

  test('reaches a todo that is too large for the index of filters, and takes any text as a name', async () => {
    const user = await Planner.on(server);
    await user.add({ description: '語'.repeat(2000), tags: ['old', 'null'] });
    const name = `{"a",\\b}'%$1`;
    expect(await rename(user, 'old', name)).toBe(1);
    expect((await user.all())[0].tags).toEqual([name, 'null']);
    expect(await remove(user, 'null')).toBe(1);
    expect(await listed(user)).toEqual([`${name} 1/1`]);
  });

  test('leaves the trash and other owners’ lists alone, and reaches the members of one’s own', async () => {
    const { owner, editor, viewer, listId } = await household(server);
    const theirs = (await editor.list()).id;
    await share(editor, theirs, owner);
    await owner.addMany([listId, null, theirs].map((id) => ({ listId: id, tags: ['old'] })));
    await owner.trash(await owner.add({ listId, tags: ['old'] }));
    const expectReplicasExact = await mirror(owner, editor, viewer);

    expect(await rename(owner, 'old', 'new')).toBe(2);
    await expectReplicasExact();
    expect(await tagsOfTodos(viewer)).toEqual(['new']);
    expect(await tagsOfTodos(owner, { listId: theirs })).toEqual(['old']);
    expect(await tagsOfTodos(owner, { trashed: true })).toEqual(['old']);
    expect(await remove(editor, 'new')).toBe(0);
    expect(await remove(owner, 'new')).toBe(2);
    await expectReplicasExact();
  });

  test('makes one event in each list or inbox, with its count', async () => {
    const { owner, viewer, listId } = await household(server);
    await owner.addMany([listId, listId, null].map((id) => ({ listId: id, tags: ['old'] })));
    const common = { kind: 'TAG_CHANGED', todoId: null, actor: { userId: idOf(owner) }, via: 'API' };
    const renamed = { ...common, title: 'old', changes: [{ field: 'tags', from: '["old"]', to: '["new"]' }] };
    const events = await eventsDuring(owner, () => rename(owner, 'old', 'new'));
    expect(events.sort((one, other) => one.count - other.count)).toMatchObject([
      { ...renamed, listId: null, count: 1 },
      { ...renamed, listId, count: 2 },
    ]);
    expect(await eventsDuring(viewer, () => remove(owner, 'new'))).toMatchObject([
      { ...common, title: 'new', listId, count: 2, changes: [{ field: 'tags', from: '["new"]', to: '[]' }] },
    ]);
  });

  test('counts as a change to a next occurrence, which reopening then keeps', async () => {
    const user = await Planner.on(server);
    const todo = await user.add({ tags: ['old'], dueDate: '2126-01-01', recurrence: { rule: 'FREQ=DAILY' } });
    const { nextOccurrence } = await user.complete(todo);
    await rename(user, 'old', 'new');
    await user.reopen(todo);
    expect(await user.client.todo(nextOccurrence.id)).toMatchObject({ tags: ['new'] });
  });

  test('reaches CalDAV apps, in their own texts and in ours', async () => {
    const phone = await Phone.on(server);
    await phone.save(phone.inbox, 'theirs', 'CATEGORIES:Old,Kept', 'X-APP:note');
    const ours = await phone.add({ tags: ['old'] });
    const sync = await phone.follow(phone.inbox);
    await rename(phone, 'old', 'new');
    expect(await sync()).toBe([`${ours.id}.ics`, 'theirs.ics'].sort().join(' '));
    expect((await phone.get(`${phone.inbox}${ours.id}.ics`)).text).toContain('CATEGORIES:new\r\n');
    const { text } = await phone.get(`${phone.inbox}theirs.ics`);
    expect(text).toMatch(/CATEGORIES:new,kept\r\n/i);
    expect(text).toContain('X-APP:note');
  });

  test('changes all of many todos, or none if the write fails after its first batch', async () => {
    const user = await Planner.on(server);
    await fill(server, user, null, 2100);
    const { sql } = server.database;
    await sql(`update todos set tags = '{many}' where owner_id = $1`, [idOf(user)]);
    const { latestCursor } = await user.client.data('{ latestCursor }');
    const state = () =>
      sql('select tags::text, version, count(*)::int from todos where owner_id = $1 group by 1, 2', [idOf(user)]);

    await sql(`alter table todos add constraint fails check (tags <> '{fails}' or change_seq <= 2050) not valid`);
    onTestFinished(() => sql('alter table todos drop constraint fails'));
    expect(await user.client.code(RENAME, { from: 'many', to: 'fails' })).toBe('INTERNAL_SERVER_ERROR');
    expect(await state()).toEqual([{ tags: '{many}', version: 1, count: 2100 }]);
    expect(await user.client.data('{ latestCursor }')).toEqual({ latestCursor });

    expect(await rename(user, 'many', 'all')).toBe(2100);
    expect(await state()).toEqual([{ tags: '{all}', version: 2, count: 2100 }]);
  });

  test.each([
    [{ from: ' ', to: 'a' }, 'from'],
    [{ from: 'a', to: '' }, 'to'],
    [{ from: 'a', to: 'b'.repeat(51) }, 'to'],
    [{ from: 'a\0', to: 'b' }, 'from'],
  ])('refuses %j', async (names, argument) => {
    const admin = await server.admin();
    expect(await admin.error(RENAME, names)).toMatchObject({
      code: 'VALIDATION_ERROR',
      issues: [{ path: [argument] }],
    });
  });
});
