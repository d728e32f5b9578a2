import { readFileSync } from 'node:fs';
import { buildClientSchema, getIntrospectionQuery, isSpecifiedScalarType, printSchema } from 'graphql';
import { serverAudits } from 'graphql-http';
import { beforeAll, expect, test } from 'vitest';
import { useServer } from '../support/server.ts';

const server = useServer();
let served;
beforeAll(async () => {
  served = buildClientSchema(
    await server.anonymous.data(getIntrospectionQuery({ specifiedByUrl: true, inputValueDeprecation: true })),
  );
});

test('schema.graphql is what the server serves (mend with `npm run schema`)', () => {
  expect(readFileSync('schema.graphql', 'utf8').trim()).toBe(printSchema(served));
});

test('every type, field, argument and enum value has a description', () => {
  const types = Object.values(served.getTypeMap()).filter(
    (type) => !type.name.startsWith('__') && !isSpecifiedScalarType(type),
  );
  const members = types.flatMap((type) => type.getValues?.() ?? Object.values(type.getFields?.() ?? {}));
  const all = [...types, ...members, ...members.flatMap((member) => member.args ?? [])];
  expect(all.length).toBeGreaterThan(200);
  expect(all.filter((item) => !item.description).map((item) => item.name)).toEqual([]);
});

test('no MUST or SHOULD of the GraphQL over HTTP audit fails', async () => {
  const audits = serverAudits({ url: `${server.url}/graphql` }).filter(({ name }) => /^(MUST|SHOULD)/.test(name));
  const results = await Promise.all(audits.map((audit) => audit.fn()));
  expect(results.length).toBeGreaterThan(20);
  expect(results.filter(({ status }) => status !== 'ok').map(({ name, reason }) => `${name}: ${reason}`)).toEqual([]);
});
