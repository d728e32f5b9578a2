import { once } from 'node:events';
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';

// Not fetch, which follows redirects, undoes gzip and will not send a Host of our choice.
export async function send({ url }, path, headers = {}, { method = undefined, body = undefined } = {}) {
  const [response] = await once(
    request(url + path, { method: method ?? (body ? 'POST' : 'GET'), headers }).end(body),
    'response',
  );
  return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
}
