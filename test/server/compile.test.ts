import { buildSchema, parse } from 'graphql';
import { expect, test } from 'vitest';
import { compile } from '../../src/server/operations/compile.ts';
import { Operations } from '../../src/server/operations/operations.ts';

// None of our payloads leads back to Query, but a fork's may.
const operations = new Operations(buildSchema('type Query { count: Int } type Mutation { write: Query }'));
const compiledOf = (text) => compile(operations.of(parse(text), undefined));

test('a write whose payload is Query is compiled unless it introspects', async () => {
  const rootValue = { write: { count: 1 } };
  expect(await compiledOf('mutation { write { count } }')({ rootValue })).toEqual({ data: rootValue });
  expect(compiledOf('mutation { write { __type(name: "Query") { name } } }')).toBeUndefined();
});
