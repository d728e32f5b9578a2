import { expect } from 'vitest';
import { byId, CHANGES, Replica } from './replica.ts';

export const TITLES = '{ todos { nodes { title } } }';

export async function titlesOf(client) {
  return (await client.data(TITLES)).todos.nodes.map(({ title }) => title).sort();
}

/** After history has gone back to the moment of `kept`: only its cursor still works, however far the counter runs. */
export async function expectTurnedBack(user, { kept, lost }) {
  expect(await user.code(CHANGES, { since: lost.cursor })).toBe('RESYNC_REQUIRED');
  for (const title of ['B', 'C', 'D']) {
    await user.createTodo({ title });
    expect(await user.code(CHANGES, { since: lost.cursor })).toBe('RESYNC_REQUIRED');
  }
  const truth = byId(await user.allTodos());
  expect([(await kept.catchUp(user)).todos, (await new Replica().catchUp(user)).todos]).toEqual([truth, truth]);
}
