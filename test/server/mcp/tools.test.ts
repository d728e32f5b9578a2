import { randomUUID } from 'node:crypto';
import { afterEach, expect, test, vi } from 'vitest';
import { connect, tokenOf } from '../../support/assistant.ts';
import { Planner } from '../../support/planner.ts';
import { addSections } from '../../support/sections.ts';
import { useServer } from '../../support/server.ts';
import { comment, idOf, share } from '../../support/sharing.ts';

const server = useServer({ RUN_JOBS: 'false' });
afterEach(() => vi.useRealTimers());

const titles = ({ todos }) => todos.map(({ title }) => title);

async function home() {
  const [ann, bob] = await Promise.all(
    ['Ann Lee', 'Bob Ray'].map(async (name) => new Planner(await server.newUser({ name }))),
  );
  const { id: listId } = await ann.list('Home');
  await share(ann, listId, bob);
  const sections = await addSections(ann, listId, 'Kitchen');
  return { ann, bob, listId, sections, ...(await connect(server, await tokenOf(ann.client))) };
}

test('the overview has the user’s own today, and the names that other tools take', async () => {
  const { ann, listId, call } = await home();
  await ann.setZone('Pacific/Auckland');
  await ann.addMany([{ tags: ['shop'] }, { listId }]);
  vi.useFakeTimers({ toFake: ['Date'], now: new Date('2127-01-03T20:00:00Z') });
  expect(await call('get_overview')).toEqual({
    user: 'Ann Lee',
    today: '2127-01-04',
    weekday: 'Saturday',
    timeZone: 'Pacific/Auckland',
    openInInbox: 1,
    lists: [
      { id: listId, name: 'Home', role: 'OWNER', openCount: 1, sections: ['Kitchen'], members: ['Ann Lee', 'Bob Ray'] },
    ],
    tags: ['shop'],
    savedFilters: [],
  });
});

test('todos are added by names, with subtasks, and a repeated call makes no copy', async () => {
  const { ann, bob, listId, sections, call } = await home();
  const [id, subtaskId] = [randomUUID(), randomUUID()];
  const todos = [
    {
      id,
      title: 'Clean',
      list: 'home',
      section: 'KITCHEN',
      assignee: 'bob',
      dueDate: '2127-01-06',
      dueTime: '09:00',
      repeat: 'FREQ=WEEKLY',
      priority: 'HIGH',
    },
    { id: subtaskId, title: 'Oven', parent: id, assignee: 'Bob Ray' },
  ];
  const added = await call('add_todos', { todos });
  expect(added.todos[0]).toEqual({
    ...todos[0],
    list: 'Home',
    section: 'Kitchen',
    assignee: 'Bob Ray',
    dueTime: '09:00:00',
    status: 'PENDING',
    subtaskCount: 1,
  });
  expect(await call('add_todos', { todos })).toEqual(added);
  expect(await ann.all()).toMatchObject([
    { listId, sectionId: sections.Kitchen, assigneeId: idOf(bob) },
    { parentId: id, assigneeId: idOf(bob) },
  ]);
});

test('a wrong or ambiguous name changes nothing, and the error says how to go on', async () => {
  const { ann, listId, error } = await home();
  const [work, twin] = [await ann.list('Work'), await ann.list('work')];
  const [one] = await ann.addMany([{ title: 'Milk' }, { title: 'milk', listId }, { title: 'Oat drink' }]);
  const before = await ann.all();
  expect(await error('add_todos', { todos: [{ title: 'a' }, { title: 'b', list: 'Home', assignee: 'Cy' }] })).toBe(
    'NOT_FOUND: There is no member "Cy" in Home. There are: Ann Lee; Bob Ray. This is item 2. No other item was changed.',
  );
  expect(await error('find_todos', { list: 'WORK' })).toMatch(
    new RegExp(`More than one list.*(?=.*${work.id})(?=.*${twin.id})`),
  );
  expect(await error('complete_todos', { todos: ['Oat drink', 'Milk'] })).toContain(`${one.id} (Milk, in Inbox)`);
  expect(await error('trash_todos', { todos: ['oat'] })).toMatch(
    /No todo has the title "oat". Use the id of one of these: .*Oat drink/,
  );
  expect(
    await error('update_todos', {
      todos: [
        { todo: one.id, title: 'a' },
        { todo: 'Oat drink', section: 'Kitchen' },
      ],
    }),
  ).toContain('no section "Kitchen" in the inbox');
  expect(await error('add_todos', { todos: [{ title: 'a', dueDate: 'tomorrow' }] })).toMatch(
    /^VALIDATION_ERROR: .*dueDate/,
  );
  expect(await ann.all()).toEqual(before);
});

