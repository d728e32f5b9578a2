import * as fc from 'fast-check';
import { getNullableType, isEnumType, isInputObjectType, isLeafType, isListType, isNonNullType } from 'graphql';
import { expect, test } from 'vitest';
import { buildSchema } from '../../src/app/features.ts';
import { useServer } from '../support/server.ts';

const server = useServer({ ALLOW_REGISTRATION: 'true' });

test('nothing that a client can give to any field is an INTERNAL_SERVER_ERROR', async () => {
  const user = await server.newUser({ role: 'ADMIN' });
  const { id } = await user.createTodo();
  const awkward = [
    '',
    ' ',
    '\0',
    '\ud800',
    "'",
    '\\',
    '%',
    '$1',
    '?',
    'a'.repeat(3000),
    'İ'.repeat(50),
    'ﷺ'.repeat(100),
  ];
  const texts = fc.oneof(
    fc.constantFrom(...awkward, 'a@example.com', 'İ@ǅ', 'a password'),
    fc.string({ unit: 'binary' }),
  );
  const days = fc.constantFrom('2026-04-08', '0000-01-01', '0001-01-01', '2026-02-29', '9999-12-31', 'infinity');
  const scalars = {
    ID: fc.oneof(fc.constant(id), fc.uuid(), texts),
    Int: fc.oneof(fc.integer({ min: -1, max: 3 }), fc.integer()),
    Boolean: fc.boolean(),
    Date: days,
    DateTime: fc
      .tuple(days, fc.constantFrom('T00:00:00+23:59', 'T23:59:59.9999-23:59', 'T23:59:60Z', 'T12:00:00Z'))
      .map((parts) => parts.join('')),
  };
  const recordOf = (fields) =>
    fc.record(Object.fromEntries(fields.map(({ name, type }) => [name, valuesOf(type)])), {
      requiredKeys: fields.filter(({ type }) => isNonNullType(type)).map(({ name }) => name),
    });
  function valuesOf(wrapped) {
    const type = getNullableType(wrapped);
    let fitting = scalars[type.name] ?? texts;
    if (isListType(type)) fitting = fc.array(valuesOf(type.ofType), { maxLength: 3 });
    if (isEnumType(type)) fitting = fc.constantFrom(...type.getValues().map(({ name }) => name));
    if (isInputObjectType(type)) fitting = recordOf(Object.values(type.getFields()));
    return fc.oneof({ arbitrary: fitting, weight: 15 }, fc.constant(null), fc.jsonValue({ maxDepth: 1 }));
  }

  const schema = buildSchema();
  const seen = new Set();
  for (const operation of ['query', 'mutation']) {
    for (const { name, args, type } of Object.values(schema.getRootType(operation).getFields())) {
      if (args.length === 0 || name === 'logout') continue;
      const declared = args.map((arg) => `$${arg.name}: ${arg.type}`);
      const selection = isLeafType(getNullableType(type)) ? '' : '{ __typename }';
      const query = `${operation} (${declared}) { ${name}(${args.map((arg) => `${arg.name}: $${arg.name}`)}) ${selection} }`;
      await server.database.sql('delete from throttles');
      for (const variables of await fc.sample(recordOf(args), { seed: 20_260_408, numRuns: 40 })) {
        const code = await user.code(query, variables);
        expect(code, `${query} ${JSON.stringify(variables)}`).not.toMatch(
          /INTERNAL|UNAVAILABLE|UNAUTHENTICATED|GRAPHQL/,
        );
        seen.add(code);
      }
    }
  }
  expect([...seen]).toEqual(expect.arrayContaining(['OK', 'VALIDATION_ERROR', 'NOT_FOUND', 'INVALID_CREDENTIALS']));
});
