import { randomUUID } from 'node:crypto';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { allTold, countOf, inboxOf, NOTIFICATION_FIELDS, textsOf, waitingJobs } from '../../support/inbox.ts';
import { useServer } from '../../support/server.ts';
import { idOf } from '../../support/sharing.ts';
import { family } from './family.ts';

const MARK = 'mutation ($ids: [ID!]) { marked: markNotificationsRead(ids: $ids) }';
const PAGE = `query ($unread: Boolean, $first: Int, $after: String) {
  notifications(unread: $unread, first: $first, after: $after) { nodes { todoId } totalCount pageInfo { hasNextPage endCursor } }
}`;

const server = useServer();
let ann;
let bob;
let cat;
let listId;
beforeEach(async () => {
  ({ ann, bob, cat, listId } = await family(server, allTold));
});

/** Returns the ids of the todos, newest first. */
async function assign(count) {
  const todos = await ann.addMany(Array(count).fill({ listId, assigneeId: idOf(bob) }));
  await allTold(server);
  return todos.map(({ id }) => id).reverse();
}
const pageOf = async (variables) => (await bob.client.data(PAGE, variables)).notifications;
const todoIdsOf = ({ nodes }) => nodes.map(({ todoId }) => todoId);
const mark = async ({ client }, ids) => (await client.data(MARK, { ids })).marked;

test('pages are newest first, and a new notification does not shift them', async () => {
  const ids = await assign(5);
  const first = await pageOf({ first: 3 });
  await assign(1);
  const second = await pageOf({ first: 3, after: first.pageInfo.endCursor });
  expect([...todoIdsOf(first), ...todoIdsOf(second)]).toEqual(ids);
  expect([first, second]).toMatchObject([
    { totalCount: 5, pageInfo: { hasNextPage: true } },
    { totalCount: 6, pageInfo: { hasNextPage: false } },
  ]);
});

test('marking counts those that were unread, keeps the first time, and is never hidden by the cache', async () => {
  const todoIds = await assign(3);
  const [{ id }] = await inboxOf(bob);
  expect(await countOf(bob, true)).toBe(3);
  expect([await mark(cat, [id]), await mark(bob, []), await mark(bob, [id, id, randomUUID()])]).toEqual([0, 0, 1]);
  expect(await countOf(bob, true)).toBe(2);
  expect(todoIdsOf(await pageOf({ unread: true }))).toEqual(todoIds.slice(1));
  expect(todoIdsOf(await pageOf({ unread: false }))).toEqual(todoIds.slice(0, 1));
  const [read] = await inboxOf(bob);
  expect(read.readAt >= read.createdAt).toBe(true);
  expect([await mark(bob), await mark(bob), await countOf(bob, true)]).toEqual([2, 0, 0]);
  expect((await inboxOf(bob))[0]).toEqual(read);
});

test('bad ids, sizes and cursors are refused', async () => {
  const codes = await Promise.all([
    bob.client.code(MARK, { ids: ['1; --'] }),
    bob.client.code(MARK, { ids: Array(501).fill(randomUUID()) }),
    bob.client.code(PAGE, { first: 101 }),
    bob.client.code(PAGE, { after: 'nonsense' }),
    bob.client.code(PAGE, { after: Buffer.from('1e30').toString('base64url') }),
  ]);
  expect(codes).toEqual(Array(5).fill('VALIDATION_ERROR'));
});

test('a page is priced by its size', async () => {
  const pages = (first) =>
    `{ ${Array.from({ length: 30 }, (_, n) => `a${n}: notifications(first: ${first}) { nodes { ...many } }`).join(' ')} }
    fragment many on Notification { ${NOTIFICATION_FIELDS} }`;
  expect(await bob.client.code(pages(1))).toBe('OK');
  expect(await bob.client.error(pages(100))).toMatchObject({ message: expect.stringMatching(/cost/i) });
});

test('a user keeps the latest 500, and another’s flood takes none of a third user’s', async () => {
  await ann.add({ listId, assigneeId: idOf(cat) });
  const older = await assign(499);
  const newer = await assign(3);
  expect([await countOf(bob), await countOf(cat)]).toEqual([500, 1]);
  expect(todoIdsOf(await pageOf({ first: 3 }))).toEqual(newer);
  const { notifications } = await bob.client.data('{ notifications(last: 1) { nodes { todoId } } }');
  expect(todoIdsOf(notifications)).toEqual([older.at(-3)]);
});

test('one account’s waiting jobs hold up no other account’s', async () => {
  const { eventNotifier } = server.app.services;
  const tell = eventNotifier.tell.bind(eventNotifier);
  let release;
  const released = new Promise((resolve) => (release = resolve));
  let held = 0;
  const spy = vi.spyOn(eventNotifier, 'tell').mockImplementation(async (job) => {
    if (job.actorId === idOf(ann) && ++held) await released;
    return tell(job);
  });
  onTestFinished(() => spy.mockRestore());
  onTestFinished(release);

  for (let count = 0; count < 6; count++) await ann.add({ listId, assigneeId: idOf(bob) });
  await bob.add({ title: 'Milk', listId, assigneeId: idOf(cat) });
  await expect.poll(() => textsOf(cat)).toEqual(['Bob assigned “Milk” to you.']);
  expect([held, (await waitingJobs(server)).length]).toEqual([1, 6]);
  release();
  await expect.poll(() => countOf(bob)).toBe(6);
});