test('postponing keeps a repeat and its rhythm, also if the rule is sent again', async () => {
  const { ann, call } = await home();
  await ann.add({ title: 'Bins', dueDate: '2127-01-06', recurrence: { rule: 'FREQ=WEEKLY' } });
  await call('update_todos', { todos: [{ todo: 'Bins', dueDate: '2127-01-08', repeat: 'FREQ=WEEKLY' }] });
  expect((await call('find_todos', { dueTo: '2127-01-20' })).todos).toMatchObject([
    { dueDate: '2127-01-08', laterDates: ['2127-01-13', '2127-01-20'] },
  ]);
  expect((await call('complete_todos', { todos: ['Bins'] })).todos).toMatchObject([
    { status: 'COMPLETED', nextOccurrence: { dueDate: '2127-01-13' } },
  ]);
  const skip = { todo: 'Bins', dueDate: '2127-01-13' };
  expect(await call('skip_occurrence', skip)).toEqual({ todo: expect.objectContaining({ dueDate: '2127-01-20' }) });
  expect(await call('skip_occurrence', skip)).toMatchObject({
    todo: { dueDate: '2127-01-20' },
    note: expect.stringContaining('Nothing changed'),
  });
});

test('a repeat tells how it goes on, and what cannot be seen or done of its later days', async () => {
  const { ann, call, error } = await home();
  await ann.add({ title: 'Rent', dueDate: '2127-01-05', recurrence: { rule: 'FREQ=MONTHLY' } });
  expect(
    (await call('update_todos', { todos: [{ todo: 'Rent', repeat: 'FREQ=MONTHLY;BYMONTHDAY=1' }] })).todos,
  ).toMatchObject([{ dueDate: '2127-01-05', nextDates: ['2127-02-01', '2127-03-01', '2127-04-01'] }]);
  expect(await call('find_todos', { dueFrom: '2127-02-01', dueTo: '2127-02-07' })).toMatchObject({
    total: 0,
    note: expect.stringContaining('leaves out 1 repeating'),
  });
  expect(await call('find_todos', { dueFrom: '2127-01-05', query: 'p1 | p4' })).toEqual({
    total: 1,
    todos: [expect.anything()],
  });
  expect(await error('skip_occurrence', { todo: 'Rent', dueDate: '2127-02-01' })).toMatch(
    /^VALIDATION_ERROR: Only the present occurrence, on 2127-01-05, can be skipped. .*update_todos/,
  );
});

test('activity has names, one event for a move, and a mark on what the assistant did', async () => {
  const { ann, call, error } = await home();
  await comment(ann, await ann.add({ title: 'Sweep' }));
  await call('update_todos', { todos: [{ todo: 'Sweep', list: 'Home' }] });
  await call('update_todos', { todos: [{ todo: 'Sweep', section: 'Kitchen', assignee: 'Bob' }] });
  const { events } = await call('get_activity', { todo: 'Sweep', since: '2020-01-01' });
  expect(events.map(({ via, list, changes }) => [via, list, changes])).toEqual([
    ['MCP', 'Home', [{ field: 'assignee', from: null, to: 'Bob Ray' }]],
    ['MCP', 'Home', [{ field: 'section', from: null, to: 'Kitchen' }]],
    ['MCP', 'Home', [{ field: 'list', from: expect.stringMatching(/^Inbox/), to: 'Home' }]],
    [undefined, 'Inbox', undefined],
    [undefined, 'Inbox', undefined],
  ]);
  expect(await call('get_activity', { since: '2127-01-01', limit: 1 })).toEqual({ events: [] });
  expect(await error('get_activity', { since: 'today' })).toMatch(/^VALIDATION_ERROR/);
  expect((await call('find_todos')).todos).toMatchObject([{ commentCount: 1, createdAt: expect.any(String) }]);
});

