import { type IncomingMessage, request } from 'node:http';
import { ask } from '../client.ts';
import type { Rig } from '../rig.ts';
import type { User } from '../seed.ts';

const TIMEOUT_MS = 150_000;

/** One way to load a server from one account. */
export interface Input {
  readonly name: string;
  /** Stores what the input needs, unmeasured, and returns what sends it. That gives the outcome of each request. */
  prepare(sender: Sender): Promise<() => Promise<string[]>>;
}

export const times = <Item>(length: number, make: (index: number) => Item): Item[] =>
  Array.from({ length }, (_, index) => make(index));

export const aliases = (count: number, field: string): string => times(count, (n) => `a${n}: ${field}`).join(' ');

/** So many copies of one query at once, on what `store` has stored. */
export function burst(
  name: string,
  count: number,
  query: string,
  store: (sender: Sender) => Promise<object | undefined>,
): Input {
  return {
    name: `${count} × ${name}`,
    async prepare(sender) {
      const variables = await store(sender);
      return () => Promise.all(times(count, () => sender.graphql(query, variables)));
    },
  };
}

/** An input that needs nothing stored. */
export function plainInput(name: string, send: (sender: Sender) => Promise<string>[]): Input {
  return { name, prepare: async (sender) => () => Promise.all(send(sender)) };
}

/** The account that sends an input. An outcome is `OK`, an error's code, an HTTP status or `dropped`. */
export class Sender {
  readonly rig: Rig;
  readonly url: string;
  readonly user: User;
  /** Another account, for an input that needs a second member of a list. It is not the quiet user. */
  readonly housemate: User;

  constructor(rig: Rig, url: string, user: User, housemate: User) {
    this.rig = rig;
    this.url = url;
    this.user = user;
    this.housemate = housemate;
  }

  /** For preparing. Any error throws. */
  ask<Value>(query: string, variables = {}): Promise<Value> {
    return ask(this.url, this.user.bearer, query, variables);
  }

  graphql(query: string, variables = {}): Promise<string> {
    return this.post(Buffer.from(JSON.stringify({ query, variables })));
  }

  post(body: Buffer, headers = {}): Promise<string> {
    return outcomeOf(this.open('POST', '/graphql', { 'content-type': 'application/json', ...headers }, body));
  }

  async upload(query: string, file: Uint8Array | string, filename: string): Promise<string> {
    const form = new FormData();
    form.set('operations', JSON.stringify({ query, variables: { file: null } }));
    form.set('map', '{"0":["variables.file"]}');
    form.set('0', new Blob([file as string]), filename);
    const encoded = new Response(form);
    return this.post(Buffer.from(await encoded.arrayBuffer()), { 'content-type': encoded.headers.get('content-type') });
  }

  /** `path` begins at the user's CalDAV home. */
  dav(method: string, path: string, body = '', headers = {}): Promise<string> {
    const all = { authorization: this.user.basic, depth: '1', ...headers };
    return outcomeOf(this.open(method, `/dav/calendars/${this.user.id}/${path}`, all, Buffer.from(body)));
  }

  get(url: string): Promise<string> {
    return outcomeOf(this.open('GET', url, {}));
  }

  send(method: string, path: string, headers: object, body: Buffer): Promise<string> {
    return outcomeOf(this.open(method, path, headers, body));
  }

  /** Resolves with the reply's head, and leaves its body unread. */
  open(method: string, path: string, headers: object, body?: Buffer, ms = TIMEOUT_MS): Promise<IncomingMessage> {
    const options = {
      method,
      headers: { authorization: this.user.bearer, ...(body && { 'content-length': body.length }), ...headers },
      signal: AbortSignal.timeout(ms),
      agent: false,
    };
    return new Promise((resolve, reject) =>
      request(new URL(path, this.url), options, resolve).on('error', reject).end(body),
    );
  }
}

/** Keeps only the start of a reply, where its errors are. */
async function outcomeOf(opening: Promise<IncomingMessage>): Promise<string> {
  try {
    const response = await opening;
    let start = '';
    for await (const chunk of response) if (start.length < 2000) start += chunk.subarray(0, 2000);
    const code = start.startsWith('{"errors"') ? /"code":"(\w+)"/.exec(start)?.[1] : undefined;
    return code ?? (Number(response.statusCode) < 300 ? 'OK' : String(response.statusCode));
  } catch {
    return 'dropped';
  }
}
