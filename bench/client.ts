import { type IncomingMessage, request } from 'node:http';
import { text } from 'node:stream/consumers';

const TIMEOUT_MS = 20_000;

/** On node:http, which adds less to a measured time than fetch does. */
export function post(
  url: string,
  headers: Record<string, string>,
  body: object,
  signal = AbortSignal.timeout(TIMEOUT_MS),
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    request(url, { method: 'POST', headers: { 'content-type': 'application/json', ...headers }, signal }, resolve)
      .on('error', reject)
      .end(JSON.stringify(body));
  });
}

/** An operation's data. Any error throws. */
export async function askAll<Data>(
  url: string,
  authorization: string,
  query: string,
  variables = {},
  signal?: AbortSignal,
): Promise<Data> {
  const response = await post(url, authorization ? { authorization } : {}, { query, variables }, signal);
  const body = await text(response);
  const { data, errors } = response.statusCode === 200 ? JSON.parse(body) : { data: null, errors: true };
  if (errors || !data) throw new Error(`${query}\ngot ${response.statusCode} ${body.slice(0, 1000)}`);
  return data;
}

/** The value of an operation's only root field. */
export async function ask<Value>(...request: Parameters<typeof askAll>): Promise<Value> {
  return Object.values(await askAll<object>(...request))[0];
}
