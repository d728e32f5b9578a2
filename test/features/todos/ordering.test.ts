import { expect, test } from 'vitest';
import { ALL_CHANGES, expectSoundTrees, Planner } from '../../support/planner.ts';
import { byId, Replica } from '../../support/replica.ts';
import { useServer } from '../../support/server.ts';

const server = useServer();

test('a todo goes last, after one or before one, and a move writes no other', async () => {
  const ann = await Planner.on(server);
  const { a, b, c } = await ann.tree({ a: {}, b: {}, c: {} });
  const outlines = [];
  for (const [todo, input] of [
    [c, { beforeId: a.id }],
    [c, { afterId: a.id }],
    [c, { afterId: a.id, beforeId: b.id }],
    [a, {}],
  ]) {
    await ann.move(todo, input);
    outlines.push(await ann.outline());
  }
  await ann.add({ title: 'd' });
  expect([...outlines, await ann.outline()]).toEqual(['c a b', 'a c b', 'a c b', 'c b a', 'c b a d']);
  expect((await ann.all()).map(({ version }) => version)).toEqual([3, 1, 2, 1]);
});

test('a restored todo returns to its place, though another has taken its position', async () => {
  const ann = await Planner.on(server);
  const { a, x, y } = await ann.tree({ a: {}, b: {}, x: {}, y: {} });
  const gone = await ann.trash(await ann.move(x, { afterId: a.id }));
  expect(await ann.move(y, { afterId: a.id })).toMatchObject({ position: gone.position });
  await ann.restore(x);
  expect(await ann.outline()).toBe('a y x b');
  expectSoundTrees(await ann.all(), []);
});

test('a gap that is worn out is spread, in order and on the feed', async () => {
  const ann = await Planner.on(server);
  const todos = await ann.addMany([...'abcdefghijklx'].map((title) => ({ title })));
  // As some 500 moves into each gap would leave them.
  for (const [index, { id }] of todos.slice(0, -1).entries()) {
    const position = `${todos[0].position}${'V'.repeat(86)}${(index + 1).toString(16).toUpperCase()}`;
    await server.database.sql('update todos set position = $1 where id = $2', [position, id]);
  }
  const copy = await new Replica(ALL_CHANGES).catchUp(ann.client);
  await ann.move(todos.at(-1), { afterId: todos[5].id });
  const all = await ann.all();
  expect(await ann.outline()).toBe('a b c d e f x g h i j k l');
  expect(Math.max(...all.map(({ position }) => position.length))).toBeLessThanOrEqual(40);
  expect((await copy.catchUp(ann.client)).todos).toEqual(byId(all));
  expect(all.map(({ position }) => position)).toEqual(all.map(({ position }) => position).sort());
});
