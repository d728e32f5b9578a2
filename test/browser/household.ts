import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import { Planner } from '../support/planner.ts';
import { share } from '../support/sharing.ts';

export const dayFromNow = (days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);

/** A user with the calls of a `Planner`. `client` is what `open` takes. */
export async function person(server, name, more = {}) {
  return new Planner(await server.newUser({ name, ...more }));
}

/** One field of each of the server's live todos, by title. */
export async function stored(planner, field) {
  const todos = await planner.client.allTodos({ fields: `title ${field}` });
  return Object.fromEntries(todos.map((todo) => [todo.title, todo[field.split(' ')[0]]]));
}

/** Waits until the server has these values of a field, by title. */
export async function expectStored(planner, field, values) {
  await expect.poll(() => stored(planner, field), { timeout: 20_000, interval: 100 }).toEqual(values);
}

/** Waits until the server has this outline, in the notation of `Planner.outline`. */
export async function expectStoredOutline(planner, outline, listId = null) {
  await expect.poll(() => planner.outline(listId), { timeout: 20_000, interval: 100 }).toBe(outline);
}

/** Two people with lists and todos of every kind, for looking at the screens. */
export async function furnishedHousehold(server) {
  const [ann, ben] = [await person(server, 'Ann Okafor'), await person(server, 'Ben Lund')];
  const list = (owner, name, color) => owner.call('createList', { input: { name, color } });
  const [home, shopping, trip] = [
    await list(ann, 'Home', '#30a46c'),
    await list(ben, 'Shopping', '#f0802b'),
    await list(ann, 'Lisbon trip', '#3b82f6'),
  ];
  await share(ann, home.id, ben);
  await share(ben, shopping.id, ann);
  const [annId, benId] = [ann.client.user.id, ben.client.user.id];
  const party = randomUUID();
  const todos = await ann.addMany([
    {
      title: 'Take out the bins',
      listId: home.id,
      dueDate: dayFromNow(0),
      recurrence: { rule: 'FREQ=WEEKLY' },
      assigneeId: benId,
    },
    {
      title: 'Pay the electricity bill',
      listId: home.id,
      dueDate: dayFromNow(-2),
      priority: 'HIGH',
      tags: ['money'],
      assigneeId: annId,
    },
    {
      id: party,
      title: 'Plan Maya’s birthday party',
      listId: home.id,
      dueDate: dayFromNow(9),
      priority: 'MEDIUM',
      description: 'Twelve children, **no nuts**.',
    },
    { title: 'Send the invitations', parentId: party, status: 'COMPLETED' },
    { title: 'Order the cake', parentId: party, dueDate: dayFromNow(3), assigneeId: annId, tags: ['errand'] },
    { title: 'Buy balloons and candles', parentId: party, tags: ['errand'] },
    { title: 'Mend the garden gate', listId: home.id, status: 'IN_PROGRESS' },
    { title: 'Water the plants', listId: home.id, dueDate: dayFromNow(0), status: 'COMPLETED' },
    { title: 'Call the dentist', dueDate: dayFromNow(0), dueTime: '23:30', priority: 'LOW', remindBefore: 30 },
    { title: 'Read about heat pumps, and ask the neighbours what theirs cost to run last winter' },
    { title: 'Book the night train', listId: trip.id, dueDate: dayFromNow(1), tags: ['money'] },
    { title: 'Oat milk', listId: shopping.id },
    { title: 'Coffee beans', listId: shopping.id, dueDate: dayFromNow(0) },
    { title: 'Return the drill' },
  ]);
  await ann.trash(todos.at(-1));
  await ben.client.data('mutation ($id: ID!) { addComment(todoId: $id, text: "Saturday suits me.") { id } }', {
    id: party,
  });
  return { ann, ben, home, shopping, party };
}
