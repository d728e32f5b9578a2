import { describe, expect, test } from 'vitest';
import { PASSWORD } from '../../support/client.ts';
import { useServer } from '../../support/server.ts';

const REGISTER =
  'mutation ($input: RegisterInput!) { register(input: $input) { accessToken user { email name role } } }';
const UPDATE =
  'mutation ($id: ID!, $input: UpdateUserInput!) { updateUser(id: $id, input: $input) { email name role disabled } }';
const DELETE = 'mutation ($id: ID!) { deleteUser(id: $id) { id } }';

const server = useServer({ ALLOW_REGISTRATION: 'true' });
const closed = useServer();

describe('register', () => {
  const input = { email: ' Zoë@Example.COM ', name: ' Zoë ', password: PASSWORD };

  test('is closed by default, and names the setting', async () => {
    const refusal = await closed.anonymous.error(REGISTER, { input });
    expect(refusal).toMatchObject({ code: 'FORBIDDEN', message: expect.stringContaining('ALLOW_REGISTRATION') });
  });

  test('twenty at once make one account, logged in, and nineteen CONFLICTs', async () => {
    const replies = await Promise.all(Array.from({ length: 20 }, () => server.anonymous.post(REGISTER, { input })));
    const refusals = replies.flatMap(({ body }) => body.errors?.[0].extensions ?? []);
    expect(refusals).toMatchObject(Array(19).fill({ code: 'CONFLICT', field: 'email' }));
    const { accessToken } = replies.find(({ body }) => body.data).body.data.register;
    const { me } = await server.anonymous
      .with({ authorization: `Bearer ${accessToken}` })
      .data('{ me { email name role } }');
    expect(me).toEqual({ email: 'zoë@example.com', name: 'Zoë', role: 'USER' });
  });

  test('reports every bad field', async () => {
    const { issues } = await server.anonymous.error(REGISTER, {
      input: { email: 'a@b\r\nBcc: c', name: ' ', password: '😀'.repeat(7) },
    });
    expect(issues.map(({ path }) => path.join('.')).sort()).toEqual(['input.email', 'input.name', 'input.password']);
  });
});

test('a name is kept as text, and shows at once', async () => {
  const user = await server.newUser();
  const name = `O'Neil \\' ? $1 "; --`;
  await user.data('mutation ($name: String) { updateMe(input: {name: $name}) { id } }', { name });
  expect(await user.data('{ me { name } }')).toEqual({ me: { name } });
  expect(await user.code('mutation { updateMe(input: {name: null}) { id } }')).toBe('VALIDATION_ERROR');
});

test('changePassword needs the old password, and returns a login that works', async () => {
  const user = await server.newUser();
  const change =
    'mutation ($old: String!) { changePassword(currentPassword: $old, newPassword: "a new password") { accessToken } }';
  expect(await user.code(change, { old: 'wrong' })).toBe('INVALID_CREDENTIALS');
  const { accessToken } = (await user.data(change, { old: PASSWORD })).changePassword;
  expect(await user.with({ authorization: `Bearer ${accessToken}` }).code('{ me { id } }')).toBe('OK');
  await expect(server.anonymous.logIn(user.user.email)).rejects.toThrow('INVALID_CREDENTIALS');
});

test('deleteMe leaves no row of the user', async () => {
  const user = await server.newUser();
  await user.deleteTodo((await user.createTodos([{ title: 'a' }, { title: 'b' }]))[0].id);
  await user.data('mutation { emptyTrash createApiToken(input: {name: "a", access: READ}) { secret } }');
  const tablesWithUser = async () => {
    const sql = `select tablename from pg_tables where schemaname = 'public'
      and strpos(table_to_xml(tablename::regclass, false, false, '')::text, $1) > 0 order by 1`;
    return (await server.database.sql(sql, [user.user.id])).map(({ tablename }) => tablename);
  };
  expect(await tablesWithUser()).toEqual([
    'api_tokens',
    'dav_departures',
    'events',
    'logins',
    'past_epochs',
    'todos',
    'tombstones',
    'users',
  ]);
  await user.data(`mutation { deleteMe(password: "${PASSWORD}") }`);
  expect(await tablesWithUser()).toEqual([]);
});

test('an admin changes only what is given, and a disabled user gets everything back', async () => {
  const [admin, user] = [await server.admin(), await server.newUser()];
  const { id, email, name } = user.user;
  const todo = await user.createTodo();
  expect((await admin.data(UPDATE, { id, input: { disabled: true } })).updateUser).toEqual({
    email,
    name,
    role: 'USER',
    disabled: true,
  });
  await expect(server.anonymous.logIn(email)).rejects.toThrow('INVALID_CREDENTIALS');
  expect(await admin.error(UPDATE, { id, input: { email: admin.user.email } })).toMatchObject({
    code: 'CONFLICT',
    field: 'email',
  });
  await admin.data(UPDATE, { id, input: { disabled: false } });
  expect([await user.code('{ me { id } }'), await (await server.anonymous.logIn(email)).allTodos()]).toEqual([
    'UNAUTHENTICATED',
    [todo],
  ]);
});

test('users are searched, and paged in both directions', async () => {
  const admin = await server.admin();
  for (const name of ['Émile 1', 'Emile 2', 'EMILE 3']) await server.newUser({ name });
  const page = async (slice) =>
    (
      await admin.data(
        `{ users(search: "emile", ${slice}) { totalCount nodes { name } pageInfo { endCursor hasNextPage hasPreviousPage } } }`,
      )
    ).users;
  const first = await page('first: 2');
  expect(first).toMatchObject({
    totalCount: 3,
    nodes: [{ name: 'EMILE 3' }, { name: 'Emile 2' }],
    pageInfo: { hasNextPage: true },
  });
  const { endCursor } = first.pageInfo;
  expect(await page(`after: "${endCursor}"`)).toMatchObject({
    nodes: [{ name: 'Émile 1' }],
    pageInfo: { hasPreviousPage: true },
  });
  expect(await page(`last: 5, before: "${endCursor}"`)).toMatchObject({
    nodes: [{ name: 'EMILE 3' }],
    pageInfo: { hasNextPage: true },
  });
});

describe('the last active admin', () => {
  test('cannot be removed, disabled or demoted', async () => {
    const admin = await closed.admin();
    const { id } = admin.user;
    const codes = [
      await admin.code(DELETE, { id }),
      await admin.code(`mutation { deleteMe(password: "${PASSWORD}") }`),
      await admin.code(UPDATE, { id, input: { disabled: true } }),
      await admin.code(UPDATE, { id, input: { role: 'USER' } }),
    ];
    expect(codes).toEqual(Array(4).fill('CONFLICT'));
  });

  test('stays when all admins step down at once', async () => {
    let last = await closed.admin();
    for (let round = 0; round < 5; round++) {
      const admins = [last, await last.newUser({ role: 'ADMIN' }), await last.newUser({ role: 'ADMIN' })];
      const codes = await Promise.all(
        admins.map((admin) => admin.code(UPDATE, { id: admin.user.id, input: { role: 'USER' } })),
      );
      expect(codes.toSorted()).toEqual(['CONFLICT', 'OK', 'OK']);
      last = admins[codes.indexOf('CONFLICT')];
    }
  });
});
