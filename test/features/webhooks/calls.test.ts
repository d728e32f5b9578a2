import { expect, test } from 'vitest';
import { allSent, CREATE_WEBHOOK, newWebhook } from '../../support/automation.ts';
import { Phone } from '../../support/dav.ts';
import { eventsOf } from '../../support/events.ts';
import { Planner } from '../../support/planner.ts';
import { ALLOW_LOOPBACK } from '../../support/receivers.ts';
import { useServer } from '../../support/server.ts';
import { comment, household, idOf, share } from '../../support/sharing.ts';
import { Mover } from '../../support/transfer.ts';

const server = useServer(ALLOW_LOOPBACK);
const sent = (hook) => allSent(server.database, hook);

test('a completion makes one signed call, with the old value and the todo as committed', async () => {
  const ann = await Planner.on(server);
  const { id: listId } = await ann.list();
  const { top } = await ann.tree({ top: { a: {}, b: {} } }, { listId });
  const hook = await newWebhook(ann.client);
  let statusDuringCall;
  hook.onCall = async () => {
    statusDuringCall = (await ann.client.todo(top.id)).status;
  };
  const done = await ann.complete(top);
  await ann.complete(top);
  await sent(hook);

  const event = (await eventsOf(ann)).at(-1);
  expect(hook.calls).toEqual([
    {
      type: 'todo.completed',
      timestamp: event.at,
      data: {
        eventId: event.id,
        actor: { userId: idOf(ann), name: 'Test User' },
        via: 'API',
        listId,
        todoId: top.id,
        title: 'top',
        changes: [{ field: 'status', from: 'PENDING', to: 'COMPLETED' }],
        todo: expect.objectContaining({
          id: top.id,
          status: 'COMPLETED',
          version: done.version,
          completedAt: done.completedAt,
        }),
      },
    },
  ]);
  expect(statusDuringCall).toBe('COMPLETED');
  expect(hook.secret).toMatch(/^whsec_[\w+/]{43}=$/);
  const { deliveries } = await hook.state();
  expect(deliveries).toEqual([
    expect.objectContaining({ type: 'todo.completed', attempts: 1, status: 200, error: null }),
  ]);
  expect(hook.receiver.requests[0].headers['webhook-id']).toBe(deliveries[0].id);
});

test('a repeat’s completion is seen, and names the next occurrence', async () => {
  const ann = await Planner.on(server);
  const todo = await ann.add({ dueDate: '2127-01-01', recurrence: { rule: 'FREQ=DAILY' } });
  const hook = await newWebhook(ann.client);
  const { nextOccurrence } = await ann.complete(todo);
  await sent(hook);
  expect(hook.calls).toMatchObject([
    { type: 'todo.completed', data: { todo: { status: 'COMPLETED', dueDate: '2127-01-01' } } },
  ]);
  expect(hook.calls[0].data.changes).toContainEqual({ field: 'nextOccurrenceId', from: null, to: nextOccurrence.id });
});

test('private writes call too, also for a removed tag, and a write that fails or changes nothing does not', async () => {
  const ann = await Planner.on(server);
  await ann.add();
  const hook = await newWebhook(ann.client);
  const todo = await ann.add({ title: 'Zoë "🥕"\u2028', tags: ['a', 'b'] });
  await ann.edit(todo, { removeTags: ['a'] });
  await ann.edit(todo, { removeTags: ['a'] });
  expect(
    (await ann.refusal('createTodos', { inputs: [{ title: 'a' }, { title: 'b', parentId: idOf(ann) }] })).code,
  ).toBe('NOT_FOUND');
  await ann.client.data('mutation { deleteTag(name: "b") }');
  await ann.trash(todo);
  await sent(hook);
  expect(hook.types()).toEqual(['todo.created', 'todo.updated', 'tag.changed', 'todo.trashed']);
  expect(hook.calls[1].data).toMatchObject({
    listId: null,
    title: todo.title,
    changes: [{ field: 'tags', from: '["a","b"]', to: '["b"]' }],
  });
  expect(hook.calls[2].data.count).toBe(1);
});

