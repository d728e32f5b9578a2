import { beforeEach, describe, expect, test } from 'vitest';
import { skipOf } from '../../web/plan/series.ts';
import { Planner } from '../support/planner.ts';
import { useServer } from '../support/server.ts';
import { Device, useBrowserGlobals } from './support/device.ts';
import { FAULTS } from './support/network.ts';
import { create, createSection, move, serverPlan, shapeOf, trash, update } from './support/plans.ts';

const server = useServer({ RUN_JOBS: 'false' });
useBrowserGlobals();

let ann;
beforeEach(async () => {
  ann = await Planner.on(server);
});

const mutate = (mutation) => ann.client.data(`mutation { ${mutation} }`);

async function offlineTab() {
  const tab = await Device.tabOf(server, ann.client);
  tab.network.setOnline(false);
  return tab;
}

/** Sends the outbox, losing each mutation's first reply. The server must end with what the tab showed offline. */
async function expectSentAsShown(tab) {
  const shown = shapeOf(tab.plan);
  const sent = new Set();
  tab.network.faultOf = ({ type, name, variables }) => {
    const key = JSON.stringify([name, variables]);
    return type === 'mutation' && !sent.has(key) && sent.add(key) ? FAULTS.lostReply : undefined;
  };
  await tab.settle();
  expect([shapeOf(await serverPlan(ann.client)), tab.notices]).toEqual([shown, []]);
  tab.network.setOnline(false);
}

/** Makes each edit and then undoes them all. Returns the plan as it was in between. */
async function doneAndUndone(...editsOf) {
  const tab = await offlineTab();
  const start = shapeOf(tab.plan);
  for (const editOf of editsOf) await tab.perform(editOf(tab.plan));
  await expectSentAsShown(tab);
  const { plan } = tab;
  for (const _ of editsOf) await tab.undo();
  expect(shapeOf(tab.plan)).toEqual(start);
  await expectSentAsShown(tab);
  return plan;
}

async function listWithSections(...names) {
  const list = await ann.list();
  const sections = names.map((name) => createSection(list, name).section);
  for (const { id, name } of sections)
    await mutate(`createSection(listId: "${list.id}", id: "${id}", name: "${name}") { id }`);
  return { listId: list.id, sections };
}

describe('a start date', () => {
  test('goes along with an earlier due date, and undo brings both back', async () => {
    const todo = await ann.add({ title: 'Tax', startDate: '2127-03-10', dueDate: '2127-03-20' });
    const plan = await doneAndUndone(() => update([todo], { dueDate: '2127-03-05' }));
    expect(plan.todos.get(todo.id)).toMatchObject({ startDate: '2127-03-05', dueDate: '2127-03-05' });
  });

  test('is not refused if someone has moved the due date before it', async () => {
    const [early, late] = await ann.addMany(['early', 'late'].map((title) => ({ title, dueDate: '2127-03-20' })));
    const tab = await offlineTab();
    await tab.perform(update([early, late], { startDate: '2127-03-10' }));
    await mutate(`updateTodo(id: "${early.id}", input: { dueDate: "2127-03-05" }) { id }`);
    await tab.settle();
    const starts = [early, late].map(({ id }) => tab.plan.todos.get(id).startDate);
    expect([starts, tab.notices]).toEqual([['2127-03-05', '2127-03-10'], []]);
  });
});

