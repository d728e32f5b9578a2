import { expect, onTestFinished, test, vi } from 'vitest';
import { useServer } from '../support/server.ts';

const server = useServer({ ALLOW_REGISTRATION: 'true' });

test('a bug is logged whole, and shown with no SQL, stack or path', async () => {
  const user = await server.newUser();
  const silence = vi.spyOn(console, 'error').mockImplementation(() => {});
  await server.database.sql(`alter table todos add constraint no_secrets check (title <> 'a private title')`);
  onTestFinished(() => silence.mockRestore());
  const { headers, body } = await user.post('mutation { createTodo(input: {title: "a private title"}) { id } }');
  const requestId = headers.get('x-request-id');
  expect(body.errors).toMatchObject([{ extensions: { code: 'INTERNAL_SERVER_ERROR', requestId } }]);
  expect(JSON.stringify(body)).not.toMatch(/no_secrets|insert|\.ts/);
  const logged = JSON.stringify(server.logs.filter((line) => line.level === 'error' && line.requestId === requestId));
  expect(logged).toMatch(/no_secrets.*todo\.repository\.ts/);
  expect(logged).not.toContain('a private title');
});

test.each([
  ['{', {}, 'GRAPHQL_PARSE_FAILED'],
  ['{ nope }', {}, 'GRAPHQL_VALIDATION_FAILED'],
  ['{ ...A } fragment A on Query { ...A }', {}, 'GRAPHQL_VALIDATION_FAILED'],
  ['query A { __typename } query B { __typename }', {}, 'OPERATION_RESOLUTION_FAILURE'],
  ['type A { a: Int }', {}, 'OPERATION_RESOLUTION_FAILURE'],
  ['query ($id: ID!) { todo(id: $id) { id } }', {}, 'VALIDATION_ERROR'],
  ['query ($id: ID = "a") { todo(id: $id) { id } }', { id: null }, 'VALIDATION_ERROR'],
  ['query ($if: Boolean = true) { me @skip(if: $if) { id } }', { if: null }, 'VALIDATION_ERROR'],
  ['query ($if: Boolean = true) { me { id @skip(if: $if) } }', { if: null }, 'VALIDATION_ERROR'],
  ['query ($first: Int) { todos(first: $first) { totalCount } }', { first: 2 ** 31 }, 'VALIDATION_ERROR'],
  ['{ __typename }', 'text', 'BAD_REQUEST'],
])('%s with %j is %s', async (query, variables, code) => {
  expect(await (await server.admin()).error(query, variables)).toMatchObject({ code, requestId: expect.any(String) });
});
