import { randomUUID } from 'node:crypto';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Phone, setting, vtodo, xml } from '../../support/dav.ts';
import { EVENTS, eventsDuring, eventsOf, storyOf } from '../../support/events.ts';
import { upload } from '../../support/files.ts';
import { Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';
import { comment, household, idOf, newRole, removal } from '../../support/sharing.ts';
import { statementsDuring } from '../../support/statements.ts';
import { Mover } from '../../support/transfer.ts';

const server = useServer({ RUN_JOBS: 'false' });
const brief = (events) => events.map(({ kind, title }) => `${kind} ${title}`);
const change = (field, from, to) => ({ field, from, to });
const WEEKLY = { dueDate: '2127-01-06', recurrence: { rule: 'FREQ=WEEKLY' } };

describe.each([
  ['a private todo', async () => ({ user: await Planner.on(server), listId: null })],
  ['a shared todo', () => household(server).then(({ editor, listId }) => ({ user: editor, listId }))],
])('%s', (_name, setUp) => {
  test('has an event for each step of its life, which says who did it, when and how', async () => {
    const { user, listId } = await setUp();
    const todo = await user.add({ title: 'Milk', listId });
    await user.edit(todo, { title: 'Oat milk' });
    await user.complete(todo);
    await user.edit(todo, { status: 'IN_PROGRESS' });
    await user.trash(todo);
    expect((await eventsOf(user)).at(-1).todo).toBeNull();
    await user.restore(todo);

    const events = await eventsOf(user, { todoId: todo.id });
    expect(events.map(({ kind, title, changes }) => [kind, title, changes])).toEqual([
      ['TODO_CREATED', 'Milk', []],
      ['TODO_UPDATED', 'Oat milk', [change('title', 'Milk', 'Oat milk')]],
      ['TODO_COMPLETED', 'Oat milk', [change('status', 'PENDING', 'COMPLETED')]],
      ['TODO_REOPENED', 'Oat milk', [change('status', 'COMPLETED', 'IN_PROGRESS')]],
      ['TODO_TRASHED', 'Oat milk', []],
      ['TODO_RESTORED', 'Oat milk', []],
    ]);
    for (const event of events) {
      const actor = { userId: idOf(user), name: 'Test User' };
      expect(event).toMatchObject({ actor, via: 'API', listId, count: null, todo: { id: todo.id, title: 'Oat milk' } });
      expect(event.at >= todo.createdAt).toBe(true);
    }
  });

  test('has its changes spelled as the API spells them', async () => {
    const { user, listId } = await setUp();
    const todo = await user.add({ listId });
    const due = { dueDate: '2127-01-06', dueTime: '09:30', timeZone: 'Europe/Paris', remindBefore: 30 };
    const more = { description: '😀'.repeat(300), tags: ['a', 'b "c"'], priority: 'HIGH', assigneeId: idOf(user) };
    const edited = await user.edit(todo, { ...WEEKLY, ...due, ...more });
    const { changes, member } = (await eventsOf(user)).at(-1);
    expect(changes).toEqual([
      change('description', null, '😀'.repeat(200)),
      change('priority', 'NONE', 'HIGH'),
      change('tags', '[]', '["a","b \\"c\\""]'),
      change('dueDate', null, '2127-01-06'),
      change('dueTime', null, '09:30:00'),
      change('timeZone', null, 'Europe/Paris'),
      change('recurrence', null, 'FREQ=WEEKLY'),
      change('remindAt', null, edited.remindAt),
      change('remindBefore', null, '30'),
      change('assigneeId', null, idOf(user)),
    ]);
    expect(member.userId).toBe(idOf(user));
  });

  test('has none for a retry, a write that changes nothing, or one that fails', async () => {
    const { user, listId } = await setUp();
    const input = { id: randomUUID(), title: 'Milk', listId, tags: ['a'] };
    const todo = await user.add(input);
    const events = await eventsDuring(user, async () => {
      await user.add(input);
      await user.edit(todo, { title: 'Milk', tags: ['a'], status: 'PENDING' });
      const stale = { id: todo.id, input: { title: 'b' }, expectedVersion: 9 };
      expect(await user.code('updateTodo', stale)).toBe('CONFLICT');
      expect(await user.code('updateTodos', { ids: [todo.id, randomUUID()], input: { title: 'b' } })).toBe('NOT_FOUND');
      expect(await user.code('createTodos', { inputs: [{ title: 'b' }, { title: 'c', id: idOf(user) }] })).toBe(
        'CONFLICT',
      );
    });
    expect(events).toEqual([]);
  });

  test('has one event when the same write is sent many times at once', async () => {
    const { user, listId } = await setUp();
    const input = { id: randomUUID(), title: 'Milk', listId };
    await Promise.all([1, 2, 3, 4, 5].map(() => user.add(input)));
    await Promise.all([1, 2, 3, 4, 5].map(() => user.complete(input)));
    expect(await storyOf(user, { todoId: input.id })).toEqual(['TODO_CREATED Milk', 'TODO_COMPLETED Milk']);
  });

  test('names who created and completed it, and a next occurrence keeps its creator', async () => {
    const { user, listId } = await setUp();
    const [plain, repeating] = await user.addMany([{ listId }, { listId, ...WEEKLY }]);
    const people = async ({ id }) =>
      (await user.client.data(`{ todo(id: "${id}") { createdBy { userId } completedBy { userId } } }`)).todo;
    const me = { userId: idOf(user) };
    await user.complete(plain);
    expect(await people(plain)).toEqual({ createdBy: me, completedBy: me });
    await user.reopen(plain);
    expect(await people(plain)).toEqual({ createdBy: me, completedBy: null });
    expect(await people((await user.complete(repeating)).nextOccurrence)).toEqual({ createdBy: me, completedBy: null });
  });
});

test('a private create or update is one statement that writes, with its event', async () => {
  const user = await Planner.on(server);
  const todo = await user.add();
  const writes = async (work) =>
    (await statementsDuring(server, work)).filter(({ text }) => /insert|update /.test(text));
  expect(await statementsDuring(server, () => user.client.createTodo())).toHaveLength(1);
  expect(await writes(() => user.client.updateTodo(todo.id, { title: 'b' }))).toHaveLength(1);
  expect(await storyOf(user)).toEqual(['TODO_CREATED a', 'TODO_CREATED A todo', 'TODO_UPDATED b']);
});

test('an edit by someone else leaves who completed a todo as it is', async () => {
  const { owner, editor, listId } = await household(server);
  const { a, b } = await owner.tree({ a: { b: {} } }, { listId });
  await editor.complete(a);
  await owner.edit(b, { title: 'c', status: 'COMPLETED' });
  const { todo } = await owner.client.data(`{ todo(id: "${b.id}") { createdBy { userId } completedBy { userId } } }`);
  expect(todo).toEqual({ createdBy: { userId: idOf(owner) }, completedBy: { userId: idOf(editor) } });
});

test('only the todos that a write names have events, and not the subtasks that go along', async () => {
  const user = await Planner.on(server);
  const { id: listId } = await user.list();
  const { a, b, d } = await user.tree({ a: { b: { c: {} } }, d: {} });
  const events = await eventsDuring(user, async () => {
    await user.complete(a);
    await user.call('deleteTodos', { ids: [a.id, b.id, a.id] });
    await user.restore(a);
    await user.move(d, { beforeId: a.id });
    await user.move(d, { parentId: a.id });
    await user.move(a, { listId });
  });
  expect(events.map(({ kind, title, listId: at, changes }) => [`${kind} ${title}`, at, changes])).toEqual([
    ['TODO_COMPLETED a', null, [change('status', 'PENDING', 'COMPLETED')]],
    ['TODO_TRASHED a', null, []],
    ['TODO_TRASHED b', null, []],
    ['TODO_RESTORED a', null, []],
    ['TODO_MOVED d', null, [change('parentId', null, a.id)]],
    ['TODO_MOVED a', null, [change('listId', null, listId)]],
    ['TODO_MOVED a', listId, [change('listId', null, listId)]],
  ]);
});

test('the two events of a move have the same time, however the clock runs meanwhile', async () => {
  const user = await Planner.on(server);
  const [todo, { id: listId }] = [await user.add(), await user.list('Home')];
  const { toISOString } = Date.prototype;
  let readings = 0;
  const clock = vi.spyOn(Date.prototype, 'toISOString').mockImplementation(function () {
    return toISOString.call(new Date(this.getTime() + readings++));
  });
  onTestFinished(() => clock.mockRestore());
  await user.move(todo, { listId });
  clock.mockRestore();
  const [left, arrived] = (await eventsOf(user)).filter(({ kind }) => kind === 'TODO_MOVED');
  expect(arrived.at).toBe(left.at);
});

test('a completed repeat names its next occurrence, which has no event of its own', async () => {
  const user = await Planner.on(server);
  const todo = await user.add(WEEKLY);
  const { nextOccurrence } = await user.complete(todo);
  await user.reopen(todo);
  await user.edit(todo, { recurrence: null });
  expect((await eventsOf(user)).slice(1).map(({ kind, changes }) => [kind, ...changes])).toEqual([
    ['TODO_COMPLETED', change('status', 'PENDING', 'COMPLETED'), change('nextOccurrenceId', null, nextOccurrence.id)],
    ['TODO_REOPENED', change('status', 'COMPLETED', 'PENDING'), change('nextOccurrenceId', nextOccurrence.id, null)],
    ['TODO_UPDATED', change('recurrence', 'FREQ=WEEKLY', null)],
  ]);
});

test('comments and files have events, which never hold a comment’s text', async () => {
  const user = await Planner.on(server);
  const todo = await user.add();
  const events = await eventsDuring(user, async () => {
    const { id } = await comment(user, todo, 'secret');
    for (const _ of [1, 2]) await user.client.data(`mutation { updateComment(id: "${id}", text: "secrets") { id } }`);
    await user.client.data(`mutation { deleteComment(id: "${id}") { id } }`);
    const file = await upload(user.client, todo.id);
    await user.client.data(`mutation { deleteAttachment(id: "${file.id}") { id } }`);
  });
  expect(events.map(({ kind, todoId, changes }) => [kind, todoId, ...changes])).toEqual([
    ['COMMENT_ADDED', todo.id],
    ['COMMENT_UPDATED', todo.id],
    ['COMMENT_DELETED', todo.id],
    ['ATTACHMENT_ADDED', todo.id, change('filename', null, 'pixel.png')],
    ['ATTACHMENT_DELETED', todo.id, change('filename', 'pixel.png', null)],
  ]);
  expect(JSON.stringify(await server.database.sql('select * from events'))).not.toContain('secret');
});

test('a list and its members have events, and its deletion has one for all its todos', async () => {
  const { owner, editor, viewer, listId } = await household(server);
  const { a } = await owner.tree({ a: { b: {} }, c: {} }, { listId });
  await owner.edit(a, { assigneeId: idOf(editor) });
  const events = await eventsDuring(owner, async () => {
    for (const _ of [1, 2]) await owner.call('updateList', { id: listId, input: { name: 'Home', color: '#ff0000' } });
    for (const _ of [1, 2]) await owner.client.data(newRole(listId, viewer, 'EDITOR'));
    await owner.client.data(removal(listId, editor));
    await viewer.client.data(removal(listId, viewer));
    await owner.call('deleteList', { id: listId });
    for (const _ of [1, 2]) await owner.call('restoreList', { id: listId });
  });
  const [O, E, V] = [owner, editor, viewer].map(idOf);
  expect(
    events.map((each) => [each.kind, each.actor.userId, each.member?.userId ?? each.count, ...each.changes]),
  ).toEqual([
    ['LIST_UPDATED', O, null, change('name', 'A list', 'Home'), change('color', null, '#ff0000')],
    ['MEMBER_ROLE_CHANGED', O, V, change('role', 'VIEWER', 'EDITOR')],
    ['MEMBER_LEFT', O, E, change('role', 'EDITOR', null)],
    ['MEMBER_LEFT', V, V, change('role', 'EDITOR', null)],
    ['LIST_DELETED', O, 3],
    ['LIST_RESTORED', O, 3],
  ]);
  expect((await storyOf(owner)).slice(0, 2)).toEqual(['LIST_CREATED A list', 'MEMBER_JOINED Test User']);
});

test('an import has one event for each list, and a dry run or a second import has none', async () => {
  const user = await Mover.on(server);
  const file = 'title,list\na,Home\nb,Home\nc,\n';
  await user.import(file, { dryRun: true });
  expect(await eventsOf(user)).toEqual([]);
  for (const _ of [1, 2]) await user.import(file);
  const { lists } = await user.client.data('{ lists { id } }');
  expect(await eventsOf(user)).toMatchObject([
    { kind: 'TODOS_IMPORTED', title: 'Home', count: 2, listId: lists[0].id, todoId: null },
    { kind: 'TODOS_IMPORTED', title: 'Inbox', count: 1, listId: null },
  ]);
});

describe('from a CalDAV app', () => {
  test('each request makes one event for its todo, and the same text again makes none', async () => {
    const phone = await Phone.on(server);
    const repeat = ['DUE;VALUE=DATE:21270106', 'RRULE:FREQ=WEEKLY'];
    const done = (...more) =>
      phone.put(`${phone.inbox}Milk.ics`, vtodo('Milk', 'SUMMARY:Oat milk', 'STATUS:COMPLETED', ...more));
    for (const _ of [1, 2]) await phone.save(phone.inbox, 'Milk');
    await done();
    await done('X-OWN:1');
    await phone.delete(`${phone.inbox}Milk.ics`);
    await phone.save(phone.inbox, 'Bins', ...repeat);
    await phone.save(phone.inbox, 'Bins', ...repeat, 'STATUS:COMPLETED');

    const events = await eventsOf(phone);
    expect(brief(events)).toEqual([
      'TODO_CREATED Milk',
      'TODO_COMPLETED Oat milk',
      'TODO_TRASHED Oat milk',
      'TODO_CREATED Bins',
      'TODO_COMPLETED Bins',
    ]);
    expect(events.map(({ via }) => via)).toEqual(Array(5).fill('CALDAV'));
    expect(events[1].changes).toEqual([change('title', 'Milk', 'Oat milk'), change('status', 'PENDING', 'COMPLETED')]);
    expect(events[4].changes.map(({ field }) => field)).toEqual(['status', 'nextOccurrenceId']);
  });

  test('making, renaming and deleting a list have events', async () => {
    const phone = await Phone.on(server);
    const name = (text) => setting(`<D:displayname>${text}</D:displayname>`);
    await phone.send('MKCALENDAR', phone.pathOf({ id: 'home' }), xml('C:mkcalendar', name('Home')));
    await phone.send('PROPPATCH', phone.pathOf({ id: 'home' }), xml('D:propertyupdate', name('House')));
    await phone.send('DELETE', phone.pathOf({ id: 'home' }));
    expect((await eventsOf(phone)).map(({ kind, title, via }) => `${kind} ${title} ${via}`)).toEqual([
      'LIST_CREATED Home CALDAV',
      'LIST_UPDATED House CALDAV',
      'LIST_DELETED House CALDAV',
    ]);
  });
});

describe('events', () => {
  test('come newest first, in pages that later writes do not shift', async () => {
    const user = await Planner.on(server);
    const { id: listId } = await user.list();
    for (const title of 'abcd') await user.add({ title, listId: title === 'b' ? listId : null });
    const query = `query ($after: String) {
      events(first: 2, after: $after) { edges { cursor node { title } } pageInfo { hasNextPage hasPreviousPage endCursor } }
    }`;
    const pages = [];
    for (let after = null; pages.length < 3; await user.add({ title: 'later' })) {
      const { edges, pageInfo } = (await user.client.data(query, { after })).events;
      pages.push([edges.map(({ node }) => node.title).join(), pageInfo.hasPreviousPage, pageInfo.hasNextPage]);
      after = edges.at(-1).cursor;
    }
    expect(pages).toEqual([
      ['d,c', false, true],
      ['b,a', true, true],
      ['A list', true, false],
    ]);
  });

  test('are filtered by list, todo, actor and kind, in any combination', async () => {
    const { owner, editor, listId } = await household(server);
    const [own, shared] = await owner.addMany([{}, { listId }]);
    for (const [user, todo] of [
      [owner, own],
      [editor, shared],
      [owner, shared],
    ]) {
      await user.complete(todo);
      await user.reopen(todo);
      await user.edit(todo, { title: randomUUID() });
    }
    const all = await eventsOf(owner);
    const kindSets = [
      null,
      [],
      ['TODO_COMPLETED'],
      ['TODO_REOPENED', 'MEMBER_JOINED', 'TODO_REOPENED'],
      ['TODO_UPDATED', 'LIST_CREATED'],
    ];
    for (const place of [{}, { listId }, { todoId: shared.id }, { listId, todoId: own.id }, { listId: idOf(owner) }])
      for (const actorId of [null, idOf(owner), idOf(editor)])
        for (const kinds of kindSets) {
          const wanted = all.filter(
            (event) =>
              Object.entries(place).every(([field, id]) => event[field] === id) &&
              (!actorId || event.actor.userId === actorId) &&
              (!kinds?.length || kinds.includes(event.kind)),
          );
          expect(await eventsOf(owner, { ...place, actorId, kinds }, 5)).toEqual(wanted);
        }
  });

  test.each([
    [{ after: 'nonsense' }, 'after'],
    [{ first: 101 }, 'first'],
    [{ filter: { listId: 'x' } }, 'filter.listId'],
  ])('refuse %j', async (variables, path) => {
    const { code, issues } = await (await server.newUser()).error(EVENTS, variables);
    expect([code, issues[0].path.join('.')]).toEqual(['VALIDATION_ERROR', path]);
  });
});

test('a restored list is on a member’s feed before its todos, as when the member joined', async () => {
  const { owner, editor, listId: id } = await household(server);
  await owner.add({ listId: id });
  await owner.call('deleteList', { id });
  const { latestCursor } = await editor.client.data('{ latestCursor }');
  await owner.call('restoreList', { id });
  const query = `{ changes(since: "${latestCursor}", first: 1) { lists { id } todos { id } } }`;
  expect((await editor.client.data(query)).changes).toEqual({ lists: [{ id }], todos: [] });
});
