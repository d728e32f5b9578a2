import ICAL from 'ical.js';
import { expect, test } from 'vitest';
import { updateUser } from '../../support/account-mail.ts';
import { CREATE_FEED, newFeed } from '../../support/automation.ts';
import { addRepeats, SHOWN_DAYS } from '../../support/calendar-cases.ts';
import { Phone } from '../../support/dav.ts';
import { Planner } from '../../support/planner.ts';
import { serverOn, useServer } from '../../support/server.ts';
import { household, idOf, removal } from '../../support/sharing.ts';

const server = useServer({ RUN_JOBS: 'false' });

async function read({ url }) {
  const calendar = new ICAL.Component(ICAL.parse(await (await fetch(url)).text()));
  const events = calendar.getAllSubcomponents('vevent').map((each) => new ICAL.Event(each));
  return { calendar, events, titles: events.map(({ summary }) => summary) };
}

function startsOf(event) {
  const starts = [];
  for (const days = event.iterator(); starts.length < SHOWN_DAYS && days.next()?.year < 2100; )
    starts.push(days.last.clone());
  return starts;
}

test('a feed has one event for each open, dated todo, on its day or at its time', async () => {
  const ann = await Planner.on(server);
  await ann.setZone('Asia/Tokyo');
  const due = { dueDate: '2091-07-31' };
  const [day] = await ann.addMany([
    { title: 'day', ...due, startDate: '2091-07-01' },
    { title: 'floating', ...due, dueTime: '09:30' },
    { title: 'utc', ...due, dueTime: '10:30', timeZone: 'UTC' },
    { title: 'zoned', ...due, dueTime: '11:30', timeZone: 'America/New_York', status: 'IN_PROGRESS' },
    { title: 'overdue', dueDate: '2001-01-01' },
    { title: 'no date' },
    { title: 'completed', ...due, status: 'COMPLETED' },
  ]);
  await ann.trash(await ann.add({ title: 'trashed', ...due }));
  const { calendar, events, titles } = await read(await newFeed(ann.client));
  expect(titles.toSorted()).toEqual(['day', 'floating', 'overdue', 'utc', 'zoned']);
  const of = (title) => events[titles.indexOf(title)];
  expect([of('day').uid, `${of('day').startDate}`, `${of('day').endDate}`]).toEqual([
    day.id,
    '2091-07-31',
    '2091-08-01',
  ]);
  expect([`${of('floating').startDate}`, of('floating').startDate.zone.tzid]).toEqual([
    '2091-07-31T09:30:00',
    'floating',
  ]);
  expect(['utc', 'zoned'].map((title) => of(title).startDate.toJSDate().toISOString())).toEqual([
    '2091-07-31T10:30:00.000Z',
    '2091-07-31T15:30:00.000Z',
  ]);
  expect(calendar.getFirstPropertyValue('x-wr-timezone')).toBe('Asia/Tokyo');
});

test('repeats fall on the days that the API gives, and keep their time over a change of the clocks', async () => {
  const ann = await Phone.on(server);
  await ann.save(
    `${ann.home}inbox/`,
    'excluded',
    'DTSTART;VALUE=DATE:20910101',
    'DUE;VALUE=DATE:20910101',
    'RRULE:FREQ=DAILY;COUNT=5',
    'EXDATE;VALUE=DATE:20910103',
  );
  await ann.save(
    `${ann.home}inbox/`,
    'with a lead',
    'DTSTART;VALUE=DATE:20910101',
    'DUE;VALUE=DATE:20910103',
    'RRULE:FREQ=WEEKLY;BYDAY=MO',
  );
  const expected = await addRepeats(ann);
  const { events, titles } = await read(await newFeed(ann.client));
  expect(titles).toHaveLength(16);
  expect(
    Object.fromEntries(events.map((event) => [event.summary, startsOf(event).map((start) => `${start}`.slice(0, 10))])),
  ).toEqual(expected);
  const hours = startsOf(events[titles.indexOf('until a day, in a zone')]).map((start) =>
    start.toJSDate().getUTCHours(),
  );
  expect(hours).toEqual([8, 8, 8, 7, 7, 7]);
  const listed = events.filter(({ component }) => !component.hasProperty('rrule')).map(({ summary }) => summary);
  expect(listed.sort()).toEqual([
    'brought forward',
    'from completion',
    'off its rule',
    'postponed',
    'the 30th',
    'with a lead',
  ]);
});

test('users’ text stays text', async () => {
  const ann = await Planner.on(server);
  const [title, description] = [
    `a;b,c\\n "🥕" ${'é'.repeat(150)}`,
    'one\nEND:VEVENT\nBEGIN:VEVENT\nSUMMARY:injected\n <b>',
  ];
  await ann.add({ title, description: description.replaceAll('\n', '\r\n'), dueDate: '2091-01-01' });
  const { calendar, events } = await read(await newFeed(ann.client, null, 'Ours\r\nX-EVIL:1'));
  expect(events.map((event) => [event.summary, event.description])).toEqual([[title, description]]);
  expect(calendar.hasProperty('x-evil')).toBe(false);
});

