import { randomUUID } from 'node:crypto';
import { parse } from 'content-disposition';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { PASSWORD } from '../../support/client.ts';
import { ATTACHMENT_FIELDS, gif, jpeg, pdf, png, postForm, upload, uploadForm, webp } from '../../support/files.ts';
import { useServer } from '../../support/server.ts';
import { statementsDuring } from '../../support/statements.ts';

const LIST = `query ($id: ID!) { todo(id: $id) { version attachments { ${ATTACHMENT_FIELDS} } } }`;
const DELETE = 'mutation ($id: ID!) { deleteAttachment(id: $id) { id } }';

const server = useServer({ ATTACHMENT_QUOTA_BYTES: '1000000', RUN_JOBS: 'false' });
let user;
let todo;
beforeEach(async () => {
  user = await server.newUser();
  todo = await user.createTodo();
});
const stored = async () => (await user.data(LIST, { id: todo.id })).todo;
const attempt = (...file) => postForm(user, uploadForm(todo.id, ...file));
const statusOf = async (url) => (await fetch(url, { method: 'HEAD' })).status;

test.each([
  ['image/png', png(600_000)],
  ['image/jpeg', jpeg()],
  ['image/gif', gif()],
  ['image/webp', webp()],
  ['application/pdf', pdf()],
])('%s is known by its content, and comes back the same with no credentials', async (contentType, content) => {
  const attachment = await upload(user, todo.id, content, 'page.html', 'text/html');
  expect(attachment).toMatchObject({ filename: 'page.html', contentType, size: content.length });
  const response = await fetch(attachment.url);
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'content-type': contentType,
    'x-content-type-options': 'nosniff',
    'cache-control': expect.stringMatching(/^private/),
  });
  expect(Buffer.from(await response.arrayBuffer()).equals(content)).toBe(true);
});

test.each([
  ['HTML', '<script>alert(1)</script>'],
  ['SVG', '<svg xmlns="http://www.w3.org/2000/svg"/>'],
  ['nothing', ''],
])('%s that calls itself a PNG is refused', async (_what, content) => {
  expect((await attempt(content, 'a.png', 'image/png')).code).toBe('VALIDATION_ERROR');
  expect(await stored()).toEqual({ version: 1, attachments: [] });
});

test.each([
  ['résumé 2026.png'],
  ['日本語 😀.png'],
  ['say "hi"; it\'s 100% a=b.png'],
  ['%41.png'],
  ['a\r\nSet-Cookie: b.png', 'aSet-Cookie: b.png'],
  ['../../up.png', 'up.png'],
  ['\u202egnp.exe', 'gnp.exe'],
  [' ', 'file.png'],
])('the name %j arrives whole, and is harmless in the header', async (name, expected = name) => {
  const { filename, url } = await upload(user, todo.id, png(), name);
  const header = (await fetch(url)).headers.get('content-disposition');
  expect(header).toMatch(/^[ -~]+$/);
  expect([filename, parse(header).parameters.filename]).toEqual([expected, expected]);
});

test('a name of more than 255 characters is refused', async () => {
  expect((await attempt(png(), 'é'.repeat(255))).code).toBe('OK');
  expect((await attempt(png(), 'é'.repeat(256))).code).toBe('VALIDATION_ERROR');
});

describe('a link', () => {
  test('that is altered is refused', async () => {
    const [first, second] = [await upload(user, todo.id), await upload(user, todo.id)];
    const forged = [
      first.url.replace(first.id, second.id),
      first.url.replace(first.id, 'nonsense'),
      first.url.replace('expires=', 'expires=9'),
      first.url.slice(0, -1),
      first.url.split('?')[0],
    ];
    expect(await Promise.all(forged.map(statusOf))).toEqual([403, 403, 403, 403, 403]);
  });

  test('expires, and the same query then gives a new one', async () => {
    await upload(user, todo.id);
    const reader = user.with({
      authorization: `Bearer ${(await user.data('mutation { createApiToken(input: {name: "a", access: READ}) { secret } }')).createApiToken.secret}`,
    });
    const link = async () => (await reader.data(LIST, { id: todo.id })).todo.attachments[0].url;
    const old = await link();
    const now = Date.now();
    const clock = vi.spyOn(Date, 'now').mockReturnValue(now + 9 * 60_000);
    onTestFinished(() => clock.mockRestore());
    expect(await statusOf(old)).toBe(200);
    clock.mockReturnValue(now + 15 * 60_000);
    expect([await statusOf(old), await statusOf(await link())]).toEqual([403, 200]);
  });

  test('stops when its owner is disabled', async () => {
    const { url } = await upload(user, todo.id);
    await (await server.admin()).data(`mutation { updateUser(id: "${user.user.id}", input: {disabled: true}) { id } }`);
    expect(await statusOf(url)).toBe(404);
  });
});

