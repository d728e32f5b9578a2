import { describe, expect, test } from 'vitest';
import { languageOf, readWords } from '../../../src/features/transfer/formats/apps/todoist-dates.ts';
import { readSheetDate } from '../../../src/features/transfer/formats/sheets/sheet-dates.ts';
import {
  CSV,
  FILES,
  GOOGLE_TASKS,
  ICALENDAR,
  TASKS,
  TASKWARRIOR,
  TODO_TXT,
  TODOIST,
} from '../../support/foreign-files.ts';
import { useServer } from '../../support/server.ts';
import { calendarOf, imported, Mover, zipOf } from '../../support/transfer.ts';

const server = useServer({ RUN_JOBS: 'false' });
const BERLIN = { timeZone: 'Europe/Berlin' };

test('todo.txt', async () => {
  expect(await imported(server, TODO_TXT, BERLIN)).toMatchObject({
    format: 'TODO_TXT',
    listsCreated: 1,
    warnings: [expect.stringMatching(/^line 5: The due date "soon"/)],
    todos: [
      {
        title: 'Call Zoë',
        priority: 'HIGH',
        list: 'Family',
        tags: ['phone', 'home'],
        due: '2027-03-01',
        recurrence: { rule: 'FREQ=WEEKLY;INTERVAL=2', from: 'DUE_DATE' },
        createdAt: '2027-01-01T23:00:00.000Z',
      },
      {
        title: 'Write to a@b.test about 2+2 @ https://example.test/a?b=c',
        priority: 'MEDIUM',
        tags: [],
        completedAt: '2027-01-04T23:00:00.000Z',
      },
      { title: 'Café', list: 'Family', due: null, notes: ['Due date: soon'] },
      { title: 'Paid', startDate: '2027-01-01', status: 'COMPLETED', priority: 'LOW', parent: 'Café', list: 'Family' },
      { recurrence: { rule: 'FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR', from: 'COMPLETION' } },
    ],
  });
});

describe('iCalendar', () => {
  test('as clients write it', async () => {
    expect(await imported(server, ICALENDAR)).toMatchObject({
      format: 'ICALENDAR',
      warnings: ['line 4: "Party" is a VEVENT and no todo. It was passed over.'],
      todos: [
        {
          title: 'Café',
          description: 'One\nTwo; three',
          list: 'Home, sweet',
          tags: ['home', 'a,b'],
          priority: 'HIGH',
          due: '2027-03-01 09:30:00 Europe/Berlin',
          rule: 'FREQ=WEEKLY',
          remindAt: '2027-03-01T08:15:00.000Z',
          createdAt: '2020-01-02T03:04:05.000Z',
          notes: ['Location: Town'],
        },
        { title: 'Second', parent: 'Café', status: 'IN_PROGRESS', due: '2027-03-02 01:00:00' },
        {
          title: 'Child, first',
          parent: 'Café',
          status: 'COMPLETED',
          tags: ['cancelled'],
          priority: 'NONE',
          due: '2027-03-01',
        },
        { title: 'Sibling', parent: null, due: '2027-03-01 08:00:00 Asia/Tokyo', rule: 'FREQ=DAILY', notes: [] },
      ],
    });
  });

  test('a finished occurrence is a completed todo, and its series goes on after it', async () => {
    const at = (name, day) => `${name};TZID=America/Chicago:202703${day}T170000`;
    const done = (day, id) => ['UID:a', 'SUMMARY:a', 'STATUS:COMPLETED', at('DUE', day), id];
    const file = calendarOf([
      done('01', at('RECURRENCE-ID', '01')),
      ['UID:a', 'SUMMARY:a', 'RRULE:FREQ=DAILY;COUNT=5', at('DTSTART', '01'), at('DUE', '01')],
      done('02', 'RECURRENCE-ID:20270302T230000Z'),
    ]);
    expect((await imported(server, file)).todos).toMatchObject([
      { status: 'COMPLETED', dueDate: '2027-03-01', rule: null },
      { status: 'PENDING', dueDate: '2027-03-03', rule: 'FREQ=DAILY;COUNT=3' },
      { status: 'COMPLETED', dueDate: '2027-03-02', rule: null },
    ]);
  });

  test('what cannot be used is noted, and a line may be folded within a character', async () => {
    const file = calendarOf([
      ['SUMMARY:Ã\r\n ©', 'DUE;TZID=Mars:20270301T090000', 'RRULE:FREQ=HOURLY', 'no property'],
      ['SUMMARY:b', 'DUE;TZID=/mozilla.org/20050126_1/Europe/Paris:20270301T090000'],
    ]);
    expect(await imported(server, Buffer.from(file, 'latin1'))).toMatchObject({
      warningCount: 3,
      todos: [
        { title: 'é', due: '2027-03-01 09:00:00', notes: ['Time zone: Mars\nLine: no property\nRule: FREQ=HOURLY'] },
        { timeZone: 'Europe/Paris' },
      ],
    });
  });
});

