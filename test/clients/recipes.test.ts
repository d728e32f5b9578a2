import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';

const read = (path) => readFileSync(join(import.meta.dirname, path), 'utf8');

test('every recipe in docs/clients.md is code that these tests run', () => {
  const tested = ['apollo.ts', 'urql.ts', 'relay.ts', 'relay/todo-list.js', 'codegen/codegen.json']
    .map(read)
    .join('\n');
  const recipes = [...read('../../docs/clients.md').matchAll(/^```(?:ts|js|json)\r?\n(.*?)^```/gms)];
  expect(recipes).not.toEqual([]);
  for (const [, recipe] of recipes) expect(tested).toContain(recipe);
});
