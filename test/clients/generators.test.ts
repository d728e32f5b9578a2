import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import Relay from 'relay-runtime';
import { expect, test } from 'vitest';
import { launch, ROOT, scratchFolder } from '../support/process.ts';
import { useServer } from '../support/server.ts';

const server = useServer();
const MODULES = join(import.meta.dirname, 'node_modules');

/** A frontend project of its own, with a copy of the committed schema. */
function project(name) {
  const folder = scratchFolder();
  cpSync(join(import.meta.dirname, name), folder, { recursive: true });
  cpSync(join(ROOT, 'schema.graphql'), join(folder, 'schema.graphql'));
  return folder;
}

async function run(cwd, ...command) {
  const { code, stdout, stderr } = await launch(command, { cwd }).exited;
  expect(code, stdout + stderr).toBe(0);
}

test('relay-compiler accepts a refetchable, paginated fragment, and its queries fill Relay’s store', async () => {
  const folder = project('relay');
  await run(folder, join(MODULES, '.bin/relay-compiler'), '--noWatchman');
  const artifact = async (name) =>
    (await import(pathToFileURL(join(folder, `__generated__/${name}.graphql.js`)).href)).default;

  const user = await server.newUser();
  const [a, b, c] = await user.createTodos([{ title: 'a' }, { title: 'b' }, { title: 'c' }]);
  const environment = new Relay.Environment({
    network: Relay.Network.create(async ({ text }, variables) => (await user.post(text, variables)).body),
  });
  const fetchQuery = async (name, variables) =>
    Relay.fetchQuery(environment, await artifact(name), variables).toPromise();
  const record = (id) => environment.getStore().getSource().get(id);
  const connection = () => record(Relay.ConnectionHandler.getConnectionID('client:root', 'todoList_todos'));

  await fetchQuery('TodoListPageQuery', { first: 2 });
  await fetchQuery('TodoListPageQuery', { first: 2, after: record(connection().pageInfo.__ref).endCursor });
  expect(connection().edges.__refs.map((edge) => record(edge).node.__ref)).toEqual([c.id, b.id, a.id]);

  await user.updateTodo(a.id, { dueDate: '2027-01-31' });
  await fetchQuery('TodoRefetchQuery', { id: a.id });
  expect(record(a.id)).toMatchObject({ title: 'a', dueDate: '2027-01-31' });
});

test('GraphQL Code Generator makes types that accept right values and refuse wrong ones', async () => {
  const folder = project('codegen');
  symlinkSync(MODULES, join(folder, 'node_modules'), 'junction');
  await run(folder, join(MODULES, '.bin/graphql-codegen'));
  await run(folder, join(ROOT, 'node_modules/.bin/tsc'));
});
