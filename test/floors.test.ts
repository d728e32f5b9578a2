import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path/posix';
import { expect, test } from 'vitest';

const FLOORS = ['src/core', 'src/platform', 'src/features', 'src/server', 'src/app', 'src'];

// Every relative path in quotes, and so type imports, dynamic imports and `declare module` too.
const IMPORTS = readdirSync('src', { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => `src/${name.replaceAll('\\', '/')}`)
  .flatMap((file) =>
    [...readFileSync(file, 'utf8').matchAll(/'(\.\.?\/[^']+\.ts)'/g)].map(([, path]) => [
      file,
      join(dirname(file), path),
    ]),
  )
  .filter(([, target]) => target.startsWith('src/'));

/** The imports that lead from one of `folders` to a later one. */
function upward(imports, folders) {
  const level = (file) => folders.findIndex((folder) => file.startsWith(`${folder}/`));
  return imports.filter(([file, target]) => level(file) >= 0 && level(target) > level(file));
}

/** The imports from whose folder there is a way back. */
function inCycles(imports) {
  const between = imports.filter(([file, target]) => dirname(file) !== dirname(target));
  const next = Map.groupBy(between, ([file]) => dirname(file));
  const reachedFrom = (folder) => {
    const reached = new Set([folder]);
    for (const each of reached) for (const [, target] of next.get(each) ?? []) reached.add(dirname(target));
    return reached;
  };
  return between.filter(([file, target]) => reachedFrom(dirname(target)).has(dirname(file)));
}

test('a floor imports only from those below it', () => {
  expect(IMPORTS.length).toBeGreaterThan(400);
  expect(upward(IMPORTS, FLOORS)).toEqual([]);
  expect(upward([['src/core/a.ts', 'src/server/http/b.ts']], FLOORS)).toHaveLength(1);
});

test('no two folders import each other, directly or by way of others', () => {
  expect(inCycles(IMPORTS)).toEqual([]);
  const back = ['src/platform/logging/a.ts', 'src/platform/database/b.ts'];
  expect(inCycles([...IMPORTS, back])).toContain(back);
});

test('every feature is listed once, after those that it imports', () => {
  const [, list] = /FEATURES.* = \[([^\]]*)\]/.exec(readFileSync('src/app/features.ts', 'utf8'));
  const listed = list.match(/\w+(?=Feature)/g).map((name) => name.replace(/[A-Z]/g, '-$&').toLowerCase());
  // These two serve no request by themselves. Import, export and CalDAV are built on them.
  listed.splice(listed.indexOf('transfer'), 0, 'items', 'icalendar');
  expect(listed.toSorted()).toEqual(readdirSync('src/features'));
  expect(
    upward(
      IMPORTS,
      listed.map((name) => `src/features/${name}`),
    ),
  ).toEqual([]);
});

test('only the two entry points lie loose in src', () => {
  expect(readdirSync('src')).toEqual(['app', 'cli.ts', 'core', 'features', 'index.ts', 'platform', 'server']);
});
