import { beforeEach, describe, expect, test } from 'vitest';
import { Phone } from '../../support/dav.ts';
import { useServer } from '../../support/server.ts';
import { imported, Mover, unzip, zipOf } from '../../support/transfer.ts';

const server = useServer({ RUN_JOBS: 'false' });
let ann;
beforeEach(async () => {
  ann = await Phone.on(server);
});

const TIMED = 'DUE:21270115T180000Z';
const ALL_DAY = 'DUE;VALUE=DATE:21270115';
const alarm = (trigger) => ['BEGIN:VALARM', 'ACTION:DISPLAY', trigger, 'END:VALARM'];
const triggersIn = ({ text }) => text.match(/^TRIGGER.*/gm) ?? [];
const served = (name = 'a') => ann.get(`${ann.inbox}${name}.ics`);

test.each([
  ['18:00', 0, 'PT0M'],
  ['18:00', 30, '-PT30M'],
  ['18:00', 2885, '-PT48H5M'],
  [null, 0, 'PT9H'],
  [null, 1440, '-PT15H'],
])(
  'at %s, remindBefore %i is served as %s, and an app’s edit of the title keeps it',
  async (dueTime, remindBefore, duration) => {
    const todo = await ann.add({ dueDate: '2127-01-15', dueTime, remindBefore });
    const { text } = await served(todo.id);
    expect(triggersIn({ text })).toEqual([`TRIGGER;RELATED=END:${duration}`]);
    await ann.put(`${ann.inbox}${todo.id}.ics`, text.replace('SUMMARY:a', 'SUMMARY:b'));
    expect(await ann.titled('b')).toMatchObject({ remindBefore, remindAt: todo.remindAt });
  },
);

test.each([
  [[TIMED], 'TRIGGER;RELATED=END:-PT15M', 15, '2127-01-15T17:45'],
  [[TIMED], 'TRIGGER:-P1W', 10_080, '2127-01-08T18:00'],
  [[TIMED, 'DTSTART:21270115T180000Z'], 'TRIGGER;RELATED=START:PT0S', 0, '2127-01-15T18:00'],
  [[ALL_DAY], 'TRIGGER;RELATED=END:-PT15M', 555, '2127-01-14T23:45'],
  [[ALL_DAY], 'TRIGGER;RELATED=END:PT9H', 0, '2127-01-15T09:00'],
  [[ALL_DAY], 'TRIGGER;RELATED=END:PT10H', null, '2127-01-15T10:00'],
  [[TIMED], 'TRIGGER;RELATED=END:PT5M', null, '2127-01-15T18:05'],
  [[TIMED], 'TRIGGER;RELATED=END:-PT30S', null, '2127-01-15T17:59'],
  [[TIMED], 'TRIGGER;RELATED=END:-P366D', null, '2126-01-14T18:00'],
  [[TIMED, 'DTSTART:21270110T180000Z'], 'TRIGGER:-PT15M', null, '2127-01-10T17:45'],
  [['DTSTART:21270110T180000Z'], 'TRIGGER:-PT15M', null, '2127-01-10T17:45'],
  [[TIMED], 'TRIGGER;VALUE=DATE-TIME:21270115T174500Z', null, '2127-01-15T17:45'],
])('with %j, %s gives remindBefore %s, and is served as it was sent', async (times, trigger, remindBefore, at) => {
  await ann.save(ann.inbox, 'a', ...times, ...alarm(trigger));
  expect(await ann.titled('a')).toMatchObject({ remindBefore, remindAt: expect.stringContaining(at), version: 1 });
  expect(triggersIn(await served())).toEqual([trigger]);
});

test('an app’s relative alarm keeps its line, and its other alarms, when the todo moves or repeats', async () => {
  const triggers = ['TRIGGER;RELATED=END:-P1D', 'TRIGGER;RELATED=END:-PT5M'];
  await ann.save(ann.inbox, 'a', TIMED, 'RRULE:FREQ=WEEKLY', ...triggers.flatMap(alarm));
  const moved = await ann.edit(await ann.titled('a'), { dueDate: '2127-01-17' });
  const { nextOccurrence } = await ann.complete(moved);
  expect([moved.remindAt, nextOccurrence.remindAt]).toEqual(['2127-01-16T18:00:00.000Z', '2127-01-21T18:00:00.000Z']);
  expect([triggersIn(await served()), triggersIn(await served(nextOccurrence.id))]).toEqual([triggers, triggers]);
});

