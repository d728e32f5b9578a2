import { beforeEach, expect, test } from 'vitest';
import { Planner } from '../support/planner.ts';
import { useServer } from '../support/server.ts';
import { share } from '../support/sharing.ts';
import { Device, useBrowserGlobals } from './support/device.ts';
import { FAULTS } from './support/network.ts';
import { complete, move, serverPlan, shapeOf, trash, update } from './support/plans.ts';

const server = useServer({ RUN_JOBS: 'false' });
useBrowserGlobals();

let ann;
beforeEach(async () => {
  ann = await Planner.on(server);
});

/** Sends each step, and then undoes them all offline. The screen and the server must both be as at the start. */
async function expectUndone(...steps) {
  const tab = await Device.tabOf(server, ann.client);
  const start = shapeOf(tab.plan);
  for (const editOf of steps) {
    await tab.perform(editOf(tab.plan));
    await tab.settle();
    expect(shapeOf(tab.plan)).toEqual(shapeOf(await serverPlan(ann.client)));
  }
  expect(shapeOf(tab.plan)).not.toEqual(start);
  tab.network.setOnline(false);
  for (const _ of steps) await tab.undo();
  expect(shapeOf(tab.plan)).toEqual(start);
  await tab.settle();
  expect([shapeOf(tab.plan), tab.notices]).toEqual([start, []]);
}

test('deleted todos return to their place, though a sibling was moved and moved back', async () => {
  const { a, b, c } = await ann.tree({ a: {}, b: {}, c: {}, d: {} });
  await expectUndone(
    (plan) => trash(plan, [b, c]),
    () => move([a], {}),
  );
});

test('a deleted subtask returns to its parent, though that went to another list and back', async () => {
  const { a, b } = await ann.tree({ a: { b: { c: {} }, d: {} } });
  const listId = (await ann.list()).id;
  await expectUndone(
    (plan) => trash(plan, [b]),
    () => move([a], { listId }),
  );
});

test('a deleted todo keeps its old position if its neighbour has gone', async () => {
  const { a, b } = await ann.tree({ a: {}, b: {}, c: {} });
  const tab = await Device.tabOf(server, ann.client);
  await tab.perform(trash(tab.plan, [b]));
  await ann.trash(a);
  await tab.settle();
  await tab.undo();
  await tab.settle();
  expect(await ann.outline()).toBe('b c');
});

test('a move to the inbox drops another member’s assignment, and its undo gives that back', async () => {
  const listId = (await ann.list()).id;
  const bob = await share(ann, listId, await Planner.on(server));
  const todos = await ann.addMany([ann, bob].map(({ client }) => ({ listId, assigneeId: client.user.id })));
  const tab = await Device.tabOf(server, ann.client);
  tab.network.setOnline(false);
  await tab.perform(move(todos, {}));
  expect(todos.map(({ id }) => tab.plan.todos.get(id).assigneeId)).toEqual([ann.client.user.id, null]);
  tab.close();
  await expectUndone(() => move(todos, {}));
});

test('undoing a tick gives each subtask the state that it had', async () => {
  const { a, b, c } = await ann.tree({ a: { b: {}, c: {}, d: {} } });
  await Promise.all([ann.complete(b), ann.edit(c, { status: 'IN_PROGRESS' })]);
  await expectUndone(() => complete([a]));
});

test('undoing a reopening gives a parent and its subtask their own times back', async () => {
  const { a, b } = await ann.tree({ a: { b: {} } });
  const times = [1, 2].map((hours) => new Date(Date.now() - hours * 3_600_000).toISOString());
  const tab = await Device.tabOf(server, ann.client);
  await tab.perform(complete([b], times[1]), complete([a], times[0]));
  await tab.perform(update([a, b], { status: 'PENDING' }));
  await tab.undo();
  await tab.settle();
  expect([a, b].map(({ id }) => tab.plan.todos.get(id).completedAt)).toEqual(times);
});

test('a fixed reminder returns, though the relative one fell at the same time', async () => {
  const todo = await ann.add({ dueDate: '2127-01-01', remindAt: '2127-01-01T08:00:00.000Z' });
  await expectUndone(() => update([todo], { remindBefore: 60 }));
});

test('undoing the tick of a repeat removes the next one and brings the rule back, also if the reply is lost', async () => {
  const todo = await ann.add({ dueDate: '2127-01-01', recurrence: { rule: 'FREQ=DAILY' } });
  const tab = await Device.tabOf(server, ann.client);
  const start = shapeOf(tab.plan);
  await tab.perform(complete([todo]));
  await tab.settle();
  expect(await ann.outline()).toBe('a✓ a');
  tab.network.once('UpdateTodo', FAULTS.lostReply);
  await tab.undo();
  await tab.settle();
  expect([shapeOf(tab.plan), tab.notices]).toEqual([start, []]);
});

test('a step of several edits is undone last edit first', async () => {
  const todo = await ann.add({ title: 'First' });
  const tab = await Device.tabOf(server, ann.client);
  await tab.perform(...['Second', 'Third', 'Fourth'].map((title) => update([todo], { title })));
  expect(tab.history.undo().edits.map(({ patch }) => patch.title)).toEqual(['Third', 'Second', 'First']);
  expect(tab.history.undo()).toBeUndefined();
});