describe('a section', () => {
  test('that is deleted comes back in its place with its todos, even those that were in the trash', async () => {
    const { listId, sections } = await listWithSections('First', 'Middle', 'Last');
    const todos = await ann.addMany(
      [1, 0, 1, 1, 2, 1].map((nth, index) => ({ title: `t${index}`, sectionId: sections[nth].id })),
    );
    const plan = await doneAndUndone(
      (before) => trash(before, todos.slice(3, 5)),
      () => ({ kind: 'deleteSection', listId, section: sections[1] }),
    );
    expect(plan.lists.get(listId).sections).toEqual([sections[0], sections[2]]);
    expect(plan.todos.get(todos[0].id).sectionId).toBeNull();
  });

  test('that has gone does not stop a create or a move, and a name typed for it is kept', async () => {
    const {
      listId,
      sections: [section],
    } = await listWithSections('Soon');
    const moved = await ann.add({ title: 'moved' });
    const tab = await offlineTab();
    await tab.perform(
      create({ title: 'made', listId, sectionId: section.id }),
      move([moved], { listId, sectionId: section.id }),
      { kind: 'renameSection', listId, section: { ...section, name: 'Next week' } },
    );
    await mutate(`deleteSection(id: "${section.id}") { id }`);
    await tab.settle();
    expect(await ann.outline(listId)).toBe('made moved');
    const message = 'Could not rename the section “Soon”. It was deleted, or is no longer shared with you.';
    expect(tab.notices).toEqual([{ message, text: 'Next week' }]);
  });
});

describe('a tag', () => {
  const tagsIn = ({ todos }) => Object.fromEntries([...todos.values()].map(({ title, tags }) => [title, tags]));
  beforeEach(() =>
    ann.addMany([
      { title: 'a', tags: ['mum’s', 'shop', 'home'] },
      { title: 'b', tags: ["mum's"] },
      { title: 'c', tags: ['home'] },
    ]),
  );

  test.each([
    ['renamed', 'shop', 'errand', { a: ['mum’s', 'errand', 'home'], b: ["mum's"], c: ['home'] }],
    ['merged', "mum's", 'home', { a: ['home', 'shop'], b: ['home'], c: ['home'] }],
    ['given one spelling', 'mum’s', "mum's", { a: ["mum's", 'shop', 'home'], b: ["mum's"], c: ['home'] }],
    ['deleted', 'mum’s', null, { a: ['shop', 'home'], b: [], c: ['home'] }],
  ])('is %s as on the server, and undo gives each todo its own tags back', async (_, from, to, tags) => {
    expect(tagsIn(await doneAndUndone(() => ({ kind: 'changeTag', from, to })))).toEqual(tags);
  });
});

describe('a skip', () => {
  const skip =
    ({ id }) =>
    (plan) =>
      skipOf(plan, plan.todos.get(id), 'UTC');

  test('moves the start, the reminder and open subtasks once, and undo gives back the count', async () => {
    const todo = await ann.add({
      title: 'Report',
      ...{ startDate: '2027-03-22', dueDate: '2027-03-24', dueTime: '09:00', timeZone: 'Europe/Berlin' },
      remindAt: '2027-03-23T07:00:00Z',
      recurrence: { rule: 'FREQ=WEEKLY;COUNT=3' },
    });
    const [open, done] = await ann.addMany(
      ['PENDING', 'COMPLETED'].map((status) => ({ title: status, status, parentId: todo.id, dueDate: '2027-03-23' })),
    );
    const { todos } = await doneAndUndone(skip(todo));
    expect(todos.get(todo.id)).toMatchObject({
      ...{ startDate: '2027-03-29', dueDate: '2027-03-31', remindAt: '2027-03-30T06:00:00.000Z' },
      recurrence: { rule: 'FREQ=WEEKLY;COUNT=2' },
    });
    expect([open, done].map(({ id }) => todos.get(id).dueDate)).toEqual(['2027-03-30', '2027-03-23']);
  });

  test('that is undone in a short month keeps the series on the 31st', async () => {
    const todo = await ann.add({ title: 'Rent', dueDate: '2127-01-31', recurrence: { rule: 'FREQ=MONTHLY' } });
    await mutate(`skipOccurrence(id: "${todo.id}", dueDate: "2127-01-31") { id }`);
    for (const _ of ['at first', 'after the undo'])
      expect((await doneAndUndone(skip(todo))).todos.get(todo.id).dueDate).toBe('2127-03-31');
  });

  test('is not offered for the last occurrence', async () => {
    const todo = await ann.add({ title: 'Last', dueDate: '2127-01-31', recurrence: { rule: 'FREQ=DAILY;COUNT=1' } });
    expect(skip(todo)(await serverPlan(ann.client))).toBeNull();
  });
});