test('an app moves the todo, makes the alarm fixed, makes it relative again, and removes it', async () => {
  const relative = alarm('TRIGGER;RELATED=END:-PT15M');
  await ann.save(ann.inbox, 'a', TIMED, ...relative);
  for (const [lines, remindBefore, remindAt] of [
    [relative, 15, '2127-01-16T17:45:00.000Z'],
    [alarm('TRIGGER;VALUE=DATE-TIME:21270116T174500Z'), null, '2127-01-16T17:45:00.000Z'],
    [relative, 15, '2127-01-16T17:45:00.000Z'],
    [[], null, null],
  ]) {
    await ann.save(ann.inbox, 'a', 'DUE:21270116T180000Z', ...lines);
    expect(await ann.titled('a')).toMatchObject({ remindBefore, remindAt });
  }
});

test.each([
  ['no alarm', [], 15],
  ['another relative alarm', alarm('TRIGGER;RELATED=END:-PT1H'), 60],
  ['a fixed alarm', alarm('TRIGGER;VALUE=DATE-TIME:21270101T000000Z'), null],
])('an occurrence that an app moves with %s leaves the series’ relative alarm as it is', async (_what, lines, own) => {
  const series = ['DTSTART:21270115T180000Z', TIMED, 'RRULE:FREQ=WEEKLY', ...alarm('TRIGGER;RELATED=END:-PT15M')];
  const moved = ['UID:a', 'SUMMARY:a', 'RECURRENCE-ID:21270115T180000Z', 'DUE:21270116T100000Z', ...lines];
  await ann.save(ann.inbox, 'a', ...series, 'END:VTODO', 'BEGIN:VTODO', ...moved);
  const todo = await ann.titled('a');
  expect(todo).toMatchObject({ dueDate: '2127-01-16', remindBefore: own });
  expect((await ann.complete(todo)).nextOccurrence).toMatchObject({
    remindBefore: 15,
    remindAt: '2127-01-22T17:45:00.000Z',
  });
});

test('subtasks that are completed with an app’s repeating todo get its completion time', async () => {
  const series = [TIMED, 'RRULE:FREQ=WEEKLY'];
  await ann.save(ann.inbox, 'a', ...series);
  await ann.add({ parentId: (await ann.titled('a')).id });
  await ann.save(ann.inbox, 'a', ...series, 'STATUS:COMPLETED', 'COMPLETED:20200101T000000Z');
  expect(await ann.all({ status: ['COMPLETED'] })).toMatchObject(
    Array(2).fill({ completedAt: '2020-01-01T00:00:00.000Z' }),
  );
});

describe('a relative alarm that an earlier release stored as a fixed time', () => {
  const TRIGGER = 'TRIGGER;RELATED=END:-PT15M';
  const FIXED = { remindBefore: null, remindAt: '2127-01-15T17:45:00.000Z' };
  let sent;
  let todo;
  beforeEach(async () => {
    await ann.save(ann.inbox, 'a', TIMED, ...alarm(TRIGGER));
    [sent, todo] = [await served(), await ann.titled('a')];
    await server.database.sql('update todos set remind_before = null where id = $1', [todo.id]);
    await server.database.sql(`update dav_resources set said = said - 'remindBefore' where todo_id = $1`, [todo.id]);
  });

  test('is served with the same text and ETag, and stays fixed through an edit of the title', async () => {
    expect(await served()).toMatchObject({ text: sent.text, etag: sent.etag });
    const edited = sent.text.replace('SUMMARY:a', 'SUMMARY:b');
    await ann.put(`${ann.inbox}a.ics`, edited);
    expect(await ann.titled('b')).toMatchObject(FIXED);
    expect((await served()).text).toBe(edited);
  });

  test('becomes relative when the app moves the todo', async () => {
    await ann.put(`${ann.inbox}a.ics`, sent.text.replace(TIMED, 'DUE:21270116T180000Z'));
    expect(await ann.titled('a')).toMatchObject({ remindBefore: 15, remindAt: '2127-01-16T17:45:00.000Z' });
  });

  test('gets a time of its own when the due date is cleared', async () => {
    expect(await ann.edit(todo, { dueDate: null })).toMatchObject(FIXED);
    expect(triggersIn(await served())).toEqual(['TRIGGER;VALUE=DATE-TIME:21270115T174500Z']);
  });

  test('keeps its line through that release’s archive', async () => {
    const files = await unzip(await new Mover(ann.client).export('TODOQL'));
    const { remindBefore: _remindBefore, ...line } = JSON.parse(files['todos.jsonl']);
    const { todos, mover } = await imported(server, await zipOf({ ...files, 'todos.jsonl': JSON.stringify(line) }));
    expect(todos).toMatchObject([FIXED]);
    const phone = new Phone(mover.client);
    expect(triggersIn(await phone.get(`${phone.inbox}${todos[0].id}.ics`))).toEqual([TRIGGER]);
  });
});
