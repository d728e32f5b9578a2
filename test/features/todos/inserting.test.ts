import { randomUUID } from 'node:crypto';
import { beforeEach, expect, test } from 'vitest';
import { expectSoundTrees, Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';

const server = useServer({ RUN_JOBS: 'false' });
let ann;
beforeEach(async () => {
  ann = await Planner.on(server);
});

test('a new todo follows the sibling that afterId names, at version 1, and later ones still go last', async () => {
  const { a, b, d } = await ann.tree({ a: { b: {}, c: {} }, d: {} });
  expect(await ann.add({ title: 'x', afterId: a.id })).toMatchObject({ version: 1 });
  await ann.add({ title: 'y', parentId: a.id, afterId: b.id });
  await ann.add({ title: 'z', afterId: d.id });
  await ann.add({ title: 'last', afterId: null });
  expect(await ann.outline()).toBe('a(b y c) x d z last');
});

test('a retry returns the stored todo, even if its sibling has gone', async () => {
  const { a } = await ann.tree({ a: {}, b: {} });
  const input = { id: randomUUID(), afterId: a.id };
  const created = await ann.add(input);
  await ann.trash(a);
  expect(await ann.add(input)).toEqual(created);
});

test('createTodos orders its items as if they were created one after another', async () => {
  const { a, b } = await ann.tree({ a: {}, b: {} });
  const [p, q, r] = [randomUUID(), randomUUID(), randomUUID()];
  const inputs = [
    { title: 'p', id: p },
    { title: 'end' },
    { title: 'q', id: q, afterId: a.id },
    { title: 'after-p', afterId: p },
    { title: 'after-q', afterId: q },
    { title: 'after-a', afterId: a.id },
    { title: 'after-b', afterId: b.id },
    { title: 'r', id: r, parentId: q },
    { title: 's', parentId: q },
    { title: 'after-r', parentId: q, afterId: r },
  ];
  expect(await ann.addMany(inputs)).toMatchObject(inputs.map(({ title }) => ({ title, version: 1 })));
  expect(await ann.outline()).toBe('a after-a q(r after-r s) after-q b after-b p after-p end');
  const oldestFirst = await ann.client.allTodos({ orderBy: { field: 'CREATED_AT', direction: 'ASC' } });
  expect(oldestFirst.slice(2).map(({ title }) => title)).toEqual(inputs.map(({ title }) => title));
});

test('a chain of 499 items fits into the tightest gap, beside an item in the gap before it', async () => {
  const [first, second, third] = await ann.addMany([{}, {}, {}]);
  await server.database.sql('update todos set position = $2 where id = $1', [
    third.id,
    `${second.position}${'1'.padStart(87, '0')}`,
  ]);
  const chain = Array.from({ length: 499 }, () => randomUUID());
  const [between] = await ann.addMany([
    { afterId: first.id },
    ...chain.map((id, index) => ({ id, afterId: chain[index - 1] ?? second.id })),
  ]);
  const all = await ann.all();
  expect(all.map(({ id }) => id)).toEqual([first.id, between.id, second.id, ...chain, third.id]);
  expectSoundTrees(all, []);
});

test('afterId must be a live sibling or an earlier item, or nothing is created', async () => {
  const { b, gone } = await ann.tree({ a: { b: {} }, gone: {} });
  await ann.trash(gone);
  const listed = await ann.add({ listId: (await ann.list()).id });
  const foreign = await (await Planner.on(server)).add();
  const [own, later] = [randomUUID(), randomUUID()];
  const invalid = { code: 'VALIDATION_ERROR', at: 'inputs.1.afterId' };
  for (const [afterId, error] of [
    [b.id, invalid],
    [listed.id, invalid],
    [own, invalid],
    [later, invalid],
    ['no id', invalid],
    [gone.id, { code: 'NOT_FOUND', id: gone.id, index: 1 }],
    [foreign.id, { code: 'NOT_FOUND', id: foreign.id, index: 1 }],
  ]) {
    const inputs = [{}, { id: own, afterId }, { id: later }].map((input) => ({ title: 'x', ...input }));
    expect(await ann.refusal('createTodos', { inputs })).toMatchObject(error);
  }
  expect(await ann.outline()).toBe('a(b)');
});
