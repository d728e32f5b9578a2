import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buildSchema, NoUnusedFragmentsRule, parse, specifiedRules, validate } from 'graphql';
import { expect, test } from 'vitest';
import { parseConfig, SETTINGS } from '../src/app/config.ts';
import { ERROR_CODES } from '../src/core/errors.ts';
import { EXAMPLES } from '../src/server/graphiql/examples.ts';
import { REQUEST_ERROR_CODES } from '../src/server/operations/error-mapping.ts';

const read = (path) => readFileSync(path, 'utf8');
const PAGES = ['README.md', ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []))];
const schema = buildSchema(read('schema.graphql'));

/** The first two cells of each row under a heading, for the rows that begin with a name in backticks. */
function tableUnder(page, heading) {
  const section = read(page).split(`\n## ${heading}\n`)[1].split('\n## ')[0];
  return Object.fromEntries(
    [...section.matchAll(/^\| `(\w+)` +\|([^|]*)\|/gm)].map(([, name, cell]) => [name, cell.replace(/[` ]/g, '')]),
  );
}

test('every GraphQL example fits the schema', () => {
  // In code blocks, in the bodies that curl sends, and in JavaScript. Relay's are compiled by test:clients.
  const patterns = [/```graphql\n(.*?)```/gs, /"query": ?"((?:[^"\\]|\\.)*)"/g, /gql`(.*?)`/gs];
  const found = PAGES.flatMap((page) => patterns.flatMap((pattern) => [...read(page).matchAll(pattern)]));
  const examples = [EXAMPLES.query, ...found.map(([, text]) => text.replaceAll('\\"', '"'))];
  const rules = specifiedRules.filter((rule) => rule !== NoUnusedFragmentsRule);
  expect(examples.length).toBeGreaterThan(10);
  for (const example of examples) expect(validate(schema, parse(example), rules).map(String), example).toEqual([]);
});

test('the table of settings, and .env.example, have every setting with its default', () => {
  const names = Object.keys(SETTINGS.shape);
  const defaults = parseConfig({});
  const documented = tableUnder('docs/configuration.md', 'Settings');
  expect(Object.keys(documented)).toEqual(names);
  expect(parseConfig(documented)).toEqual(defaults);
  const withDefault = names.filter((name) => String(defaults[name] ?? '') !== '');
  expect(names.filter((name) => documented[name] !== '')).toEqual(withDefault);

  const example = Object.fromEntries(
    [...read('.env.example').matchAll(/^# (?!OTEL)(\w+)=(.*)/gm)].map(([, ...pair]) => pair),
  );
  expect(Object.keys(example).sort()).toEqual(names.toSorted());
  expect(withDefault.map((name) => example[name])).toEqual(withDefault.map((name) => documented[name]));
});

test('the changelog and the install commands name this release', () => {
  const { version } = JSON.parse(read('package.json'));
  const tarballs = PAGES.flatMap((page) => read(page).match(/todoql-[\d.]+\.tgz/g) ?? []);
  expect(new Set(tarballs)).toEqual(new Set([`todoql-${version}.tgz`]));
  expect(read('CHANGELOG.md')).toContain(`\n## ${version}\n`);
});

test('the table of errors has every code', () => {
  expect(Object.keys(tableUnder('docs/api.md', 'Errors'))).toEqual([...ERROR_CODES, ...REQUEST_ERROR_CODES]);
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(target) || (anchor !== '' && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
