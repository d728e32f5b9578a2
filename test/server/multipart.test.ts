import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { MultipartBody } from '../../src/server/bodies/multipart-body.ts';
import { UploadTurns } from '../../src/server/bodies/upload-turns.ts';
import { ADD_ATTACHMENT, gif, png, postForm, upload, uploadForm } from '../support/files.ts';
import { useServer } from '../support/server.ts';

const MIB = 1024 * 1024;
const server = useServer();
let user;
let todo;
beforeEach(async () => {
  user = await server.newUser();
  todo = await user.createTodo();
});
const storedNames = async () =>
  (await user.data(`{ todo(id: "${todo.id}") { attachments { filename } } }`)).todo.attachments.map(
    (file) => file.filename,
  );

/** Sends the first `sent` bytes of an upload, and leaves the request open. */
async function beginUpload(client, content, sent, { declared = true } = {}) {
  const encoded = new Response(uploadForm(todo.id, content));
  const headers = { ...client.headers, 'content-type': encoded.headers.get('content-type') };
  const body = Buffer.from(await encoded.arrayBuffer());
  const outgoing = request(`${server.url}/graphql`, {
    method: 'POST',
    headers: declared ? { ...headers, 'content-length': body.length } : headers,
  });
  outgoing.on('error', () => {});
  onTestFinished(() => void outgoing.destroy());
  const reply = once(outgoing, 'response').then(
    async ([response]) => [response.statusCode, (await json(response)).errors?.[0].extensions.code],
    () => 'cut off',
  );
  await new Promise((resolve) => outgoing.write(body.subarray(0, sent), resolve));
  return { outgoing, reply };
}

test('a file of exactly 10 MiB is taken, and one byte more is not', async () => {
  const content = png(10 * MIB);
  const { url } = await upload(user, todo.id, content, 'fits.png');
  expect(Buffer.from(await (await fetch(url)).arrayBuffer()).equals(content)).toBe(true);
  const refusal = await postForm(user, uploadForm(todo.id, png(10 * MIB + 1)));
  expect(refusal).toMatchObject({ status: 413, code: 'LIMIT_EXCEEDED', message: expect.stringContaining('10 MiB') });
  expect(await storedNames()).toEqual(['fits.png']);
});

test('an oversized upload is refused before it has been sent', async () => {
  expect(await (await beginUpload(user, png(20 * MIB), 2000)).reply).toEqual([413, 'LIMIT_EXCEEDED']);
  const streamed = await beginUpload(user, png(20 * MIB), 11 * MIB, { declared: false });
  expect(await streamed.reply).toEqual([413, 'LIMIT_EXCEEDED']);
});

test('a caller who may not upload is refused before the file has been sent', async () => {
  const { createApiToken } = await user.data(
    'mutation { createApiToken(input: {name: "a", access: READ}) { secret } }',
  );
  const callers = [
    [server.anonymous, [401, 'UNAUTHENTICATED']],
    [user.with({ authorization: 'Bearer nonsense' }), [401, 'UNAUTHENTICATED']],
    [user.with({ authorization: `Bearer ${createApiToken.secret}` }), [200, 'FORBIDDEN']],
    [user.with({ origin: 'https://elsewhere.example' }), [403, 'FORBIDDEN']],
    [await server.newUser(), [200, 'NOT_FOUND']],
  ];
  for (const [caller, refusal] of callers)
    expect(await (await beginUpload(caller, png(MIB), 2000)).reply).toEqual(refusal);
});

test('a refusal also reaches a client that sends the whole file first', async () => {
  const stranger = await server.newUser();
  expect((await postForm(stranger, uploadForm(todo.id, png(9 * MIB)))).code).toBe('NOT_FOUND');
  expect((await postForm(server.anonymous, uploadForm(todo.id, png(9 * MIB)))).code).toBe('UNAUTHENTICATED');
});

test('broken-off uploads leave nothing, and do not hold up the next', async () => {
  const begun = await Promise.all([1, 2, 3, 4, 5].map(() => beginUpload(user, png(100_000), 30_000)));
  // A round trip, so that the server has taken them up.
  await storedNames();
  for (const { outgoing } of begun) outgoing.destroy();
  const short = await beginUpload(user, png(MIB), MIB / 2, { declared: false });
  short.outgoing.end();
  expect(await short.reply).toEqual([400, 'BAD_REQUEST']);
  await upload(user, todo.id, png(), 'whole.png');
  expect(await storedNames()).toEqual(['whole.png']);
  expect((await user.todo(todo.id)).version).toBe(2);
});

test('a user’s uploads are read three at a time, and hold up no other user', async () => {
  const reads = vi.spyOn(MultipartBody.prototype, 'file');
  const turns = vi.spyOn(UploadTurns.prototype, 'take');
  onTestFinished(() => void vi.restoreAllMocks());
  const begun = await Promise.all([1, 2, 3, 4].map(() => beginUpload(user, png(100_000), 30_000)));
  await expect.poll(() => turns.mock.calls).toHaveLength(4);
  const other = await server.newUser();
  await upload(other, (await other.createTodo()).id);
  expect(reads).toHaveBeenCalledTimes(3 + 1);
  for (const { outgoing } of begun) outgoing.destroy();
  await expect.poll(() => reads.mock.calls).toHaveLength(4 + 1);
});

test('one request may carry several files, in any order', async () => {
  const form = new FormData();
  const query = `mutation ($a: File!, $b: File!) {
    a: addAttachment(todoId: "${todo.id}", file: $a) { contentType }
    b: addAttachment(todoId: "${todo.id}", file: $b) { contentType }
  }`;
  form.set('operations', new Blob([JSON.stringify({ query, variables: { a: null, b: null } })]));
  form.set('map', '{"x":["variables.b"],"y":["variables.a"]}');
  form.set('x', new Blob([png(3 * MIB)]), 'b.png');
  form.set('y', new Blob([gif()]), 'a.gif');
  expect((await postForm(user, form)).data).toEqual({
    a: { contentType: 'image/gif' },
    b: { contentType: 'image/png' },
  });
});

test.each([
  ['no operations', (form) => form.delete('operations')],
  ['operations that are not JSON', (form) => form.set('operations', '{')],
  ['operations that are null', (form) => form.set('operations', 'null')],
  ['no map', (form) => form.delete('map')],
  ['a map of the wrong shape', (form) => form.set('map', '{"0":"variables.file"}')],
  ['a map into a prototype', (form) => form.set('map', '{"0":["variables.__proto__.file"]}')],
  ['a map onto the query', (form) => form.set('map', '{"0":["query"]}')],
  ['no file', (form) => form.delete('0')],
])('a request with %s is a BAD_REQUEST', async (_fault, spoil) => {
  const form = uploadForm(todo.id);
  spoil(form);
  expect(await postForm(user, form)).toMatchObject({ status: 400, code: 'BAD_REQUEST' });
  expect(await storedNames()).toEqual([]);
});

test('a missing boundary, or a file given as JSON, is refused with its cause', async () => {
  const variables = { todoId: todo.id, file: { read: 'a' } };
  expect((await user.with({ 'content-type': 'multipart/form-data' }).error(ADD_ATTACHMENT)).message).toContain(
    'boundary',
  );
  expect(await user.error(ADD_ATTACHMENT, variables)).toMatchObject({
    code: 'VALIDATION_ERROR',
    issues: [{ path: ['file'] }],
  });
});
