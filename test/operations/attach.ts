import { randomBytes } from 'node:crypto';

/** Uploads a PDF of `size` bytes that do not compress, and returns them. */
export async function attach(client, todoId, size) {
  const bytes = Buffer.concat([Buffer.from('%PDF-1.7\n'), randomBytes(size)], size);
  const query = 'mutation ($todoId: ID!, $file: File!) { addAttachment(todoId: $todoId, file: $file) { id } }';
  const form = new FormData();
  form.set('operations', JSON.stringify({ query, variables: { todoId, file: null } }));
  form.set('map', JSON.stringify({ 0: ['variables.file'] }));
  form.set('0', new File([bytes], 'résumé.pdf'));
  const reply = await (
    await fetch(`${client.url}/graphql`, { method: 'POST', headers: client.headers, body: form })
  ).text();
  if (!reply.startsWith('{"data":{')) throw new Error(`The upload failed: ${reply}`);
  return bytes;
}

/** The bytes of the todo's first attachment, by its url. */
export async function download(client, id) {
  const { todo } = await client.data('query ($id: ID!) { todo(id: $id) { attachments { url } } }', { id });
  return Buffer.from(await (await fetch(todo.attachments[0].url)).arrayBuffer());
}
