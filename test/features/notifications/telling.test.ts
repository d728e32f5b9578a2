import { beforeEach, describe, expect, test } from 'vitest';
import { PASSWORD } from '../../support/client.ts';
import { Phone } from '../../support/dav.ts';
import { countOf, inboxOf, runWaitingJobs, textsOf, waitingJobs } from '../../support/inbox.ts';
import { Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';
import { comment, idOf, newRole, removal, share } from '../../support/sharing.ts';
import { statementsDuring } from '../../support/statements.ts';
import { Mover } from '../../support/transfer.ts';
import { family } from './family.ts';

// The tests run the jobs, so that they can change things between a write and its job.
const server = useServer({ RUN_JOBS: 'false' });
let ann;
let bob;
let cat;
let listId;
beforeEach(async () => {
  ({ ann, bob, cat, listId } = await family(server, runWaitingJobs));
});

const assign = (title = 'Milk') => ann.add({ title, listId, assigneeId: idOf(bob) });
const erase = ({ client }) => client.data(`mutation { deleteMe(password: "${PASSWORD}") }`);
const storedFor = async (planner) =>
  (await server.database.sql('select kind from notifications where user_id = $1 order by rank', [idOf(planner)])).map(
    ({ kind }) => kind,
  );

/** Runs the jobs, and returns the texts in the inboxes of Ann, Bob and Cat. */
async function told(planners = [ann, bob, cat]) {
  await runWaitingJobs(server);
  return Promise.all(planners.map(textsOf));
}

test('a name or a title that runs from right to left reorders nothing else in its sentence', async () => {
  await ann.client.data('mutation { updateMe(input: {name: "\u202eAnn"}) { id } }');
  await assign('לחם (2)!');
  expect(await told([bob])).toEqual([['\u2068\u202eAnn\u2069 assigned “\u2068לחם (2)!\u2069” to you.']]);
});

describe('who is told', () => {
  test('a new assignee, of a new todo or of an old one', async () => {
    const todo = await assign();
    await ann.edit(todo, { title: 'Oat\nmilk' });
    await bob.edit(todo, { assigneeId: idOf(cat) });
    expect(await told()).toEqual([[], ['Ann assigned “Milk” to you.'], ['Bob assigned “Oat milk” to you.']]);
    expect(await inboxOf(bob)).toMatchObject([
      { kind: 'ASSIGNED', actor: { userId: idOf(ann), name: 'Ann' }, todoId: todo.id, listId, readAt: null },
    ]);
  });

  test('the creator and the assignee of a completed todo, once if they are one', async () => {
    await cat.complete(await bob.add({ title: 'Own', listId, assigneeId: idOf(bob) }));
    await cat.complete(await assign());
    expect(await told()).toEqual([
      ['Cat completed “Milk”.'],
      ['Cat completed “Milk”.', 'Ann assigned “Milk” to you.', 'Cat completed “Own”.'],
      [],
    ]);
  });

  test('the creator of a todo that a CalDAV app completes', async () => {
    const phone = new Phone(bob.client);
    const { id } = await ann.add({ title: 'Bins', listId });
    const path = `${phone.home}${listId}/${id}.ics`;
    await phone.put(path, (await phone.get(path)).text.replace('STATUS:NEEDS-ACTION', 'STATUS:COMPLETED'));
    expect(await told()).toEqual([['Bob completed “Bins”.'], [], []]);
  });

  test('the creator, the assignee and earlier commenters of a comment, without its text', async () => {
    const dan = await share(ann, listId, new Planner(await server.newUser({ name: 'Dan' })));
    const todo = await assign();
    await comment(cat, todo, 'first secret');
    await comment(dan, todo, 'second secret');
    const [byCat, byDan] = ['Cat commented on “Milk”.', 'Dan commented on “Milk”.'];
    expect(await told([ann, bob, cat, dan])).toEqual([
      [byDan, byCat, 'Dan joined the list “Home”.'],
      [byDan, byCat, 'Ann assigned “Milk” to you.'],
      [byDan],
      [],
    ]);
  });

  test('a member who is removed, and the members of a deleted list', async () => {
    await ann.client.data(removal(listId, bob));
    await ann.call('deleteList', { id: listId });
    expect(await told()).toEqual([[], ['Ann removed you from the list “Home”.'], ['Ann deleted the list “Home”.']]);
    expect(await inboxOf(cat)).toMatchObject([{ kind: 'LIST_LOST', actor: { name: 'Ann' }, listId: null }]);
  });

  test('nobody, of their own doing', async () => {
    const todo = await bob.add({ listId, assigneeId: idOf(bob) });
    await comment(bob, todo);
    await bob.complete(todo);
    await bob.client.data(removal(listId, bob));
    expect(await told()).toEqual([[], [], []]);
  });

  test('no disabled user', async () => {
    await assign();
    await (await server.admin()).data(`mutation { updateUser(id: "${idOf(bob)}", input: {disabled: true}) { id } }`);
    await runWaitingJobs(server);
    expect(await storedFor(bob)).toEqual([]);
  });
});

describe('the job', () => {
  test('is not queued by a write that nobody could be told of', async () => {
    const own = await ann.add({ listId: (await ann.list()).id, assigneeId: idOf(ann) });
    await comment(ann, own);
    await ann.complete(own);
    await ann.call('deleteList', { id: own.listId });
    await ann.trash(await ann.edit(await ann.add({ listId, assigneeId: idOf(ann) }), { title: 'b' }));
    await ann.client.data(newRole(listId, cat, 'VIEWER'));
    await new Mover(bob.client).import('x 2026-01-02 Imported', { listId });
    await cat.client.data(removal(listId, cat));
    expect(await waitingJobs(server)).toEqual([]);
  });

  test('makes each notification once if it runs twice, also at the same time', async () => {
    await cat.complete(await assign());
    await ann.client.data(removal(listId, cat));
    const { eventNotifier } = server.app.services;
    const jobs = await waitingJobs(server);
    await Promise.all([...jobs, ...jobs].map(({ payload }) => eventNotifier.tell(payload)));
    const inboxes = await Promise.all([ann, bob, cat].map(inboxOf));
    expect(inboxes.map(({ length }) => length)).toEqual([1, 2, 1]);
    for (const { payload } of jobs) await eventNotifier.tell(payload);
    expect(await Promise.all([ann, bob, cat].map(inboxOf))).toEqual(inboxes);
  });

  test('leaves the queue with the commit of its notifications, so a crash after that repeats nothing', async () => {
    await assign();
    const [{ payload }] = await waitingJobs(server);
    await server.app.services.eventNotifier.tell(payload);
    expect(await waitingJobs(server)).toEqual([]);
  });

  test('is one for a bulk edit, and takes as many statements for 500 todos as for one', async () => {
    const costOf = async (count) => {
      const todos = await cat.addMany(Array(count).fill({ listId }));
      const input = { status: 'COMPLETED', assigneeId: idOf(bob) };
      await ann.call('updateTodos', { ids: todos.map(({ id }) => id), input });
      expect(await waitingJobs(server)).toHaveLength(1);
      return (await statementsDuring(server, () => runWaitingJobs(server))).length;
    };
    expect(await costOf(500)).toBe(await costOf(1));
    expect([await countOf(bob), await countOf(cat)]).toEqual([500, 500]);
  });
});

describe('a list that is out of sight', () => {
  test.each([
    ['was removed', () => ann.client.data(removal(listId, bob)), ['LIST_LOST']],
    ['left', () => bob.client.data(removal(listId, bob)), []],
  ])('takes its notifications from a member who %s, and rejoining brings none back', async (_how, go, kept) => {
    await assign('Told');
    await runWaitingJobs(server);
    await assign('Still queued');
    await go();
    await share(ann, listId, bob);
    await runWaitingJobs(server);
    expect(await storedFor(bob)).toEqual(kept);
    await assign('New');
    expect((await told([bob]))[0][0]).toBe('Ann assigned “New” to you.');
  });

  test('tells a former member nothing more of a todo that they created', async () => {
    const todo = await bob.add({ listId });
    await comment(ann, todo);
    await bob.client.data(removal(listId, bob));
    await ann.complete(todo);
    await runWaitingJobs(server);
    expect(await storedFor(bob)).toEqual([]);
  });

  test('takes them from everyone when it is deleted, and restoring it brings none back', async () => {
    await cat.complete(await assign());
    await runWaitingJobs(server);
    await ann.call('deleteList', { id: listId });
    await ann.call('restoreList', { id: listId });
    const lost = ['Ann deleted the list “Home”.'];
    expect(await told()).toEqual([[], lost, lost]);
  });

  test('leaves nothing behind when a removal races the job', async () => {
    for (let round = 0; round < 5; round++) {
      await assign();
      await Promise.all([runWaitingJobs(server), bob.client.data(removal(listId, bob))]);
      expect(await storedFor(bob)).toEqual([]);
      await share(ann, listId, bob);
      await runWaitingJobs(server);
    }
  });

  test('is checked again by each read', async () => {
    await assign();
    await runWaitingJobs(server);
    // As a server of an older release does during an upgrade.
    await server.database.sql('delete from members where user_id = $1', [idOf(bob)]);
    expect([await storedFor(bob), await inboxOf(bob), await countOf(bob)]).toEqual([['ASSIGNED'], [], 0]);
    expect(await bob.client.data('mutation { markNotificationsRead }')).toEqual({ markNotificationsRead: 0 });
  });

  test('is not one that was handed over', async () => {
    await cat.complete(await assign());
    await ann.client.data(newRole(listId, bob, 'OWNER'));
    expect((await told()).map(({ length }) => length)).toEqual([1, 2, 0]);
  });
});

describe('a todo', () => {
  test('that moves out of sight takes its notifications and its subtasks’ along, for good', async () => {
    const parent = await assign();
    await ann.add({ parentId: parent.id, assigneeId: idOf(bob) });
    expect((await told([bob]))[0]).toHaveLength(2);
    await comment(ann, parent);
    await ann.move(parent, { listId: null });
    await runWaitingJobs(server);
    await ann.move(parent, { listId });
    expect(await told([bob])).toEqual([[]]);
  });

  test('that moves to another shared list keeps them, until either list is out of sight', async () => {
    const otherId = (await ann.list('Other')).id;
    await share(ann, otherId, bob);
    const todo = await assign();
    await ann.move(todo, { listId: otherId });
    expect(await told([bob])).toEqual([['Ann assigned “Milk” to you.']]);
    await bob.client.data(removal(otherId, bob));
    expect(await storedFor(bob)).toEqual([]);
  });

  test('keeps them in the trash, and loses them when it is erased', async () => {
    await ann.trash(await assign());
    expect(await told([bob])).toEqual([['Ann assigned “Milk” to you.']]);
    await ann.trash(await assign('Still queued'));
    await ann.client.data('mutation { emptyTrash }');
    await runWaitingJobs(server);
    expect(await storedFor(bob)).toEqual([]);
  });
});

describe('an erased account', () => {
  test('leaves its name in no notification, whether that was made before or after', async () => {
    await cat.complete(await ann.add({ title: 'Before', listId }));
    await runWaitingJobs(server);
    await cat.complete(await ann.add({ title: 'After', listId }));
    await erase(cat);
    await runWaitingJobs(server);
    expect(await inboxOf(ann)).toMatchObject([
      { text: 'Someone completed “After”.', actor: null },
      { text: 'Someone completed “Before”.', actor: null },
    ]);
  });

  test('takes its own notifications and its lists’ along, and the members are told', async () => {
    await cat.complete(await assign());
    await runWaitingJobs(server);
    await erase(ann);
    const lost = ['Someone deleted the list “Home”.'];
    expect(await told([bob, cat])).toEqual([lost, lost]);
    expect(await storedFor(ann)).toEqual([]);
  });

  test('is told nothing by a job that was queued before', async () => {
    await ann.call('deleteList', { id: listId });
    await erase(bob);
    expect(await told([cat])).toEqual([['Ann deleted the list “Home”.']]);
    expect(await storedFor(bob)).toEqual([]);
  });
});