describe('CSV', () => {
  test('from a spreadsheet', async () => {
    expect(await imported(server, CSV)).toMatchObject({
      format: 'CSV',
      warnings: [
        expect.stringMatching(/^column "Owner"/),
        expect.stringMatching(/^line 6: The status "maybe"/),
        expect.stringMatching(/^line 6: The due date "someday"/),
      ],
      todos: [
        {
          title: 'Café',
          description: 'Two "quoted"\nlines',
          due: '2027-04-13 21:30:00',
          priority: 'HIGH',
          tags: ['a', 'b'],
          list: 'Home',
          notes: ['Owner: Zoë'],
        },
        { title: 'Child', parent: 'Café', list: 'Home', status: 'COMPLETED', priority: 'LOW', due: '2027-04-03' },
        { title: 'Odd', list: null, status: 'PENDING', notes: ['Status: maybe\nDue date: someday'] },
      ],
    });
  });

  test.each([
    'title;done\na, b;TRUE',
    'TITLE\tStatus\na, b\tx\n',
    'To Do,,\nNo,Task,Done\n,"a, b",x',
    'Task,"Is\nCompleted"\n"a, b",x',
    'sep=;\nName;Completed\na, b;2027-01-01',
    'My tasks,,\n,,\n,Summary,Done\n\n,"a, b",✓',
  ])('%j', async (file) => {
    expect(await imported(server, file)).toMatchObject({
      warningCount: 0,
      todos: [{ title: 'a, b', status: 'COMPLETED', notes: [] }],
    });
  });

  test('a row of data is not taken for the header, nor a todo.txt for a table', async () => {
    const titlesOf = async (file, name) => (await imported(server, file, { name })).todos.map(({ title }) => title);
    expect(await titlesOf('Task,Owner,Stage\na,Ann,Open\nb,Done,Task\nc,Ann,Open')).toEqual(['a', 'b', 'c']);
    expect(await titlesOf('TODO:\n(A) a, then b\nc, notes, labels, task\nd')).toEqual([
      'TODO:',
      'a, then b',
      'c, notes, labels, task',
      'd',
    ]);
    await expect(titlesOf('What,Status\na,To Do\nb,Done', 'a.csv')).rejects.toThrow('no header');
    expect(await imported(server, 'Name:,Ann\nTask,Due\na,')).toMatchObject({
      created: 1,
      warnings: [expect.stringContaining('above the header')],
    });
  });

  test('day and month are never guessed', async () => {
    const mover = await Mover.on(server);
    const file = 'title,due\na,02/02/2027\nb,03.04.2027\n';
    expect(await mover.tryImport(file)).toMatchObject({
      code: 'VALIDATION_ERROR',
      message: expect.stringMatching(/line 3.*03.04.2027.*dateOrder/),
    });
    expect((await mover.tryImport(`${file}c,13/01/2027\nd,01/13/2027`)).code).toBe('VALIDATION_ERROR');
    await mover.import(file, { dateOrder: 'MONTH_FIRST' });
    expect(await mover.read()).toMatchObject([{ due: '2027-02-02' }, { due: '2027-03-04' }]);
  });

  test.each([
    ['2027/4/13', '2027-04-13'],
    ['20270413', '2027-04-13'],
    ['13.4.27', '2027-04-13'],
    ['4/13/2027 12:05 AM', '2027-04-13 00:05:00'],
    ['13-Apr-27', '2027-04-13'],
    ['Tuesday, April 13, 2027', '2027-04-13'],
    ['13th April 2027 at 9:30', '2027-04-13 09:30:00'],
    ['2027-04-13T09:30', '2027-04-13 09:30:00'],
    ['2027-04-13T23:30:00Z', '2027-04-14 01:30:00 Europe/Berlin'],
    ['46490.5', '2027-04-13 12:00:00'],
    ['31/31/2027', ''],
    ['13 April', ''],
    ['2027-03-04 09:00-10:00', ''],
  ])('a cell of %s is due on %s', (cell, due) => {
    const { DAY_FIRST, MONTH_FIRST } = readSheetDate(cell, 'Europe/Berlin');
    expect(
      Object.values(DAY_FIRST ?? MONTH_FIRST ?? {})
        .filter(Boolean)
        .join(' '),
    ).toBe(due);
  });
});

