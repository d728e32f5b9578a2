import { createDAVClient } from 'tsdav';
import { expect, test } from 'vitest';
import { PASSWORD } from '../support/client.ts';
import { Phone, phonesOf, vtodo } from '../support/dav.ts';
import { useServer } from '../support/server.ts';
import { household } from '../support/sharing.ts';

const server = useServer({ RUN_JOBS: 'false' });
// By default it asks for events.
const filters = [
  { 'comp-filter': { _attributes: { name: 'VCALENDAR' }, 'comp-filter': { _attributes: { name: 'VTODO' } } } },
];

async function appOf({ client }) {
  const credentials = { username: client.user.email, password: PASSWORD };
  const dav = await createDAVClient({
    serverUrl: server.url,
    credentials,
    authMethod: 'Basic',
    defaultAccountType: 'caldav',
  });
  return {
    dav,
    list: async (name) => (await dav.fetchCalendars()).find(({ displayName }) => displayName === name),
    tasks: (calendar) => dav.fetchCalendarObjects({ calendar, filters }),
    add: (calendar, uid, ...lines) =>
      dav.createCalendarObject({
        calendar,
        filename: `${uid}.ics`,
        iCalString: vtodo(uid, `SUMMARY:${uid}`, ...lines),
      }),
    edit: (task, from, to) =>
      dav.updateCalendarObject({ calendarObject: { ...task, data: task.data.replace(from, to) } }),
  };
}

test('tsdav finds the inbox, makes a list, and has edits go both ways, but for a conflict', async () => {
  const ann = await Phone.on(server);
  const { dav, list, tasks, add, edit } = await appOf(ann);
  expect(await dav.fetchCalendars()).toMatchObject([{ displayName: 'Inbox', components: ['VTODO'] }]);
  await dav.makeCalendar({ url: `${server.url}${ann.home}shop/`, props: { displayname: 'Shop' } });
  const shop = await list('Shop');
  await add(shop, 'milk');
  await edit((await tasks(shop))[0], 'SUMMARY:milk', 'SUMMARY:Käse & <Brot>');
  const [stale] = await tasks(shop);
  const todo = await ann.edit(await ann.titled('Käse & <Brot>'), { priority: 'HIGH' });
  expect((await edit(stale, 'Brot', 'Ei')).status).toBe(412);

  const { syncToken } = await list('Shop');
  const other = await ann.add({ listId: todo.listId });
  const [fresh] = (await tasks(shop)).filter(({ url }) => url.endsWith('/milk.ics'));
  expect(fresh.data).toContain('SUMMARY:Käse & <Brot>\r\nPRIORITY:1');
  await dav.deleteCalendarObject({ calendarObject: fresh });
  const news = await dav.syncCollection({ url: shop.url, props: { 'd:getetag': {} }, syncLevel: 1, syncToken });
  expect(Object.fromEntries(news.map(({ href, status }) => [href.split('/').at(-1), status === 404]))).toEqual({
    'milk.ics': true,
    [`${other.id}.ics`]: false,
  });
});

test('tsdav has a repeat and a subtask in a shared list, which a viewer can only read', async () => {
  const { owner, editor, viewer, list } = phonesOf(await household(server));
  const [writer, reader] = [await appOf(editor), await appOf(viewer)];
  const shared = await writer.list('A list');
  await writer.add(shared, 'bins', 'DUE;VALUE=DATE:20910101', 'RRULE:FREQ=WEEKLY');
  const [bins] = await writer.tasks(shared);
  await writer.add(shared, 'glass', 'RELATED-TO:bins');
  await writer.edit(bins, 'END:VTODO', 'STATUS:COMPLETED\r\nEND:VTODO');
  expect(await owner.outline(list.id)).toBe('bins✓(glass✓) bins(glass)');

  const seen = await reader.tasks(await reader.list('A list'));
  expect(seen.filter(({ data }) => data.includes('RRULE'))).toMatchObject([
    { data: expect.stringContaining('DUE;VALUE=DATE:20910108') },
  ]);
  expect((await reader.edit(seen[0], 'SUMMARY:', 'SUMMARY:No ')).status).toBe(403);
});
