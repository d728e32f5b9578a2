import { expect, test } from 'vitest';
import { Phone } from '../support/dav.ts';
import { useServer } from '../support/server.ts';
import { startThunderbird } from './thunderbird.ts';

const server = useServer({ RUN_JOBS: 'false' });

// These call what Thunderbird's calendar wizard and task list call.
const PRELUDE = `
  const { cal } = ChromeUtils.importESModule('resource:///modules/calendar/calUtils.sys.mjs');
  const { CalTodo } = ChromeUtils.importESModule('resource:///modules/CalTodo.sys.mjs');
  const calendar = cal.manager.getCalendars().find(({ name, type }) => name === 'Work' && type === 'caldav');
  const tasks = () => calendar.getItemsAsArray(Ci.calICalendar.ITEM_FILTER_TYPE_TODO | Ci.calICalendar.ITEM_FILTER_COMPLETED_ALL, 0, null, null);
  const open = async (title) => (await tasks()).find((task) => task.title === title && !task.isCompleted);
  const berlin = (time) => {
    const date = cal.createDateTime(time);
    date.timezone = cal.dtz.defaultTimezone;
    return date;
  };
  const occurrence = async (title, time) => (await open(title)).recurrenceInfo.getOccurrenceFor(berlin(time));
  const edit = async (task, change) => {
    const changed = task.clone();
    change(changed);
    await calendar.modifyItem(changed, task);
  };
  const tick = (task) => edit(task, (changed) => (changed.isCompleted = true));
`;
const DISCOVER = `
  const [email, secret, url] = arguments;
  const found = await cal.provider.detection.detect(email, secret, url, true, [], {});
  const [, calendars] = [...found].find(([{ type }]) => type === 'caldav');
  for (const each of calendars) cal.manager.registerCalendar(each);
  return calendars.map(({ name }) => name);
`;

// 1 January 2091 is a Monday.
test('Thunderbird finds the lists, has edits go both ways, and ticks, moves and skips repeats', async () => {
  const ann = await Phone.on(server);
  const list = await ann.list('Work');
  const fromApi = await ann.add({ title: 'From the API', listId: list.id });
  const run = await startThunderbird(server);
  const inThunderbird = (body, ...args) => run(PRELUDE + body, ...args);
  const openDays = async (title) =>
    (await ann.all({ status: ['PENDING'] })).flatMap((todo) => (todo.title === title ? todo.dueDate.slice(8) : []));
  const add = async (title, start, rule, due = start) => {
    const lines = [`DTSTART;TZID=Europe/Berlin:209101${start}T090000`, `DUE;TZID=Europe/Berlin:209101${due}T090000`];
    const text = ['BEGIN:VTODO', `SUMMARY:${title}`, ...lines, `RRULE:${rule}`, 'END:VTODO'].join('\r\n');
    await inThunderbird('await calendar.addItem(new CalTodo(arguments[0]));', text);
    expect(await openDays(title)).toEqual([due]);
  };
  const tickOn = (title, day) => inThunderbird(`await tick(await occurrence('${title}', '209101${day}T090000'));`);
  /** Syncs until Thunderbird has the todos that the server has. */
  const sync = async () => {
    const expected = (await ann.all()).map(({ title, status }) => `${title} ${status === 'COMPLETED'}`).sort();
    const seen = `calendar.refresh(); return (await tasks()).map((task) => task.title + ' ' + task.isCompleted).sort();`;
    await expect.poll(() => inThunderbird(seen), { interval: 300 }).toEqual(expected);
  };

  const { secret } = await ann.withToken('WRITE');
  expect(await inThunderbird(DISCOVER, ann.client.user.email, secret, server.url)).toEqual(
    expect.arrayContaining(['Work', 'Inbox']),
  );
  await sync();
  await inThunderbird(
    `await edit(await open('From the API'), (task) => Object.assign(task, { title: 'Zoë 🥕', priority: 1 }));`,
  );
  expect(await ann.all()).toMatchObject([{ id: fromApi.id, title: 'Zoë 🥕', priority: 'HIGH' }]);
  await ann.complete(fromApi);
  await sync();

  await add('Moved', '06', 'FREQ=WEEKLY');
  await inThunderbird(
    `await edit(await open('Moved'), (task) => { task.dueDate = berlin('20910108T090000'); task.entryDate = berlin('20910108T090000'); });`,
  );
  await tickOn('Moved', '08');
  expect(await openDays('Moved')).toEqual(['15']);

  await add('Gap', '01', 'FREQ=WEEKLY;BYDAY=MO', '03');
  await tickOn('Gap', '01');
  expect(await openDays('Gap')).toEqual(['10']);

  const schedule = { dueDate: '2091-01-08', dueTime: '09:00', timeZone: 'Europe/Berlin' };
  const recurrence = { rule: 'FREQ=WEEKLY;BYDAY=MO' };
  await ann.add({ title: 'Started', listId: list.id, startDate: '2091-01-06', ...schedule, recurrence });
  await sync();
  await inThunderbird(`await tick(await occurrence('Started', '20910113T000000'));`);
  expect(await ann.client.allTodos({ fields: 'title startDate dueDate recurrence { rule }' })).toContainEqual({
    title: 'Started',
    startDate: '2091-01-20',
    dueDate: '2091-01-22',
    recurrence,
  });

  await add('Counted', '01', 'FREQ=WEEKLY;COUNT=3');
  await tickOn('Counted', '08');
  await sync();
  await tickOn('Counted', '15');
  expect(await openDays('Counted')).toEqual([]);

  await add('Skipped', '01', 'FREQ=WEEKLY');
  await inThunderbird(
    `await edit(await open('Skipped'), (task) => task.recurrenceInfo.removeOccurrenceAt(berlin('20910101T090000')));`,
  );
  expect(await openDays('Skipped')).toEqual(['08']);

  await add('Postponed', '01', 'FREQ=WEEKLY');
  await inThunderbird(
    `await edit(await occurrence('Postponed', '20910101T090000'), (task) => { task.dueDate = berlin('20910103T090000'); task.entryDate = berlin('20910103T090000'); });`,
  );
  expect(await openDays('Postponed')).toEqual(['03']);
  await sync();
}, 240_000);