describe('Todoist', () => {
  test('a project’s CSV', async () => {
    expect(await imported(server, TODOIST, { name: 'Our home [6X7r].csv' })).toMatchObject({
      format: 'TODOIST',
      warnings: [expect.stringMatching(/^column "Deadline"/)],
      todos: [
        {
          title: 'Café at a@b.test',
          description: 'Notes',
          list: 'Our home',
          tags: ['errands'],
          priority: 'HIGH',
          dueAt: '2027-01-02T12:35:00.000Z',
          notes: ['See a.png: https://example.test/a', 'Deadline: 2027-02-01'],
        },
        { title: 'Child', parent: 'Café at a@b.test', priority: 'NONE', due: '2027-03-03', notes: [] },
        {
          tags: ['later'],
          priority: 'LOW',
          due: '2127-02-01',
          recurrence: { rule: 'FREQ=DAILY;INTERVAL=3', from: 'COMPLETION' },
        },
      ],
    });
  });

  test('a backup, whose projects are known when they come again alone', async () => {
    const backup = await zipOf({
      'Café [1].csv': TODOIST,
      'Work [2].csv': TODOIST,
      '__MACOSX/._Work [2].csv': '\0\0\0',
    });
    const { mover, todos, ...report } = await imported(server, backup);
    expect(report).toMatchObject({ format: 'TODOIST', created: 6, listsCreated: 2, warningCount: 2 });
    expect(todos.filter(({ parent }) => parent).map(({ list }) => list)).toEqual(['Café', 'Work']);
    expect(await mover.import(TODOIST, { name: 'Work [2] (1).csv' })).toMatchObject({ created: 0, skipped: 3 });
    const listId = (await mover.list()).id;
    expect(await mover.import(TODOIST, { name: 'Other [3].csv', listId })).toMatchObject({
      created: 3,
      listsCreated: 0,
    });
  });

  test.each([
    ['9 Apr', '2026-04-09'],
    ['tomorrow at 9am', '2026-12-22 09:00:00'],
    ['2027-03-04', '2027-03-04'],
    ['ev sun', '2026-12-27 FREQ=WEEKLY;BYDAY=SU'],
    ['every Friday at 2pm', '2026-12-25 14:00:00 FREQ=WEEKLY;BYDAY=FR'],
    ['every day at 9', '2026-12-21 09:00:00 FREQ=DAILY'],
    ['every tue, thursday 18:30', '2026-12-22 18:30:00 FREQ=WEEKLY;BYDAY=TU,TH'],
    ['every other week', '2026-12-21 FREQ=WEEKLY;INTERVAL=2'],
    ['every workday until 1 Mar 2027', '2026-12-21 FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR;UNTIL=20270301'],
    ['every 1st, 15th', '2027-01-01 FREQ=MONTHLY;BYMONTHDAY=1,15'],
    ['every 2nd monday', '2027-01-11 FREQ=MONTHLY;BYDAY=2MO'],
    ['every last day', '2026-12-31 FREQ=MONTHLY;BYMONTHDAY=-1'],
    ['every jan 27', '2027-01-27 FREQ=YEARLY;BYMONTH=1;BYMONTHDAY=27'],
    ['quarterly', '2026-12-21 FREQ=MONTHLY;INTERVAL=3'],
    ['every 2 hours', ''],
    ['every monday but not in summer', ''],
    ['03/04/2027', ''],
    ['every day starting 3.4.2027', ''],
  ])('on 21 December 2026, "%s" is %s', async (words, expected) => {
    const { dueDate, dueTime, recurrence } = readWords(words, await languageOf('en'), '2026-12-21') ?? {};
    expect([dueDate, dueTime, recurrence?.rule].filter(Boolean).join(' ')).toBe(expected);
  });

  test('says which year it took', async () => {
    const { warnings, todos } = await imported(server, 'TYPE,CONTENT,INDENT,DATE\ntask,a,1,9 Apr');
    expect(warnings).toEqual([`line 2: "9 Apr" names no year, and was taken as ${todos[0].dueDate}.`]);
  });
});

