import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import Relay from 'relay-runtime';
import { expect, onTestFinished, test } from 'vitest';
import { Planner } from '../support/planner.ts';
import { launch, ROOT, scratchFolder } from '../support/process.ts';
import { useServer } from '../support/server.ts';
import { createRelay } from './relay.ts';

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

test('relay-compiler accepts a refetchable, paginated fragment, and its queries and subscription fill Relay’s store', async () => {
  const folder = project('relay');
  await run(folder, join(MODULES, '.bin/relay-compiler'), '--noWatchman');
  const artifact = async (name) =>
    (await import(pathToFileURL(join(folder, `__generated__/${name}.graphql.js`)).href)).default;

  const user = await server.newUser();
  const [a, b, c] = await user.createTodos([{ title: 'a' }, { title: 'b' }, { title: 'c' }]);
  const environment = createRelay(`${server.url}/graphql`, user);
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

  const ann = new Planner(user);
  const list = await ann.list('Home');
  const { cursor: since } = (await user.data('{ changes { cursor } }')).changes;
  const subscription = await artifact('todoListSubscription');
  onTestFinished(Relay.requestSubscription(environment, { subscription, variables: { since } }).dispose);
  await ann.move(a, { listId: list.id });
  const child = await ann.add({ title: 'child', parentId: a.id });
  await ann.edit(a, { recurrence: { rule: 'FREQ=DAILY' } });
  await ann.call('updateList', { id: list.id, input: { name: 'House' } });
  await ann.trash(b);
  await expect.poll(() => record(b.id)).toBeNull();
  const subtasks = record(Relay.ConnectionHandler.getConnectionID(a.id, 'todoList_subtasks'));
  expect(subtasks.edges.__refs.map((edge) => record(edge).node.__ref)).toEqual([child.id]);
  expect([record(record(a.id).list.__ref).name, record(record(a.id).recurrence.__ref).rule]).toEqual([
    'House',
    'FREQ=DAILY',
  ]);
});

test('GraphQL Code Generator makes types that accept right values and refuse wrong ones', async () => {
  const folder = project('codegen');
  symlinkSync(MODULES, join(folder, 'node_modules'), 'junction');
  await run(folder, join(MODULES, '.bin/graphql-codegen'));
  await run(folder, join(ROOT, 'node_modules/.bin/tsc'));
});
