import { describe, expect, test } from 'vitest';
import { tickTickOf } from '../../support/more-foreign-files.ts';
import { useServer } from '../../support/server.ts';
import { calendarOf, imported, Mover, unzip, zipOf } from '../../support/transfer.ts';

const server = useServer({ RUN_JOBS: 'false' });

/** Each todo as its start, its due date and its comments. */
async function datesIn(content, options = {}) {
  const { todos, warnings } = await imported(server, content, options);
  return { warnings, dates: todos.map(({ startDate, due, notes }) => [startDate, due, ...notes]) };
}

test('a start that is after the due day, or is no day, is kept in a comment with a warning', async () => {
  expect(await datesIn('a t:2127-03-05 due:2127-03-04\nb t:2127-02-30\nc t:2127-03-04 due:2127-03-04')).toEqual({
    warnings: [
      expect.stringMatching(/^line 1: The start after the due date/),
      expect.stringMatching(/^line 2: The start date/),
    ],
    dates: [
      [null, '2127-03-04', 'Start after the due date: 2127-03-05'],
      [null, null, 'Start date: 2127-02-30'],
      ['2127-03-04', '2127-03-04'],
    ],
  });
});

test('a repeat from a calendar has its start in an archive that has no start dates, unless it was cleared', async () => {
  const lines = ['UID:a', 'SUMMARY:a', 'DTSTART;VALUE=DATE:21270303', 'DUE;VALUE=DATE:21270305', 'RRULE:FREQ=WEEKLY'];
  const { mover } = await imported(server, calendarOf([lines]));
  const files = await unzip(await mover.export('TODOQL'));
  const datesWith = async (startDate) => {
    const line = JSON.stringify({ ...JSON.parse(String(files['todos.jsonl'])), startDate });
    return (await datesIn(await zipOf({ ...files, 'todos.jsonl': line }))).dates;
  };
  expect(await datesWith(undefined)).toEqual([['2127-03-03', '2127-03-05']]);
  expect(await datesWith(null)).toEqual([[null, '2127-03-05']]);
});

describe('todo.txt', () => {
  test('t: is markup only before a date, and a title that has one comes back as it was', async () => {
    const ann = await Mover.on(server);
    await ann.add({ title: 'Buy a t:shirt t:2127-01-01', startDate: '2127-03-01' });
    const file = await ann.export('TODO_TXT');
    expect(String(file)).toMatch(/ Buy a t:shirt \\t:2127-01-01 t:2127-03-01\n$/);
    expect((await imported(server, file)).todos).toMatchObject([
      { title: 'Buy a t:shirt t:2127-01-01', startDate: '2127-03-01' },
    ]);
  });

  test('a repeat with only t: is due on that day, unless it is a subtask or its rule cannot be read', async () => {
    const { mover, todos } = await imported(
      server,
      'a t:2127-03-01 rec:+1w id:1\nb t:2127-03-01 rec:1w p:1\nc t:2127-03-01 rec:x',
    );
    expect(todos).toMatchObject([
      { due: '2127-03-01', rule: 'FREQ=WEEKLY' },
      { parent: 'a', due: null, notes: ['Rule with no due date: FREQ=WEEKLY'] },
      { startDate: '2127-03-01', due: null },
    ]);
    expect((await mover.complete(todos[0])).nextOccurrence).toMatchObject({ startDate: '2127-03-08' });
  });
});

describe('Taskwarrior', () => {
  const tasksOf = (...tasks) =>
    JSON.stringify(tasks.map((task, index) => ({ description: 'a', uuid: `${index}`, ...task })));
  const march = (day) => `212703${day}T000000Z`;

  test('wait wins over scheduled, and what a start date cannot hold is in a comment', async () => {
    const file = tasksOf(
      { wait: '21270228T150000Z', scheduled: '21270302T150000Z' },
      { scheduled: '21270302T150000Z' },
      { wait: '21270301T090000Z' },
      { wait: 'soon' },
    );
    expect((await datesIn(file, { timeZone: 'Asia/Tokyo' })).dates).toEqual([
      ['2127-03-01', null, 'Scheduled: 21270302T150000Z'],
      ['2127-03-03', null],
      ['2127-03-01', null, 'Wait: 21270301T090000Z'],
      [null, null, 'Start date: soon'],
    ]);
  });

  test.each([
    ['has no open occurrence', 'wait', { status: 'deleted', due: march('05') }, '2127-03-10'],
    ['copies scheduled to its occurrence', 'scheduled', { due: march('12') }, '2127-03-10'],
    ['has an occurrence that was postponed', 'wait', { due: march('12') }, '2127-03-03'],
  ])('a series that %s has the right start', async (_name, attribute, occurrence, startDate) => {
    const series = { recur: 'weekly', [attribute]: march('03') };
    const file = tasksOf(
      { ...series, status: 'recurring', due: march('05') },
      { ...series, parent: '0', ...occurrence },
    );
    expect((await datesIn(file)).dates).toEqual([[startDate, '2127-03-12']]);
  });

  test('a todo that is due in another zone does not wait until after it is due', async () => {
    const ann = await Mover.on(server);
    await ann.add({ startDate: '2127-03-04', dueDate: '2127-03-04', dueTime: '01:00', timeZone: 'Asia/Tokyo' });
    expect(JSON.parse(await ann.export('TASKWARRIOR'))).toMatchObject([{ wait: march('03'), due: '21270303T160000Z' }]);
  });
});

