import { expect, test } from 'vitest';
import { Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';
import { household } from '../../support/sharing.ts';
import { statementsDuring } from '../../support/statements.ts';

const server = useServer({ RUN_JOBS: 'false' });
const numbered = (count) => Array.from({ length: count }, (_, index) => `t${index}`);

test.each([
  [{ addTags: [' C ', 'a', 'c'] }, ['a', 'b', 'c'], 2],
  [{ removeTags: ['A', 'unknown'] }, ['b'], 2],
  [{ addTags: ['c'], removeTags: ['a'] }, ['b', 'c'], 2],
  [{ addTags: ['b'], removeTags: [] }, ['a', 'b'], 1],
  [{ tags: ['c'], addTags: null, removeTags: null }, ['c'], 2],
])('%j gives %j, and a retry changes nothing', async (patch, tags, version) => {
  const ann = await Planner.on(server);
  const edited = await ann.edit(await ann.add({ tags: ['a', 'b'] }), patch);
  expect(edited).toMatchObject({ tags, version });
  expect(await ann.edit(edited, patch)).toEqual(edited);
});

test.each([
  [{ tags: ['a'], addTags: ['b'] }, 'input.tags'],
  [{ tags: null, removeTags: ['b'] }, 'input.tags'],
  [{ addTags: ['a'], removeTags: ['A'] }, 'input.removeTags'],
  [{ addTags: [' '] }, 'input.addTags.0'],
  [{ addTags: ['one too many'] }, 'input.addTags'],
])('%j is refused', async (input, at) => {
  const ann = await Planner.on(server);
  const { id } = await ann.add({ tags: numbered(20) });
  expect(await ann.refusal('updateTodo', { id, input })).toMatchObject({ code: 'VALIDATION_ERROR', at });
});

test('updateTodos merges each todo’s own tags, and changes none if one would have too many', async () => {
  const ann = await Planner.on(server);
  const ids = (await ann.addMany([{ tags: ['a'] }, { tags: numbered(20) }])).map(({ id }) => id);
  expect(await ann.code('updateTodos', { ids, input: { addTags: ['b'] } })).toBe('VALIDATION_ERROR');
  expect(await ann.call('updateTodos', { ids, input: { addTags: ['b'], removeTags: ['t0'] } })).toMatchObject([
    { tags: ['a', 'b'], version: 2 },
    { tags: [...numbered(20).slice(1), 'b'], version: 2 },
  ]);
});

test('a tag that was stored with a separate accent is the same tag', async () => {
  const ann = await Planner.on(server);
  const todo = await ann.add();
  await server.database.sql('update todos set tags = $2 where id = $1', [todo.id, ['cafe\u0301']]);
  expect(await ann.edit(todo, { addTags: ['café'] })).toMatchObject({ version: 1 });
  expect(await ann.edit(todo, { removeTags: ['café'] })).toMatchObject({ tags: [] });
});

test('a private todo is read once and written once', async () => {
  const ann = await Planner.on(server);
  const { id } = await ann.add();
  expect(await statementsDuring(server, () => ann.client.updateTodo(id, { addTags: ['a'] }))).toHaveLength(2);
});

test.each(['private', 'shared'])('concurrent writers of a %s todo lose no change', async (kind) => {
  const { owner, editor, listId } = await household(server);
  const writers = kind === 'shared' ? [owner, editor] : [owner, owner];
  const old = ['v', 'w', 'x', 'y', 'z'];
  const todo = await owner.add({ tags: old, listId: kind === 'shared' ? listId : null });
  const patches = [...numbered(12).map((tag) => ({ addTags: [tag] })), ...old.map((tag) => ({ removeTags: [tag] }))];
  await Promise.all(patches.map((patch, index) => writers[index % 2].edit(todo, patch)));
  const { tags, version } = await owner.client.todo(todo.id);
  expect([tags.toSorted(), version]).toEqual([numbered(12).sort(), 18]);
});
