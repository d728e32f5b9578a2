import { randomUUID } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { buildSchema } from '../../../src/app/features.ts';
import { PASSWORD } from '../../support/client.ts';
import { postForm, upload, uploadForm } from '../../support/files.ts';
import { Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';
import { watchBySocket } from '../../support/streams.ts';

const OK = 'OK';
const IN = 'UNAUTHENTICATED';
const NO = 'FORBIDDEN';
const NONE = 'NOT_FOUND';
/** The field answers, but with nothing of the owner's. */
const BLIND = 'BLIND';
const BAD = 'INVALID_CREDENTIALS';

const ACCOUNT = '{email: "$email", name: "A", password: "a password"}';

// Every id in a row is the owner's, and so are the two API tokens. Only rows that begin with OK, BAD or NO are public.
const CALLERS = ['anonymous', 'another user', 'READ token', 'WRITE token', 'admin', 'owner'];
// biome-ignore format: a table
const TABLE = {
  'query me':                      ['{ id }',                                         IN,  BLIND, OK,  OK,  BLIND, OK],
  'query node':                    ['(id: "$todo") { id }',                           IN,  BLIND, OK,  OK,  BLIND, OK],
  'query todo':                    ['(id: "$todo") { id }',                           IN,  BLIND, OK,  OK,  BLIND, OK],
  'query todos':                   ['{ nodes { id } }',                               IN,  BLIND, OK,  OK,  BLIND, OK],
  'query list':                    ['(id: "$list") { id }',                           IN,  BLIND, OK,  OK,  BLIND, OK],
  'query lists':                   ['{ id }',                                         IN,  BLIND, OK,  OK,  BLIND, OK],
  'query changes':                 ['{ todos { id } lists { id } }',                  IN,  BLIND, OK,  OK,  BLIND, OK],
  'query apiTokens':               ['{ id }',                                         IN,  BLIND, NO,  NO,  BLIND, OK],
  'query users':                   ['(first: 100) { nodes { id } }',                  IN,  NO,    NO,  NO,  OK,    NO],
  'subscription todoChanges':      ['',                                               IN,  OK,    OK,  OK,  OK,    OK],
  'mutation token':                [`(email: "$owner", password: "${PASSWORD}") { tokenType }`, OK, OK, OK, OK, OK, OK],
  'mutation register':             [`(input: ${ACCOUNT}) { tokenType }`,              OK,  OK,    OK,  OK,  OK,    OK],
  'mutation refreshToken':         ['(refreshToken: "wrong") { tokenType }',          BAD, BAD,   BAD, BAD, BAD,   BAD],
  'mutation requestPasswordReset': ['(email: "$email")',                              OK,  OK,    OK,  OK,  OK,    OK],
  'mutation resetPassword':        ['(code: "wrong", newPassword: "a password")',     BAD, BAD,   BAD, BAD, BAD,   BAD],
  'mutation logout':               ['',                                               IN,  OK,    NO,  NO,  OK,    OK],
  'mutation updateMe':             ['(input: {name: "B"}) { name }',                  IN,  OK,    NO,  NO,  OK,    OK],
  'mutation changePassword':       [`(currentPassword: "${PASSWORD}", newPassword: "a password") { tokenType }`, IN, OK, NO, NO, OK, OK],
  'mutation deleteMe':             [`(password: "${PASSWORD}")`,                      IN,  OK,    NO,  NO,  OK,    OK],
  'mutation createApiToken':       ['(input: {name: "a", access: READ}) { secret }',  IN,  OK,    NO,  NO,  OK,    OK],
  'mutation revokeApiToken':       ['(id: "$token") { name }',                        IN,  NONE,  NO,  NO,  NONE,  OK],
  'mutation createUser':           [`(input: ${ACCOUNT}) { name }`,                   IN,  NO,    NO,  NO,  OK,    NO],
  'mutation updateUser':           ['(id: "$user", input: {name: "B"}) { name }',     IN,  NO,    NO,  NO,  OK,    NO],
  'mutation deleteUser':           ['(id: "$bystander") { name }',                    IN,  NO,    NO,  NO,  OK,    NO],
  'mutation createTodo':           ['(input: {title: "a"}) { title }',                IN,  OK,    NO,  OK,  OK,    OK],
  'mutation createTodos':          ['(inputs: [{title: "a"}]) { title }',             IN,  OK,    NO,  OK,  OK,    OK],
  'mutation updateTodo':           ['(id: "$todo", input: {title: "b"}) { title }',   IN,  NONE,  NO,  OK,  NONE,  OK],
  'mutation updateTodos':          ['(ids: ["$todo"], input: {title: "b"}) { title }', IN, NONE,  NO,  OK,  NONE,  OK],
  'mutation completeTodo':         ['(id: "$todo") { title }',                        IN,  NONE,  NO,  OK,  NONE,  OK],
  'mutation deleteTodo':           ['(id: "$todo") { title }',                        IN,  NONE,  NO,  OK,  NONE,  OK],
  'mutation deleteTodos':          ['(ids: ["$todo"]) { title }',                     IN,  NONE,  NO,  OK,  NONE,  OK],
  'mutation restoreTodo':          ['(id: "$trashed") { title }',                     IN,  NONE,  NO,  OK,  NONE,  OK],
  'mutation moveTodo':             ['(id: "$todo", input: {}) { title }',             IN,  NONE,  NO,  OK,  NONE,  OK],
  'mutation createList':           ['(input: {name: "a"}) { name }',                  IN,  OK,    NO,  OK,  OK,    OK],
  'mutation updateList':           ['(id: "$list", input: {name: "b"}) { name }',     IN,  NONE,  NO,  OK,  NONE,  OK],
  'mutation deleteList':           ['(id: "$list") { name }',                         IN,  NONE,  NO,  OK,  NONE,  OK],
  'mutation emptyTrash':           ['',                                               IN,  OK,    NO,  OK,  OK,    OK],
  'mutation addAttachment':        ['',                                               IN,  NONE,  NO,  OK,  NONE,  OK],
  'mutation deleteAttachment':     ['(id: "$attachment") { size }',                   IN,  NONE,  NO,  OK,  NONE,  OK],
};

// No job runs, so nothing connects to this address.
const MAIL = { SMTP_URL: 'smtp://127.0.0.1:1', MAIL_FROM: 'a@example.com', RUN_JOBS: 'false' };
const server = useServer({ ALLOW_REGISTRATION: 'true', ...MAIL });
let bystander;
beforeAll(async () => {
  bystander = (await server.newUser()).user.id;
});

async function tokenOf(user, access) {
  const { createApiToken } = await user.data(
    `mutation { createApiToken(input: {name: "a", access: ${access}}) { secret apiToken { id } } }`,
  );
  return Object.assign(user.with({ authorization: `Bearer ${createApiToken.secret}` }), createApiToken.apiToken);
}

async function attempt(row, caller, ids) {
  const [operation, field] = row.split(' ');
  if (field === 'addAttachment') return (await postForm(caller, uploadForm(ids.todo))).code;
  if (operation === 'subscription') {
    const stream = watchBySocket(caller);
    await expect.poll(() => stream.ended ?? stream.events[0]).toBeDefined();
    return stream.ended ?? OK;
  }
  const { body } = await caller.post(
    `${operation} { ${field} ${TABLE[row][0].replace(/\$(\w+)/g, (_, name) => ids[name])} }`,
  );
  if (body.errors) return body.errors[0].extensions.code;
  return operation !== 'query' || Object.values(ids).some((id) => JSON.stringify(body).includes(id)) ? OK : BLIND;
}

test('every root field has a row', () => {
  const schema = buildSchema();
  const fields = ['query', 'mutation', 'subscription'].flatMap((operation) =>
    Object.keys(schema.getRootType(operation).getFields()).map((field) => `${operation} ${field}`),
  );
  expect(Object.keys(TABLE).sort()).toEqual(fields.sort());
});

test.each(Object.keys(TABLE))('%s allows exactly those whom the table names', async (row) => {
  const [owner, another, admin] = await Promise.all(['USER', 'USER', 'ADMIN'].map((role) => server.newUser({ role })));
  const [read, write] = [await tokenOf(owner, 'READ'), await tokenOf(owner, 'WRITE')];
  const outcomes = {};
  for (const [index, caller] of [server.anonymous, another, read, write, admin, owner].entries()) {
    const [todo, trashed] = (await owner.createTodos([{ title: 'a' }, { title: 'a' }])).map(({ id }) => id);
    await owner.deleteTodo(trashed);
    const attachment = row.includes('Attachment') ? (await upload(owner, todo)).id : randomUUID();
    const list = /list|changes/i.test(row) ? (await new Planner(owner).list()).id : randomUUID();
    const ids = {
      todo,
      list,
      trashed,
      attachment,
      bystander,
      token: read.id,
      user: owner.user.id,
      owner: owner.user.email,
    };
    outcomes[CALLERS[index]] = await attempt(row, caller, { ...ids, email: `${randomUUID()}@example.com` });
  }
  expect(outcomes).toEqual(Object.fromEntries(CALLERS.map((name, index) => [name, TABLE[row][index + 1]])));
});

test('an admin’s API token cannot manage or look up users', async () => {
  const script = await tokenOf(await server.admin(), 'WRITE');
  const { id } = (await server.newUser()).user;
  expect([
    await script.code('{ users { totalCount } }'),
    await script.code(`mutation { deleteUser(id: "${id}") { id } }`),
  ]).toEqual([NO, NO]);
  expect(await script.data(`{ node(id: "${id}") { id } }`)).toEqual({ node: null });
});

test('access is judged before input', async () => {
  const create = 'mutation { createTodo(input: {title: ""}) { id } }';
  const reader = await tokenOf(await server.admin(), 'READ');
  expect([await server.anonymous.code(create), await reader.code(create)]).toEqual([IN, NO]);
});

test('a public field does not open a guarded one beside it', async () => {
  const { status, body } = await server.anonymous.post(
    'mutation { requestPasswordReset(email: "a@example.com") emptyTrash }',
  );
  expect([status, body.data]).toEqual([401, undefined]);
});