describe('CSV', () => {
  test.each(['Start', 'start_on', 'Defer Until', 'Begin date'])('%s is the start date', async (name) => {
    expect(await datesIn(`Task,${name}\na,4 March 2127`)).toEqual({ warnings: [], dates: [['2127-03-04', null]] });
  });

  test('start dates help to settle the order of day and month, and a time of day is kept in a comment', async () => {
    expect((await datesIn('Task,Start Date,Due\na,25/02/2127 00:00,04/03/2127\nb,01/03/2127 9:30 PM,')).dates).toEqual([
      ['2127-02-25', '2127-03-04'],
      ['2127-03-01', null, 'Start time: 2127-03-01 21:30:00'],
    ]);
  });

  test.each([
    ['another due date', '\nb,,25/03/2127', {}],
    ['`dateOrder`', '', { dateOrder: 'DAY_FIRST' }],
  ])('a start date does not overrule the order that %s gives the due dates', async (_by, more, options) => {
    const { dates } = await datesIn(`Task,Start,Due\na,02/25/2127,04/03/2127${more}`, options);
    expect(dates[0]).toEqual(['2127-02-25', '2127-03-04']);
  });

  test('a file in which only start dates are ambiguous is imported without them, and the warning says why', async () => {
    const { warnings, dates } = await datesIn('Task,Start Date,Due\na,01/03/2127,2127-04-05\nb,03/03/2127,');
    expect(warnings).toContainEqual(expect.stringContaining('could have the day or the month first'));
    expect(dates).toEqual([
      [null, '2127-04-05', 'Start date: 01/03/2127'],
      ['2127-03-03', null],
    ]);
  });

  test('the new columns come after the released ones', async () => {
    const file = await (await Mover.on(server)).export('CSV');
    expect(String(file)).toMatch(/,completed at,comments,remind before,start date,section\r\n$/);
  });
});

test('TickTick’s Start Date is the start if it differs from the due date, and a rule goes by it', async () => {
  // 3 March 2127 is a Monday.
  const [monday, wednesday] = ['2127-03-02T15:00:00+0000', '2127-03-04T15:00:00+0000'];
  const task = (start, due, more) => ({
    Title: 'a',
    'Start Date': start,
    'Due Date': due,
    'Is All Day': true,
    ...more,
  });
  const { mover, todos } = await imported(
    server,
    tickTickOf(
      task(monday, wednesday, { Repeat: 'FREQ=WEEKLY;BYDAY=MO' }),
      task(monday, monday),
      task('2127-03-03T01:00:00+0000', '2127-03-04T02:00:00+0000', { 'Is All Day': false }),
    ),
  );
  expect(todos).toMatchObject([
    { startDate: '2127-03-03', due: '2127-03-05', notes: [] },
    { startDate: null, due: '2127-03-03' },
    { startDate: '2127-03-03', notes: ['Start time: 2127-03-03 10:00:00'] },
  ]);
  expect((await mover.complete(todos[0])).nextOccurrence).toMatchObject({
    startDate: '2127-03-10',
    dueDate: '2127-03-12',
  });
});

test('in Markdown, 🛫 wins over ⏳', async () => {
  const file =
    '- [ ] a ⏳ 2127-03-02 🛫 2127-03-01 📅 2127-03-04\n- [ ] b ⏳ 2127-03-02\n- [ ] c 🔁 every week ⏳ 2127-03-02';
  expect(await datesIn(file)).toEqual({
    warnings: [],
    dates: [
      ['2127-03-01', '2127-03-04', 'Scheduled: 2127-03-02'],
      ['2127-03-02', null],
      ['2127-03-02', '2127-03-02'],
    ],
  });
});

test('Todoist’s DATE stays the due date beside a DEADLINE', async () => {
  const file = 'TYPE,CONTENT,INDENT,DATE,DEADLINE\ntask,a,1,1 Mar 2127,2127-03-04\n';
  expect((await datesIn(file)).dates).toEqual([[null, '2127-03-01', 'Deadline: 2127-03-04']]);
});
