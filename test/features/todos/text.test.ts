import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { foldForSearch, foldTag } from '../../../src/core/text/folding.ts';
import { todoDraftInput } from '../../../src/features/todos/model/todo.input.ts';
import { useServer } from '../../support/server.ts';

const SEEDED = { seed: 20_260_408 };
const AWKWARD = [...' \t\n\u00a0\u3000aAİıßẞΣςéÉ😀\0"\\{},%_\x1f', 'e\u0301', '\ud83d', '\ude00', 'NULL'];
const text = (maxLength) =>
  fc.oneof(fc.string({ unit: 'binary', maxLength }), fc.string({ unit: fc.constantFrom(...AWKWARD), maxLength }));
const draft = fc.record({ title: text(12), description: text(12), tags: fc.array(text(4), { maxLength: 3 }) });

const server = useServer();

test('a title is taken exactly when it is storable and has 1 to 200 code points after trimming', async () => {
  const padded = fc.tuple(text(6), fc.constantFrom(0, 195, 199, 200)).map(([end, length]) => '😀'.repeat(length) + end);
  const property = fc.property(padded, (title) => {
    const { length } = [...title.trim()];
    const valid = length >= 1 && length <= 200 && title.isWellFormed() && !title.includes('\0');
    expect(todoDraftInput.safeParse({ title }).data?.title).toBe(valid ? title.trim() : undefined);
  });
  await fc.assert(property, { ...SEEDED, numRuns: 2000 });
});

test('normalising twice is normalising once', async () => {
  const property = fc.property(draft, (given) => {
    const { data } = todoDraftInput.safeParse(given);
    fc.pre(data !== undefined);
    expect(todoDraftInput.parse(data)).toEqual(data);
  });
  await fc.assert(property, { ...SEEDED, numRuns: 1000 });
});

test('folding ignores case and composition', async () => {
  const property = fc.property(text(8), (given) => {
    const forms = [given.toUpperCase(), given.toLowerCase(), given.normalize('NFD')];
    expect(forms.map(foldForSearch)).toEqual(Array(3).fill(foldForSearch(given)));
  });
  await fc.assert(property, { ...SEEDED, numRuns: 2000 });
});

test('plain text folds as it does beside text that is not', () => {
  const ascii = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));
  const pairs = ascii.flatMap((first) => ascii.map((second) => first + second));
  for (const fold of [foldForSearch, foldTag])
    expect(pairs.filter((pair) => `${fold(pair)}字` !== fold(`${pair}字`))).toEqual([]);
});

test('any text is either refused, or stored as normalised and found by its title', async () => {
  const user = await server.newUser();
  const property = fc.asyncProperty(draft, async (input) => {
    const { data } = todoDraftInput.safeParse(input);
    if (!data) {
      const create = 'mutation ($input: CreateTodoInput!) { createTodo(input: $input) { id } }';
      return void expect(await user.code(create, { input })).toBe('VALIDATION_ERROR');
    }
    const { id } = await user.createTodo(input);
    const found = await user.allTodos({ filter: { search: input.title, tags: input.tags } });
    expect(found).toContainEqual(expect.objectContaining({ id, ...data }));
  });
  await fc.assert(property, { ...SEEDED, numRuns: 250 });
});