describe('Taskwarrior', () => {
  const lines = TASKS.map((task) => JSON.stringify(task));
  test.each([
    ['an array', TASKWARRIOR],
    ['one object a line', lines.join('\n')],
    ['objects with commas', lines.join(',\n')],
  ])('%s', async (_shape, file) => {
    expect(await imported(server, file, BERLIN)).toMatchObject({
      format: 'TASKWARRIOR',
      warnings: [expect.stringContaining('"Gone" is deleted')],
      todos: [
        {
          title: 'Rent',
          list: 'Home',
          priority: 'HIGH',
          tags: ['money'],
          due: '2027-01-18',
          rule: 'FREQ=WEEKLY;INTERVAL=2;UNTIL=20280101',
          parent: null,
        },
        { title: 'Rent', completedAt: '2027-01-04T10:00:00.000Z', due: '2027-01-04', rule: null, parent: null },
        {
          due: '2027-03-01 09:30:00 Europe/Berlin',
          createdAt: '2020-01-02T03:04:05.000Z',
          comments: [{ text: 'A note', createdAt: '2020-01-03T00:00:00.000Z' }, { text: 'Estimate: 3' }],
        },
      ],
    });
  });

  test.each([
    ['no open occurrence', [0, 3], '2027-01-18'],
    ['no template', [1, 2], '2027-01-18'],
    ['no occurrence', [0], '2027-01-04'],
  ])('a series with %s is one todo', async (_what, picked, due) => {
    const { todos } = await imported(server, picked.map((index) => lines[index]).join('\n'), BERLIN);
    expect(todos.filter(({ status }) => status === 'PENDING')).toMatchObject([
      { due, rule: expect.stringContaining('WEEKLY') },
    ]);
  });
});

test.each([
  ['Tasks.json', () => GOOGLE_TASKS],
  [
    'Takeout’s zip',
    () =>
      zipOf({
        'Takeout/index.html': '<p>',
        'Takeout/Other.json': '{}',
        'Takeout/Aufgaben/Aufgaben.json': GOOGLE_TASKS,
      }),
  ],
])('Google Tasks, as %s', async (_name, file) => {
  expect(await imported(server, await file(), { timeZone: 'America/New_York' })).toMatchObject({
    format: 'GOOGLE_TASKS',
    listsCreated: 2,
    warnings: [expect.stringMatching(/line 6: The due date "2027-03-01T:30:00Z"/)],
    todos: [
      { title: 'Café', description: 'Notes', list: 'Home', due: '2027-03-01' },
      { title: 'Child', parent: 'Café', completedAt: '2027-01-05T10:00:00.123Z', due: null },
      { title: 'Local', due: '2027-03-01' },
    ],
  });
});

test.each(Object.keys(FILES))('%s is the same file in every usual encoding and line end', async (format) => {
  const text = FILES[format].replaceAll('\r\n', '\n');
  const { mover, created } = await imported(server, text);
  const saved = [
    `\ufeff${text.replaceAll('\n', '\r\n')}`,
    text.replaceAll('\n', '\r'),
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    Buffer.from(text, 'utf16le').swap16(),
    Buffer.from(text.trimEnd(), 'latin1'),
  ];
  for (const file of saved)
    expect(await mover.import(file)).toMatchObject({ format, created: 0, skipped: created, listsCreated: 0 });
  expect((await imported(server, saved.at(-1))).todos.map(({ title }) => title).join()).toContain('Café');
});