test('a feed shows what its user can see at the request, and never widens when its list goes', async () => {
  const { owner, viewer, listId } = await household(server);
  await owner.add({ title: 'shared', listId, dueDate: '2091-01-01' });
  await viewer.add({ title: 'own', dueDate: '2091-01-02' });
  await owner.add({ title: 'private', dueDate: '2091-01-03' });
  const feeds = [
    await newFeed(viewer.client),
    await newFeed(viewer.client, listId),
    await newFeed(owner.client, listId),
  ];
  const titles = () => Promise.all(feeds.map(async (feed) => (await read(feed)).titles));
  expect(await titles()).toEqual([['shared', 'own'], ['shared'], ['shared']]);
  await owner.client.data(removal(listId, viewer));
  expect(await titles()).toEqual([['own'], [], ['shared']]);
  await owner.call('deleteList', { id: listId });
  expect(await titles()).toEqual([['own'], [], []]);
  expect(await viewer.client.code(CREATE_FEED, { name: 'a', listId })).toBe('NOT_FOUND');
});

test('its ETag holds until something changes', async () => {
  const { owner, viewer, listId } = await household(server);
  const { url } = await newFeed(viewer.client);
  const { headers } = await fetch(url, { method: 'HEAD' });
  expect(headers.get('content-type')).toBe('text/calendar; charset=utf-8');
  const status = async () => (await fetch(url, { headers: { 'if-none-match': headers.get('etag') } })).status;
  expect(await status()).toBe(304);
  await owner.add({ listId, dueDate: '2091-01-01' });
  expect(await status()).toBe(200);
});

test('a link stops with its user or its feed, is limited, and is never logged or stored', async () => {
  const ann = await server.newUser();
  const { url, id } = await newFeed(ann);
  const status = async (link = url, method = 'GET') => (await fetch(link, { method })).status;
  expect([await status(), await status(`${url}0`), await status(url.split('?')[0]), await status(url, 'PUT')]).toEqual([
    200, 404, 404, 405,
  ]);
  const limited = url.replace(server.url, (await serverOn(server.database, { RATE_LIMIT_PER_MINUTE: '1' })).url);
  expect([await status(limited), await status(limited)]).toEqual([200, 429]);
  await updateUser(server, ann.user, 'disabled: true');
  expect(await status()).toBe(404);
  await updateUser(server, ann.user, 'disabled: false');
  expect(await status()).toBe(200);
  expect(JSON.stringify([server.logs, await server.database.sql('select * from calendar_feeds')])).not.toContain(
    url.slice(-32),
  );

  const again = await server.anonymous.logIn(ann.user.email);
  for (let count = 1; count < 10; count++) await newFeed(again);
  expect(await again.code(CREATE_FEED, { name: 'a' })).toBe('LIMIT_EXCEEDED');
  await again.data(`mutation { deleteCalendarFeed(id: "${id}") { id } }`);
  expect(await status()).toBe(404);
});

test('of more than 5,000 todos, those that are longest overdue are left out', async () => {
  const ann = await Planner.on(server);
  await server.database.sql(
    `insert into todos (id, owner_id, created_seq, change_seq, created_at, updated_at, version, priority, status, title, tags, search_text, due_date)
     select gen_random_uuid(), $1, -n, -n, now(), now(), 1, 0, 'PENDING', n, '{}', '', date '2020-01-01' - n from generate_series(1, 5001) as n`,
    [idOf(ann)],
  );
  await ann.add({ title: 'coming', dueDate: '2091-01-01' });
  const { titles } = await read(await newFeed(ann.client));
  expect([titles.length, titles[0], titles.at(-1)]).toEqual([5000, 'coming', '4999']);
});

test('the listed days of a repeat have their zone defined, in all their years', async () => {
  const ann = await Planner.on(server);
  const due = { dueDate: '2091-07-02', dueTime: '09:00' };
  const moved = await ann.add({ title: 'moved', ...due, timeZone: 'Asia/Tokyo', recurrence: { rule: 'FREQ=WEEKLY' } });
  await ann.edit(moved, { dueDate: '2091-07-04', dueTime: '10:00', timeZone: 'UTC' });
  // Only a CalDAV app can give one occurrence another zone than its series has.
  await server.database.sql(
    `update todos set recurrence = jsonb_set(recurrence, '{postponed,time}', $2) where id = $1`,
    [moved.id, JSON.stringify({ dueTime: '09:00:00', timeZone: 'Asia/Tokyo' })],
  );
  const rare = await ann.add({ title: 'rare', ...due, timeZone: 'Europe/Berlin', recurrence: { rule: 'FREQ=YEARLY' } });
  await ann.edit(rare, { dueDate: '2091-07-04' });
  const { events, titles } = await read(await newFeed(ann.client));
  const listedOf = (title) =>
    events[titles.indexOf(title)].component
      .getAllProperties('rdate')
      .map((each) => each.getFirstValue().toJSDate().toISOString());
  expect(listedOf('moved').slice(0, 2)).toEqual(['2091-07-04T10:00:00.000Z', '2091-07-09T00:00:00.000Z']);
  expect(new Set(listedOf('rare').map((at) => at.slice(11, 16)))).toEqual(new Set(['07:00']));
});
