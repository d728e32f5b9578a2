import { DOMParser } from '@xmldom/xmldom';
import { expect } from 'vitest';
import { basic } from './client.ts';
import { Planner } from './planner.ts';

const XMLNS =
  'xmlns:D="DAV:" xmlns:C="urn:ietf:params:xml:ns:caldav" xmlns:S="http://calendarserver.org/ns/" xmlns:A="http://apple.com/ns/ical/"';

/** A document, in which the prefixes D, C, S and A are known. */
export const xml = (root, content = '') => `<?xml version="1.0"?><${root} ${XMLNS}>${content}</${root}>`;
export const props = (...names) => `<D:prop>${names.map((name) => `<${name}/>`).join('')}</D:prop>`;
export const setting = (content) => `<D:set><D:prop>${content}</D:prop></D:set>`;

/** A calendar with one VTODO, and the lines of any more that `lines` begin. */
export const vtodo = (uid, ...lines) =>
  `${['BEGIN:VCALENDAR', 'VERSION:2.0', 'PRODID:-//Test//EN', 'BEGIN:VTODO', `UID:${uid}`, ...lines, 'END:VTODO', 'END:VCALENDAR'].join('\r\n')}\r\n`;

const within = (node, name = '*') =>
  [...node.childNodes].filter((each) => each.localName && [each.localName, '*'].includes(name));
const statusIn = (node) => Number(within(node, 'status')[0]?.textContent.split(' ')[1]) || undefined;
const namesUnder = (node) =>
  within(node).flatMap((each) =>
    within(each).length > 0 ? namesUnder(each) : each.getAttribute('name') || each.localName,
  );

/** Each row's properties by local name: a text, or the names of the innermost elements. `statuses` has each one's status. */
function rowsOf(root) {
  return within(root, 'response').map((row) => {
    const found = { href: within(row, 'href')[0].textContent, status: statusIn(row), statuses: {} };
    for (const propstat of within(row, 'propstat'))
      for (const each of within(within(propstat, 'prop')[0])) {
        found.statuses[each.localName] = statusIn(propstat);
        if (statusIn(propstat) === 200) found[each.localName] = each.textContent || namesUnder(each);
      }
    return found;
  });
}

/** A user with a CalDAV client beside the API. */
export class Phone extends Planner {
  constructor(client, password = undefined) {
    super(client);
    this.headers = basic(client.user.email, password);
    this.home = `/dav/calendars/${client.user.id}/`;
    this.inbox = `${this.home}inbox/`;
  }

  static async on(server) {
    return new Phone(await server.newUser());
  }

  /** The same user, with an API token in the password's place. */
  async withToken(access) {
    const query = `mutation { createApiToken(input: { name: "Phone", access: ${access} }) { secret apiToken { id } } }`;
    const { secret, apiToken } = (await this.client.data(query)).createApiToken;
    return Object.assign(new Phone(this.client, secret), { tokenId: apiToken.id, secret });
  }

  pathOf = ({ id }) => `${this.home}${id}/`;

  async send(method, path, body = undefined, headers = {}) {
    const init = { method, body, headers: { ...this.headers, ...headers }, redirect: 'manual' };
    const response = await fetch(this.client.url + path, init);
    const reply = {
      status: response.status,
      headers: response.headers,
      etag: response.headers.get('etag'),
      text: await response.text(),
    };
    if (!response.headers.get('content-type')?.includes('xml') || method === 'HEAD') return reply;
    const onError = (level, message) => expect(level, message).toBe('warning');
    const root = new DOMParser({ onError }).parseFromString(reply.text, 'text/xml').documentElement;
    const [token, message] = ['sync-token', 'message'].map((name) => within(root, name)[0]?.textContent);
    return {
      ...reply,
      rows: rowsOf(root),
      token,
      message,
      condition: root.localName === 'error' && within(root)[0].localName,
    };
  }

  get = (path, headers = {}) => this.send('GET', path, undefined, headers);
  delete = (path, headers = {}) => this.send('DELETE', path, undefined, headers);
  put = (path, text, headers = {}) => this.send('PUT', path, text, { 'content-type': 'text/calendar', ...headers });

  /** Puts a VTODO whose title, UID and name are one, and which must be accepted. */
  async save(collection, uid, ...lines) {
    const reply = await this.put(`${collection}${uid}.ics`, vtodo(uid, `SUMMARY:${uid}`, ...lines));
    expect([201, 204], reply.text).toContain(reply.status);
    return reply;
  }

  async rows(method, path, body, depth = 1) {
    const reply = await this.send(method, path, body, { depth: `${depth}` });
    expect(reply.status, reply.text).toBe(207);
    return reply.rows;
  }

  find = (path, depth, ...names) => this.rows('PROPFIND', path, xml('D:propfind', props(...names)), depth);

  /** By the last step of each path. */
  async etags(collection) {
    const rows = (await this.find(collection, 1, 'D:getetag')).slice(1);
    return Object.fromEntries(rows.map(({ href, getetag }) => [href.slice(collection.length), getetag]));
  }

  trySync = (collection, token = '') =>
    this.send(
      'REPORT',
      collection,
      xml(
        'D:sync-collection',
        `<D:sync-token>${token}</D:sync-token><D:sync-level>1</D:sync-level>${props('D:getetag')}`,
      ),
    );

  /** Each call of what it returns syncs, checks the client's copy against a listing, and gives the news: `a.ics -b.ics`. */
  async follow(collection) {
    const copy = {};
    let token = '';
    const sync = async () => {
      const reply = await this.trySync(collection, token);
      expect(reply.status, reply.text).toBe(207);
      token = reply.token;
      const news = reply.rows.map(({ href, status, getetag }) => {
        const name = href.slice(collection.length);
        if (status === 404) delete copy[name];
        else copy[name] = getetag;
        return status === 404 ? `-${name}` : name;
      });
      expect(copy).toEqual(await this.etags(collection));
      return news.sort().join(' ');
    };
    await sync();
    return sync;
  }

  /** The one live todo with this title. */
  async titled(title) {
    const found = (await this.all()).filter((todo) => todo.title === title);
    expect(found).toHaveLength(1);
    return found[0];
  }
}

/** A list with one member in each role. */
export function phonesOf({ owner, editor, viewer, listId }) {
  const [ann, bob, eve] = [owner, editor, viewer].map(({ client }) => new Phone(client));
  return { owner: ann, editor: bob, viewer: eve, list: { id: listId } };
}
