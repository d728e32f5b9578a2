import { beforeEach, describe, expect, test } from 'vitest';
import { addDays } from '../../web/dates/calendar.ts';
import { byPosition } from '../../web/plan/plan.ts';
import { Planner } from '../support/planner.ts';
import { useServer } from '../support/server.ts';
import { newRole, removal, share } from '../support/sharing.ts';
import { Device, useBrowserGlobals } from './support/device.ts';
import { FAULTS } from './support/network.ts';
import { addComment, attach, complete, create, createList, move, trash, update } from './support/plans.ts';

const server = useServer({ RUN_JOBS: 'false' });
useBrowserGlobals();

let ann;
beforeEach(async () => {
  ann = await Planner.on(server);
});

async function offlineTab() {
  const tab = await Device.tabOf(server, ann.client);
  tab.network.setOnline(false);
  return tab;
}

async function bobsList() {
  const bob = await Planner.on(server);
  const listId = (await bob.list()).id;
  await share(bob, listId, ann);
  return { bob, listId };
}

const filesOf = (tab, { id }) => tab.plan.todos.get(id).attachments.map(({ filename }) => filename);

describe('an edit that the server refuses', () => {
  const IN_INBOX = { message: '“Milk” was put in your inbox. Its list was deleted, or you can no longer add to it.' };

  test.each([
    ['is deleted', ({ bob, listId }) => bob.call('deleteList', { id: listId })],
    ['is no longer shared', ({ bob, listId }) => bob.client.data(removal(listId, ann))],
    ['can now only be read', ({ bob, listId }) => bob.client.data(newRole(listId, ann, 'VIEWER'))],
  ])('a new todo whose list %s lands in the inbox with a notice, also if the reply is lost', async (_how, lose) => {
    const shared = await bobsList();
    const tab = await offlineTab();
    await tab.perform(create({ title: 'Milk', listId: shared.listId, assigneeId: shared.bob.client.user.id }));
    await lose(shared);
    tab.network.once('CreateTodo', FAULTS.lostReply);
    await tab.settle();
    expect([await ann.outline(), tab.notices]).toEqual(['Milk', [IN_INBOX]]);
  });

  test('a text for a todo that has gone stays in a notice, in later tabs too, until it is dismissed', async () => {
    const todo = await ann.add({ title: 'Trip' });
    const tab = await offlineTab();
    await tab.perform(update([todo], { description: 'Gate 4' }), create({ title: 'Next' }));
    await ann.trash(todo);
    await tab.settle();
    const message = 'Could not change “Trip”. It was deleted, or is no longer shared with you.';
    const later = await tab.device.open(ann.client);
    expect([later.notices, await ann.outline()]).toEqual([[{ message, text: 'Gate 4' }], 'Next']);
    await later.store.dismiss(later.store.notices.get()[0]);
    await expect.poll(() => tab.notices).toEqual([]);
  });

  test('a change to many todos still holds for those that are left', async () => {
    const todos = await ann.addMany([{ title: 'a' }, { title: 'b' }, { title: 'c' }]);
    const tab = await offlineTab();
    await tab.perform(complete(todos));
    await ann.trash(todos[1]);
    await tab.settle();
    expect([await ann.outline(), tab.notices.length]).toEqual(['a✓ c✓', 1]);
  });

  test('a file that a proxy finds too large does not block later edits', async () => {
    const todo = await ann.add();
    const tab = await offlineTab();
    tab.network.faultOf = ({ name }) =>
      name === 'AddAttachment' ? () => new Response('Too large', { status: 413 }) : undefined;
    await tab.perform(attach(todo, 'scan.png'), update([todo], { title: 'b' }));
    await tab.settle();
    expect([await ann.outline(), tab.notices]).toMatchObject(['b', [{ text: 'scan.png' }]]);
  });
});

