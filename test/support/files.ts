import { randomBytes } from 'node:crypto';
import { crc32, deflateSync } from 'node:zlib';

export const ATTACHMENT_FIELDS = 'id filename contentType size url createdAt';
export const ADD_ATTACHMENT = `mutation ($todoId: ID!, $file: File!) {
  addAttachment(todoId: $todoId, file: $file) { ${ATTACHMENT_FIELDS} }
}`;

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const bigEndian = (number) => Buffer.from(number.toString(16).padStart(8, '0'), 'hex');

/** A picture of one red pixel. With `size`, a private chunk of noise brings it to exactly that many bytes. */
export function png(size = undefined) {
  const chunk = (type, data) => bytes(bigEndian(data.length), type, data, bigEndian(crc32(bytes(type, data))));
  const picture = bytes(
    [0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10],
    chunk('IHDR', bytes(bigEndian(1), bigEndian(1), [8, 2, 0, 0, 0])),
    chunk('IDAT', deflateSync(bytes([0, 255, 0, 0]))),
  );
  return bytes(picture, size ? chunk('paDd', randomBytes(size - picture.length - 24)) : [], chunk('IEND', bytes()));
}

/** One red pixel. */
export function gif() {
  const screen = [1, 0, 1, 0, 0x80, 0, 0, 255, 0, 0, 0, 0, 0];
  return bytes('GIF89a', screen, ',', [0, 0, 0, 0, 1, 0, 1, 0, 0], [2, 2, 0x44, 1, 0], ';');
}

/** One grey pixel: each Huffman table has the single code 0, for "no difference" and for "end of block". */
export function jpeg() {
  const segment = (marker, data) => bytes([0xff, marker, 0, data.length + 2], data);
  const table = (id) => segment(0xc4, [id, 1, ...Array(16).fill(0)]);
  return bytes(
    [0xff, 0xd8],
    segment(0xdb, [0, ...Array(64).fill(1)]),
    segment(0xc0, [8, 0, 1, 0, 1, 1, 1, 0x11, 0]),
    table(0x00),
    table(0x10),
    segment(0xda, [1, 1, 0, 0, 63, 0]),
    [0x3f, 0xff, 0xd9],
  );
}

/** One clear pixel, lossless: each of the five prefix codes has the single symbol 0. */
export function webp() {
  const picture = [0x2f, 0, 0, 0, 0x10, 0x88, 0x88, 0x08];
  return bytes('RIFF', [picture.length + 12, 0, 0, 0], 'WEBPVP8L', [picture.length, 0, 0, 0], picture);
}

/** One blank page. */
export function pdf() {
  const objects = [
    '/Catalog /Pages 2 0 R',
    '/Pages /Kids [3 0 R] /Count 1',
    '/Page /Parent 2 0 R /MediaBox [0 0 72 72]',
  ];
  let [text, index] = ['%PDF-1.4\n', 'xref\n0 4\n0000000000 65535 f \n'];
  for (const [number, object] of objects.entries()) {
    index += `${String(text.length).padStart(10, '0')} 00000 n \n`;
    text += `${number + 1} 0 obj\n<< /Type ${object} >>\nendobj\n`;
  }
  return bytes(`${text}${index}trailer\n<< /Size 4 /Root 1 0 R >>\nstartxref\n${text.length}\n%%EOF\n`);
}

export function uploadForm(todoId, content = png(), name = 'pixel.png', type = 'application/octet-stream') {
  const form = new FormData();
  form.set('operations', JSON.stringify({ query: ADD_ATTACHMENT, variables: { todoId, file: null } }));
  form.set('map', '{"0":["variables.file"]}');
  form.set('0', new Blob([content], { type }), name);
  return form;
}

/** Returns the reply's data, and its first error's code (or OK) and message. */
export async function postForm(client, form) {
  const response = await fetch(`${client.url}/graphql`, { method: 'POST', headers: client.headers, body: form });
  const { data, errors } = await response.json();
  return { status: response.status, data, code: errors?.[0].extensions.code ?? 'OK', message: errors?.[0].message };
}

export async function upload(client, todoId, ...file) {
  const { data, message } = await postForm(client, uploadForm(todoId, ...file));
  if (!data) throw new Error(`The upload failed: ${message}`);
  return data.addAttachment;
}

/** Uploads `size` bytes that do not compress, and returns them. */
export async function attach(client, todoId, size) {
  const content = png(size);
  await upload(client, todoId, content, 'résumé.png');
  return content;
}

/** The bytes of the todo's first attachment, by its url. */
export async function download(client, id) {
  const { todo } = await client.data('query ($id: ID!) { todo(id: $id) { attachments { url } } }', { id });
  return Buffer.from(await (await fetch(todo.attachments[0].url)).arrayBuffer());
}