test('adding and deleting are changes of the todo, in its version and in the feed', async () => {
  const changes = async (since) =>
    (
      await user.data(
        'query ($since: String) { changes(since: $since) { cursor todos { version attachments { id } } } }',
        { since },
      )
    ).changes;
  const before = await changes(null);
  const { id, url } = await upload(user, todo.id);
  const added = await changes(before.cursor);
  expect(added.todos).toEqual([{ version: 2, attachments: [{ id }] }]);
  await user.data(DELETE, { id });
  expect((await changes(added.cursor)).todos).toEqual([{ version: 3, attachments: [] }]);
  expect([await statusOf(url), await user.code(DELETE, { id })]).toEqual([404, 'NOT_FOUND']);
});

test('files follow their todo into the trash and out, and are erased with it', async () => {
  const { id, url } = await upload(user, todo.id);
  await user.deleteTodo(todo.id);
  const { todos } = await user.data('{ todos(filter: {trashed: true}) { nodes { attachments { id } } } }');
  expect(todos.nodes).toEqual([{ attachments: [{ id }] }]);
  expect([(await attempt()).code, await user.code(DELETE, { id })]).toEqual(['NOT_FOUND', 'NOT_FOUND']);
  await user.data(`mutation { restoreTodo(id: "${todo.id}") { id } }`);
  expect([(await stored()).attachments.length, await statusOf(url)]).toEqual([1, 200]);
  await user.deleteTodo(todo.id);
  await user.data('mutation { emptyTrash }');
  expect(await server.database.sql('select from attachments where id = $1', [id])).toEqual([]);
});

test('files are erased with the account', async () => {
  const { id } = await upload(user, todo.id);
  await user.data(`mutation { deleteMe(password: "${PASSWORD}") }`);
  expect(await server.database.sql('select from attachments where id = $1', [id])).toEqual([]);
});

test('nobody can add to or delete from another’s todo, or a missing one', async () => {
  const { id } = await upload(user, todo.id);
  const admin = await server.admin();
  expect((await postForm(admin, uploadForm(todo.id))).code).toBe('NOT_FOUND');
  expect((await postForm(user, uploadForm(randomUUID()))).code).toBe('NOT_FOUND');
  expect(await admin.code(DELETE, { id })).toBe('NOT_FOUND');
  expect(await stored()).toMatchObject({ version: 2, attachments: [{ id }] });
});

test.each([
  ['20 files a todo', png(), 20],
  ['the quota', png(200_000), 5],
])('%s holds under parallel uploads', async (_limit, content, fitting) => {
  const codes = (await Promise.all(Array.from({ length: 25 }, () => attempt(content)))).map(({ code }) => code);
  expect(codes.sort()).toEqual([...Array(25 - fitting).fill('LIMIT_EXCEEDED'), ...Array(fitting).fill('OK')]);
  const { version, attachments } = await stored();
  expect([version, attachments.length]).toEqual([1 + fitting, fitting]);
  await user.data(DELETE, { id: attachments[0].id });
  expect((await attempt(content)).code).toBe('OK');
});

test('a page of 100 todos loads its attachments in one statement, without their bytes', async () => {
  const todos = await user.createTodos(Array(100).fill({ title: 'a' }));
  for (const { id } of todos.slice(0, 3)) await upload(user, id);
  const statements = await statementsDuring(server, async () => {
    const { todos: page } = await user.data(`{ todos(first: 100) { nodes { attachments { ${ATTACHMENT_FIELDS} } } } }`);
    expect(page.nodes.map((node) => node.attachments.length)).toEqual([...Array(97).fill(0), 1, 1, 1]);
  });
  expect(statements.filter(({ text }) => text.includes('attachments'))).toHaveLength(1);
  expect(statements.filter(({ text }) => /\bcontent\b/.test(text))).toEqual([]);
});

test.each([
  ['K%C3%A4se%20neu.png', 'Käse neu.png'],
  ['..%2F..%5Cup.png', 'up.png'],
  ['50%off.png', '50%off.png'],
  ['100%AB.png', '100%AB.png'],
  ['a b%20c.png', 'a b%20c.png'],
])('a file sent as %s is named %s', async (sent, name) => {
  expect((await upload(user, todo.id, png(), sent)).filename).toBe(name);
});

test('a PDF may begin with blank lines or a byte-order mark, and is kept whole, but not with a page', async () => {
  const after = (start) => Buffer.concat([Buffer.from(start), pdf()]);
  for (const content of [after('\r\n'), after('\ufeff \n')]) {
    expect(await upload(user, todo.id, content, 'a.pdf')).toMatchObject({
      contentType: 'application/pdf',
      size: content.length,
    });
  }
  expect((await postForm(user, uploadForm(todo.id, after('<html>')))).code).toBe('VALIDATION_ERROR');
});
