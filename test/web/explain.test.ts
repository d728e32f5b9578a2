import { expect, test } from 'vitest';
import { ERROR_CODES } from '../../src/core/errors.ts';
import { ApiError, apiError } from '../../web/api/api-error.ts';
import { explain } from '../../web/api/explain.ts';
import { LIMITS } from '../../web/plan/limits.ts';
import { Planner } from '../support/planner.ts';
import { useServer } from '../support/server.ts';

const server = useServer();

test('no code is explained with the server’s ids or names of fields', () => {
  const message = 'There is no listId 5b0f6c0e-6c1d-4b53-9d0a-3f1f3c0f8a11.';
  for (const code of [...ERROR_CODES, 'BAD_REQUEST'])
    expect(explain(apiError(code, message))).toMatch(/^[A-Z][a-z ,.]+([A-Z][a-z ,.]+)?$/);
});

test('the server’s refusals are put in plain words', async () => {
  const ann = await Planner.on(server);
  const explained = async (input) => {
    const { message, ...extensions } = await ann.refusal('createTodo', { input: { title: 'a', ...input } });
    return explain(new ApiError({ message, extensions }));
  };
  expect(await explained({ description: 'x'.repeat(2001) })).toBe('Notes must be at most 2000 characters.');
  expect(await explained({ dueTime: '10:00' })).toBe('The server did not accept that value.');
  expect(await explained({ listId: crypto.randomUUID() })).toBe('It was deleted, or is no longer shared with you.');
});

test('the app’s limits are the server’s', async () => {
  const ann = await Planner.on(server);
  const inputs = (more) => [
    { title: 'x'.repeat(LIMITS.title + more) },
    { description: 'x'.repeat(LIMITS.description + more) },
    { tags: ['x'.repeat(LIMITS.tag + more)] },
    { tags: Array.from({ length: LIMITS.tags + more }, (_, index) => `t${index}`) },
  ];
  const codes = (more) =>
    Promise.all([
      ...inputs(more).map((input) => ann.code('createTodo', { input: { title: 'a', ...input } })),
      ann.code('createList', { input: { name: 'x'.repeat(LIMITS.listName + more) } }),
      ann.code('createTodos', { inputs: Array(LIMITS.bulk + more).fill({ title: 'a' }) }),
    ]);
  expect(new Set(await codes(0))).toEqual(new Set(['OK']));
  expect(new Set(await codes(1))).toEqual(new Set(['VALIDATION_ERROR']));
});