test('a member’s webhook gets exactly that member’s history, by whatever way it was written', async () => {
  const [ann, bob] = [await Phone.on(server), await Planner.on(server)];
  const { id: listId } = await ann.list();
  await ann.add({ listId, title: 'Before Bob' });
  const hook = await newWebhook(bob.client);
  await share(ann, listId, bob);
  await ann.save(`${ann.home}${listId}/`, 'From a phone');
  await new Mover(ann.client).import('Imported', { listId });
  const [todo] = await ann.addMany([{ listId }, { listId }, { title: 'Private' }]);
  await comment(bob, todo);
  await ann.move(todo, { listId: (await ann.list('Secret')).id });
  await sent(hook);
  const events = await eventsOf(bob);
  expect(hook.calls.map(({ data }) => [data.eventId, data.via, data.title, data.changes])).toEqual(
    events.map(({ id, via, title, changes }) => [id, via, title, changes]),
  );
  expect(hook.types()).toEqual([
    'member.joined',
    'todo.created',
    'todos.imported',
    'todo.created',
    'todo.created',
    'comment.added',
    'todo.moved',
  ]);
  expect(hook.calls.at(-1).data).toMatchObject({ todo: null, changes: [{ field: 'listId', from: listId, to: null }] });
});

test('kinds and a list narrow a webhook, and it never widens when its list goes', async () => {
  const ann = await Planner.on(server);
  const { id: listId } = await ann.list();
  const [ofKind, ofList, ofAll] = [
    await newWebhook(ann.client, { kinds: ['TODO_COMPLETED'] }),
    await newWebhook(ann.client, { listId }),
    await newWebhook(ann.client),
  ];
  await ann.complete(await ann.add());
  await ann.add({ listId });
  await sent(ofList);
  await ann.call('deleteList', { id: listId });
  await ann.add();
  for (const hook of [ofKind, ofList, ofAll]) await sent(hook);
  expect([ofKind.types(), ofList.types()]).toEqual([['todo.completed'], ['todo.created']]);
  expect(ofAll.types().slice(-2)).toEqual(['list.deleted', 'todo.created']);
  await ann.call('restoreList', { id: listId });
  await sent(ofList);
  expect(ofList.types()).toEqual(['todo.created', 'list.restored']);
});

test('a webhook that is off gets a ping, and nothing of what happens meanwhile', async () => {
  const ann = await Planner.on(server);
  const hook = await newWebhook(ann.client);
  await hook.update('enabled: false');
  await ann.add({ title: 'Missed' });
  await ann.client.data(`mutation { pingWebhook(id: "${hook.id}") }`);
  await hook.update('enabled: true');
  await ann.add({ title: 'Seen' });
  await sent(hook);
  expect(hook.calls.map(({ type, data }) => data.title ?? type)).toEqual(['ping', 'Seen']);
});

test('a redelivery has the same id, and pings and redeliveries have 60 an hour together', async () => {
  const ann = await Planner.on(server);
  const hook = await newWebhook(ann.client);
  await ann.add();
  await hook.attempted(1);
  const redeliver = `mutation { redeliver(deliveryId: "${(await hook.state()).deliveries[0].id}") }`;
  await ann.client.data(redeliver);
  await hook.attempted(2);
  expect(new Set(hook.receiver.requests.map(({ headers }) => headers['webhook-id'])).size).toBe(1);
  for (let count = 1; count < 60; count++) await ann.client.data(`mutation { pingWebhook(id: "${hook.id}") }`);
  expect(await ann.client.code(`mutation { pingWebhook(id: "${hook.id}") }`)).toBe('RATE_LIMITED');
  await sent(hook);
  expect(await server.database.sql('select from webhook_deliveries where webhook_id = $1', [hook.id])).toHaveLength(50);
});

test('bad addresses, others’ lists and an eleventh webhook are refused', async () => {
  const [{ client }, { listId }] = [await Planner.on(server), await household(server)];
  const refusal = (input) => client.error(CREATE_WEBHOOK, { input: { url: 'https://hook.example/', ...input } });
  for (const url of ['ftp://hook.example/', 'https://a:b@hook.example/', 'nonsense'])
    expect((await refusal({ url })).code).toBe('VALIDATION_ERROR');
  expect((await refusal({ url: 'http://127.0.0.2/' })).message).toContain('OUTBOUND_ALLOW');
  expect((await refusal({ listId })).code).toBe('NOT_FOUND');
  const codes = await Promise.all(
    Array.from({ length: 11 }, () => client.code(CREATE_WEBHOOK, { input: { url: 'https://hook.example/' } })),
  );
  expect(codes.filter((code) => code !== 'OK')).toEqual(['LIMIT_EXCEEDED']);
});

test('a user’s private writes take the short path again once their last webhook is gone', async () => {
  const ann = await Planner.on(server);
  const hooks = [await newWebhook(ann.client), await newWebhook(ann.client)];
  const flags = [];
  for (const { id } of hooks) {
    await ann.client.data(`mutation { deleteWebhook(id: "${id}") { id } }`);
    flags.push(...(await server.database.sql('select has_listener from users where id = $1', [idOf(ann)])));
  }
  expect(flags).toEqual([{ has_listener: true }, { has_listener: false }]);
});