describe('an edit that is sent again', () => {
  test.each(Object.keys(FAULTS))('arrives once and gives no notice after the fault %s', async (fault) => {
    const todo = await ann.add({ title: 'Water', dueDate: '2127-01-01', recurrence: { rule: 'FREQ=DAILY' } });
    const tab = await offlineTab();
    for (const name of ['CreateTodo', 'AddComment', 'AddAttachment', 'CompleteTodo'])
      tab.network.once(name, FAULTS[fault]);
    await tab.perform(create({ title: 'Milk' }), addComment(todo, 'Done'), attach(todo, 'fern.png'), complete([todo]));
    await tab.settle();
    expect([await ann.outline(), tab.notices, filesOf(tab, todo)]).toEqual(['Water✓ Water Milk', [], ['fern.png']]);
    expect(tab.plan.todos.get(todo.id).comments.totalCount).toBe(1);
  });

  test('a file whose name the server changes is stored once, and can be undone', async () => {
    const todo = await ann.add();
    const tab = await offlineTab();
    tab.network.once('AddAttachment', FAULTS.lostReply);
    await tab.perform(attach(todo, ' the "blue" one\t.png'));
    await tab.settle();
    expect(filesOf(tab, todo)).toHaveLength(1);
    await tab.undo();
    await tab.settle();
    expect(filesOf(tab, todo)).toEqual([]);
  });

  test('an upload that arrives while it is sent again leaves one file', async () => {
    const todo = await ann.add();
    const tab = await offlineTab();
    tab.network.once('AddAttachment', (passFirst) => {
      tab.network.once('AddAttachment', (passSecond) => passFirst().then(passSecond));
      return FAULTS.lostRequest();
    });
    await tab.perform(attach(todo, 'fern.png'));
    await tab.settle();
    expect(tab.network.named('AddAttachment').map(({ reply }) => reply.errors)).toEqual([undefined, undefined]);
    expect(filesOf(tab, todo)).toEqual(['fern.png']);
  });

  test.each([
    ['UpdateTodo', (_plan, todo) => update([todo], { title: 'changed' })],
    ['CompleteTodo', (_plan, todo) => complete([todo])],
    ['MoveTodo', (_plan, todo) => move([todo], {})],
    ['TrashTodo', (plan, todo) => trash(plan, [todo])],
  ])('a first attempt at %s that arrives after its undo changes nothing', async (name, editOf) => {
    const [todo] = await ann.addMany([{ title: 'a' }, { title: 'b' }]);
    const tab = await offlineTab();
    let arrive;
    tab.network.once(name, (pass) => {
      arrive = pass;
      return FAULTS.lostRequest();
    });
    await tab.perform(editOf(tab.plan, todo));
    await tab.undo();
    await tab.settle();
    await arrive();
    expect([await ann.outline(), tab.notices]).toEqual(['a b', []]);
  });

  test('an edit gets through, though someone changes the todo before each attempt', async () => {
    const todo = await ann.add();
    const tab = await offlineTab();
    let count = 0;
    const interfere = (pass) => ann.edit(todo, { description: `${++count}` }).then(pass);
    tab.network.faultOf = ({ type }) => (type === 'mutation' ? interfere : undefined);
    await tab.perform(update([todo], { title: 'Mine' }));
    await tab.settle();
    expect([tab.plan.todos.get(todo.id), tab.notices]).toMatchObject([{ title: 'Mine', description: '4' }, []]);
  });
});

test('ticks that are sent days later keep their time, and a daily chore skips no day', async () => {
  const at = new Date(Date.now() - 2 * 86_400_000).toISOString();
  const dueDate = at.slice(0, 10);
  const todos = await ann.addMany([{}, {}, { dueDate, recurrence: { rule: 'FREQ=DAILY' } }]);
  const tab = await offlineTab();
  await tab.perform(complete(todos, at));
  await tab.settle();
  expect(await ann.all()).toMatchObject([...todos.map(() => ({ completedAt: at })), { dueDate: addDays(dueDate, 1) }]);
});

test('a list, a todo in it and a subtask, all made offline, arrive as they were shown', async () => {
  const tab = await offlineTab();
  const list = createList(ann.client, 'Trip');
  const listId = list.list.id;
  const pack = create({ title: 'Pack', listId });
  await tab.perform(list, pack, create({ title: 'Go', listId }), create({ title: 'Lock', listId }, pack.todo.id));
  await tab.perform(create({ title: 'Socks', listId, parentId: pack.todo.id }));
  const top = [...tab.plan.todos.values()].filter(({ parentId }) => !parentId).sort(byPosition);
  expect(top.map(({ title }) => title)).toEqual(['Pack', 'Lock', 'Go']);
  await tab.settle();
  expect(await ann.outline(listId)).toBe('Pack(Socks) Lock Go');
});

test('a change to more todos than one request takes reaches them all, in their order', async () => {
  const listId = (await ann.list()).id;
  const add = (from) =>
    ann.client.createTodos(Array.from({ length: 251 }, (_, index) => ({ title: `${from + index}` })));
  const todos = [...(await add(0)), ...(await add(251))];
  const tab = await offlineTab();
  await tab.perform(move(todos, { listId }), complete(todos));
  await tab.settle();
  expect(await ann.outline(listId)).toBe(todos.map(({ title }) => `${title}✓`).join(' '));
});