test('one call moves, assigns and edits several todos, and an error says how far it came', async () => {
  const { ann, call, error } = await home();
  await ann.addMany([{ title: 'Sweep', tags: ['old'], dueDate: '2127-01-01' }, { title: 'Mop' }]);
  const { todos } = await call('update_todos', {
    todos: [
      {
        todo: 'Sweep',
        list: 'Home',
        section: 'Kitchen',
        assignee: 'Bob',
        addTags: ['new'],
        removeTags: ['old'],
        dueDate: null,
      },
      { todo: 'Mop', parent: 'Sweep', assignee: 'me', status: 'IN_PROGRESS' },
    ],
  });
  expect(todos).toMatchObject([
    { list: 'Home', section: 'Kitchen', assignee: 'Bob Ray', tags: ['new'] },
    { list: 'Home', parentId: todos[0].id, assignee: 'Ann Lee' },
  ]);
  expect(todos[0]).not.toHaveProperty('dueDate');
  expect(
    await error('update_todos', {
      todos: [
        { todo: 'Sweep', list: 'Inbox' },
        { todo: 'Mop', title: '' },
      ],
    }),
  ).toContain('This is item 2. Those before it are done');
  expect(titles(await call('find_todos', { list: 'Inbox', order: 'newest' }))).toEqual(['Mop', 'Sweep']);
});

test('what is trashed can be found and restored, and a viewer is refused', async () => {
  const { ann, bob, call, error } = await home();
  await ann.add({ title: 'Old' });
  await call('trash_todos', { todos: ['Old'] });
  expect([titles(await call('find_todos')), titles(await call('find_todos', { trashed: true }))]).toEqual([
    [],
    ['Old'],
  ]);
  expect(titles(await call('restore_todos', { todos: ['Old'] }))).toEqual(['Old']);
  const { id: listId } = await bob.list('His');
  await share(bob, listId, ann, 'VIEWER');
  const [seen, hidden] = await bob.addMany([{ listId }, {}]);
  const refusal = `FORBIDDEN: "${seen.title}" is in His, where you are a viewer. Its owner, Bob Ray, can make you an editor.`;
  expect(await error('complete_todos', { todos: ['Old', seen.id] })).toBe(
    `${refusal} This is item 2. No other item was changed.`,
  );
  expect(await error('update_todos', { todos: [{ todo: seen.id, title: 'Mine' }] })).toBe(refusal);
  expect(await error('get_todo', { todo: hidden.id })).toMatch(/^NOT_FOUND/);
});

test('a list is added once, and then only gains sections', async () => {
  const { call } = await home();
  const first = await call('add_list', { name: 'Trip', sections: ['Pack'] });
  expect(await call('add_list', { name: 'trip', sections: ['pack', 'Book'] })).toEqual({
    ...first,
    sections: ['Pack', 'Book'],
  });
});

test('todos, comments, activity and lists all come in pages', async () => {
  const { ann, bob, listId, call } = await home();
  const [todo] = await ann.addMany(
    Array.from({ length: 130 }, (_, index) => ({ title: `${index}`, listId, description: 'é'.repeat(2000) })),
  );
  for (let count = 0; count < 10; count++) await comment(bob, todo);
  await call('add_comment', { todo: todo.id, text: 'Mine' });
  for (let count = 0; count < 25; count++) await ann.list();
  const sizesOf = async (name, input, key) => {
    const page = await call(name, input);
    return [
      page[key].length,
      ...(page.nextCursor ? await sizesOf(name, { ...input, cursor: page.nextCursor }, key) : []),
    ];
  };
  expect(await sizesOf('find_todos', { limit: 100, query: '#Home' }, 'todos')).toEqual([100, 30]);
  expect(await sizesOf('get_todo', { todo: todo.id }, 'comments')).toEqual([10, 1]);
  expect(await sizesOf('get_activity', { todo: todo.id }, 'events')).toEqual([12]);
  expect(await sizesOf('get_activity', { list: 'Home' }, 'events')).toEqual([30, 30, 30, 30, 24]);
  expect(await sizesOf('get_overview', {}, 'lists')).toEqual([25, 1]);
  const [brief, whole] = [
    (await call('find_todos', { limit: 100 })).todos[0],
    (await call('get_todo', { todo: todo.id })).todo,
  ];
  expect([brief.description.length, whole.description.length]).toEqual([201, 2000]);
  expect((await call('find_todos', { limit: 100, dueTo: '2127-01-01' })).total).toBe(0);
});
