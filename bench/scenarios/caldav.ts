import assert from 'node:assert/strict';
import { median, ms, printTable, progress, ratio, whole } from '../report.ts';
import type { Rig } from '../rig.ts';
import { seedTodos, seedUsers, type User } from '../seed.ts';

const [SMALL, LARGE] = [100, 10_000];
const [LISTINGS, SYNCS] = [5, 500];
const XMLNS = 'xmlns="DAV:" xmlns:c="urn:ietf:params:xml:ns:caldav"';
const PROPFIND = `<propfind ${XMLNS}><prop><getetag/></prop></propfind>`;
const QUERY = `<c:calendar-query ${XMLNS}><prop><getetag/><c:calendar-data/></prop></c:calendar-query>`;
const syncFrom = (token: string): string =>
  `<sync-collection ${XMLNS}><sync-token>${token}</sync-token><prop><getetag/></prop></sync-collection>`;
const all = (text: string, name: string): string[] =>
  [...text.matchAll(new RegExp(`<\\w+:${name}>([^<]*)`, 'g'))].map(([, content = '']) => content);

export async function caldav(rig: Rig): Promise<void> {
  const [small, large, phone] = (await seedUsers(rig)) as [User, User, User];
  await seedTodos(rig, [small, large], [SMALL, LARGE]);
  // With the default rate limit, which a first sync must not meet.
  const server = await rig.startTodoQL({ RATE_LIMIT_PER_MINUTE: '1200' }, 'caldav');
  const send = async ({ id, basic }: User, method: string, body?: string, name = '') => {
    const start = performance.now();
    const url = new URL(`/dav/calendars/${id}/inbox/${name}`, server.url);
    const response = await fetch(url, { method, body, headers: { authorization: basic, depth: '1' } });
    const text = await response.text();
    assert.ok(response.ok, text);
    return { text, time: performance.now() - start };
  };

  progress(`Putting ${whole(LARGE)} todos`);
  const texts = all((await send(large, 'REPORT', QUERY)).text, 'calendar-data');
  let putting = 0;
  for (const [index, text] of texts.entries())
    putting += (await send(phone, 'PUT', text.replaceAll('&#13;', '\r').replace('UID:', 'UID:phone-'), `${index}.ics`))
      .time;
  await rig.sql('analyze');

  const listing = async (user: User, method: string, body: string): Promise<string> => {
    const times: number[] = [];
    for (let round = 0; round < LISTINGS; round++) {
      const { text, time } = await send(user, method, body);
      assert.equal(all(text, 'getetag').length, LARGE);
      times.push(time);
    }
    return `${whole(median(times))} / ${whole(Math.max(...times))}`;
  };
  const rows: string[][] = [];
  for (const [name, method, body] of [
    ['PROPFIND, ETags', 'PROPFIND', PROPFIND],
    ['sync-collection, ETags', 'REPORT', syncFrom('')],
    ['calendar-query, texts', 'REPORT', QUERY],
  ] as const)
    rows.push([name, await listing(large, method, body), await listing(phone, method, body)]);
  printTable(`Listing ${whole(LARGE)} todos, median / slowest ms`, ['', 'made by the API', 'put by a client'], rows);

  const idle = new Map<User, { body: string; times: number[] }>();
  for (const user of [small, large])
    idle.set(user, {
      body: syncFrom(all((await send(user, 'REPORT', syncFrom(''))).text, 'sync-token')[0] ?? ''),
      times: [],
    });
  for (let round = 0; round < SYNCS; round++)
    for (const [user, { body, times }] of idle) {
      const { text, time } = await send(user, 'REPORT', body);
      assert.equal(all(text, 'href').length, 0);
      times.push(time);
    }
  const [few = 0, many = 0] = [...idle.values()].map(({ times }) => median(times));
  printTable(
    'A sync with nothing new, and a PUT',
    [`${SMALL} todos, ms`, `${whole(LARGE)}, ms`, 'ratio', 'a PUT, ms'],
    [[ms(few), ms(many), ratio(many, few), ms(putting / LARGE)]],
  );
}
