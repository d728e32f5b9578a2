import { describe, expect, test } from 'vitest';
import { languageOf, readWords } from '../../../src/features/transfer/formats/apps/todoist-dates.ts';
import { png } from '../../support/files.ts';
import { MARKDOWN, SPREADSHEET, TICKTICK, tickTickOf, todoistOf } from '../../support/more-foreign-files.ts';
import { useServer } from '../../support/server.ts';
import { share } from '../../support/sharing.ts';
import { calendarOf, imported, Mover, zipOf } from '../../support/transfer.ts';

const server = useServer({ RUN_JOBS: 'false' });
const ofColumn = (name) => `column "${name}": A todo has no field for it, so it is in a comment.`;

describe('TickTick', () => {
  test('a backup keeps its priorities, days, rules, reminders and parents', async () => {
    const { todos, ...report } = await imported(server, TICKTICK);
    expect(report).toMatchObject({ format: 'TICKTICK', warnings: [ofColumn('Folder Name')] });
    expect(Object.fromEntries(todos.map((todo) => [todo.title, todo]))).toMatchObject({
      'Paint the hull': {
        list: 'Boat',
        description: 'Two coats',
        tags: ['yard', 'paint'],
        priority: 'HIGH',
        due: '2027-03-04',
        remindBefore: 0,
        remindAt: '2027-03-04T09:00:00.000Z',
        rule: expect.stringContaining('FREQ=YEARLY'),
      },
      'Sand it': { parent: 'Paint the hull', priority: 'MEDIUM', completedAt: '2026-09-01T08:00:00.000Z' },
      'Pay the berth': {
        priority: 'LOW',
        status: 'PENDING',
        tags: ['bills'],
        due: '2027-04-01 09:30:00 Asia/Tokyo',
        remindBefore: 30,
        remindAt: '2027-04-01T00:00:00.000Z',
      },
      'Buy a bell': { status: 'COMPLETED', tags: ['cancelled'], due: '2027-04-01 09:30:00' },
    });
  });

  test('a later backup, numbered anew, adds only what is new', async () => {
    const { mover } = await imported(server, tickTickOf({ Title: 'Old' }));
    const later = tickTickOf({ Title: 'New' }, { Title: 'Old', Status: 2 });
    expect(await mover.import(later)).toMatchObject({ created: 1, skipped: 1 });
  });
});

describe('Markdown', () => {
  test('a checklist has any bullet, subtasks, and the signs of Obsidian', async () => {
    const { todos, ...report } = await imported(server, MARKDOWN);
    expect(report).toMatchObject({ format: 'MARKDOWN', warnings: [expect.stringMatching(/^line 10: "Ask Kim/)] });
    expect(todos).toMatchObject([
      {
        title: 'Pack the kitchen',
        list: 'Move',
        due: '2027-02-03',
        priority: 'HIGH',
        tags: ['boxes'],
        description: 'Glasses last',
      },
      { title: 'Get paper', parent: 'Pack the kitchen', completedAt: '2026-12-01T00:00:00.000Z' },
      { title: 'Tell the bank about #42', status: 'IN_PROGRESS', tags: ['later'] },
      { title: 'Water the plants', rule: 'FREQ=WEEKLY;INTERVAL=2', due: '2027-02-05' },
    ]);
  });

  test('an item is the same one when it is ticked, and another on another day', async () => {
    const { mover } = await imported(server, '- [ ] Rent 📅 2026-12-01\n');
    await mover.import('- [ ] Rent 📅 2027-01-01\n- [x] Rent 📅 2026-12-01\n');
    expect((await mover.read()).map(({ due }) => due)).toEqual(['2026-12-01', '2027-01-01']);
  });

  test.each([
    ['-\u00a0[\u00a0]\u00a0Milk\n', 'file', 'MARKDOWN', ['Milk']],
    ['- Milk\n- Eggs\n', 'file', 'MARKDOWN', ['Milk', 'Eggs']],
    ['---\ntags: home\n---\n- [ ] Milk\n```\n- [ ] Code\n```\n', 'file', 'MARKDOWN', ['Milk']],
    ['Milk\n- [ ] a box\nEggs\n', 'todo.txt', 'TODO_TXT', ['Milk', '- [ ] a box', 'Eggs']],
    ['(A) Milk +shop\nEggs due:2027-01-01\n- [ ] a box\n', 'todo', 'TODO_TXT', ['Milk', 'Eggs', '- [ ] a box']],
    ['- Milk @shop\n- Eggs\n', 'todo.txt', 'TODO_TXT', ['- Milk', '- Eggs']],
    ['["urgent"] Milk\n* NEXT week\n', 'todo.txt', 'TODO_TXT', ['["urgent"] Milk', '* NEXT week']],
    ['---\ntags:\n  - home\n---\n```a``` b\n- Milk\n', 'a.md', 'MARKDOWN', ['Milk']],
    ['| Name | Role |\n|--|--|\n| Ann | Cook |\n\n- [ ] Milk\n', 'a.md', 'MARKDOWN', ['Milk']],
    ['title,notes\nTV, "big\nShelf,12" wide\n', 'a.csv', 'CSV', ['TV', 'Shelf']],
    ['[home] Milk\nCall: Ann\n', 'file', 'TODO_TXT', ['[home] Milk', 'Call: Ann']],
    ['| Task | Done |\n|---|---|\n| Milk | no |\n', 'file', 'CSV', ['Milk']],
  ])('%j, named %s, is %s', async (text, name, format, titles) => {
    expect(await imported(server, text, { name })).toMatchObject({ format, todos: titles.map((title) => ({ title })) });
  });
});

test.each([
  ['JSON', '[{"id":1,"title":"Grout","description":"Grey","done":true}]'],
  ['JSON', '{"name":"Board","cards":[{"name":"Grout"}]}'],
  ['JSON', '["Grout","Tiles"]'],
  ['Taskwarrior’s own data', '[description:"Grout" entry:"1700000000" status:"pending" uuid:"a"]\n'],
  ['an Org file', '* House\n** TODO Grout\n'],
  ['a TaskPaper file', 'House:\n\t- Grout @done\n'],
  ['YAML', 'tasks:\n  - title: Grout\n    done: true\n'],
])('a file that is %s is refused with the formats that are read, unless one is named', async (kind, text) => {
  const mover = await Mover.on(server);
  const { code, message } = await mover.tryImport(text);
  expect(code).toBe('VALIDATION_ERROR');
  expect(message).toMatch(new RegExp(`Is ${kind}.*reads iCalendar, CSV`));
  expect((await mover.import(text, { format: 'TODO_TXT' })).created).toBeGreaterThan(0);
});

describe('a spreadsheet', () => {
  test('has its columns known by their usual names, and the report names the others', async () => {
    expect(await imported(server, SPREADSHEET)).toMatchObject({
      warnings: [ofColumn('Cost')],
      todos: [
        { title: 'Hold the party', list: 'Street', due: '2027-06-05 16:30:00', notes: ['Cost: 200'] },
        { title: 'Borrow tables', parent: 'Hold the party', completedAt: '2026-12-02T00:00:00.000Z', notes: [] },
        { title: 'Shop', description: 'cups, plates', notes: [] },
      ],
    });
  });

  test('with an open status is not completed by a planned date of completion', async () => {
    const { todos, warnings } = await imported(server, 'Task,Status,Completion Date\nA,Not started,2027-03-05\n');
    expect([todos[0].status, warnings]).toEqual(['PENDING', [expect.stringContaining('2027-03-05')]]);
  });

  test('with tabs keeps its empty cells in their places', async () => {
    const { todos } = await imported(server, 'title\tnotes\ttags\nOne\t\thome\n\t \twork\n');
    expect(todos).toMatchObject([{ description: null, tags: ['home'] }, { tags: ['work'] }]);
  });

  test('of more cells than memory should hold is refused', async () => {
    const mover = await Mover.on(server);
    const row = `a${',b'.repeat(15_000)}\n`;
    expect(await mover.tryImport(`title,notes\n${row.repeat(200)}`)).toMatchObject({ code: 'LIMIT_EXCEEDED' });
  }, 60_000);
});

test('Takeout gives the current schedule, and a binary file beside it is passed over', async () => {
  const scheduled_time = [{ start: '2026-10-01T00:00:00Z' }, { start: '2027-02-01T00:00:00Z', current: true }];
  const items = [{ title: 'Bike', items: [{ id: 'a', title: 'Oil', scheduled_time }] }];
  const zip = await zipOf({
    'Takeout/Drive/data.csv': png(2000),
    'Takeout/Tasks/Tasks.json': JSON.stringify({ kind: 'tasks#taskLists', items }),
  });
  expect(await imported(server, zip)).toMatchObject({ warnings: [], todos: [{ due: '2027-02-01' }] });
});

describe('Todoist', () => {
  // A Tuesday.
  const read = async (words, language = 'en') => readWords(words, await languageOf(language), '2027-01-05');

  test.each([
    ['de', '12 Okt 2027', '2027-10-12', null],
    ['de', '8. März 2028 10:20', '2028-03-08', '10:20:00'],
    ['fr', '3 févr. 2027', '2027-02-03', null],
    ['fr', '3 juil 2027', '2027-07-03', null],
    ['pt_BR', '9 de dezembro de 2027', '2027-12-09', null],
    ['pl', '14 paź 2027 08:05', '2027-10-14', '08:05:00'],
    ['ru', '2 мая 2027', '2027-05-02', null],
    ['cs', '1 července 2027', '2027-07-01', null],
    ['tr', '30 Ağu 2027', '2027-08-30', null],
    ['ko', '4 11월 2027', '2027-11-04', null],
    ['da', '7 maj 9.30', '2027-05-07', '09:30:00'],
  ])('in %s, %s is a date', async (language, words, dueDate, dueTime) => {
    expect(await read(words, language)).toMatchObject({ dueDate, dueTime });
  });

  test.each([
    ['every 2 weeks on monday', 'FREQ=WEEKLY;INTERVAL=2;BYDAY=MO', true],
    ['every month on the 15th', 'FREQ=MONTHLY;BYMONTHDAY=15', false],
    ['every 3 months on the last friday', 'FREQ=MONTHLY;INTERVAL=3;BYDAY=-1FR', true],
    ['every last workday', 'FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1', false],
    ['every 1st of the month', 'FREQ=MONTHLY;BYMONTHDAY=1', false],
    ['yearly 1st May', 'FREQ=YEARLY;BYMONTH=5;BYMONTHDAY=1', false],
    ['every evening', 'FREQ=DAILY', false],
    ['every year', 'FREQ=YEARLY', true],
    ['every 6 months starting 1 Mar 2027', 'FREQ=MONTHLY;INTERVAL=6', false],
  ])('%s is %s, and its first day is made up: %s', async (words, rule, isMadeUp) => {
    const { recurrence, guess } = await read(words);
    expect([recurrence.rule, guess !== undefined]).toEqual([rule, isMadeUp]);
  });

  test('dates that a spreadsheet has saved are settled by the other rows, or by dateOrder', async () => {
    const open = 'task,A,1,05/06/2027,en';
    expect((await imported(server, todoistOf(open, 'task,B,1,20/06/2027,en'))).todos[0].due).toBe('2027-06-05');
    const { todos, mover } = await imported(server, todoistOf(open), { dateOrder: 'MONTH_FIRST' });
    expect(todos[0].due).toBe('2027-05-06');
    expect((await mover.tryImport(todoistOf(open))).message).toContain('dateOrder');
  });

  test('offsets, reminders and links are read, and a column that is not is named', async () => {
    const link = JSON.stringify({ title: 'Times', url: 'https://rail.test/t' }).replaceAll('"', '""');
    const file = todoistOf(
      'task,Call,1,2027-07-01T16:00:00+02:00,en,America/Chicago,,,,Kim',
      'reminder,,,,,,relative,45',
      'reminder,,,,,,relative,5',
      'task,Train,1,,en,Europe/Rome',
      'reminder,,,,,Europe/Rome,absolute,,2027-02-01 08:00',
      `note,"https://rail.test/t [[file ${link}]]"`,
    );
    expect(await imported(server, file)).toMatchObject({
      warnings: [ofColumn('RESPONSIBLE'), ofColumn('Reminder')],
      todos: [
        { due: '2027-07-01 09:00:00 America/Chicago', remindAt: '2027-07-01T13:15:00.000Z' },
        { remindAt: '2027-02-01T07:00:00.000Z', notes: ['Times: https://rail.test/t'] },
      ],
    });
  });

  test('a project whose list has been shared gives a warning that names listId', async () => {
    const name = 'Chores [1].csv';
    const { mover, todos } = await imported(server, todoistOf('task,Dust,1'), { name });
    await share(mover, todos[0].listId, await Mover.on(server), 'EDITOR');
    const { warnings } = await mover.import(todoistOf('task,Dust,1', 'task,Mop,1'), { name });
    expect(warnings).toEqual([expect.stringMatching(/^list "Chores": .*listId/)]);
  });
});

test.each([
  ['FREQ=MONTHLY;INTERVAL=3', 'P3M'],
  ['FREQ=YEARLY;INTERVAL=2', 'P24M'],
])('%s goes to Taskwarrior as %s, and comes back', async (rule, recur) => {
  const { mover } = await imported(server, `title,due,repeat rule\nTax,2027-01-31,${rule}\n`);
  const file = await mover.export('TASKWARRIOR');
  expect(JSON.parse(file)).toMatchObject([{ recur }]);
  expect((await imported(server, file)).todos).toMatchObject([{ rule }]);
});

test.each(['CSV', 'TASKWARRIOR', 'ICALENDAR', 'TODOQL'])(
  'a rule that goes by its start day survives %s',
  async (format) => {
    const lines = [
      'UID:a',
      'SUMMARY:Report',
      'DTSTART;VALUE=DATE:20270104',
      'DUE;VALUE=DATE:20270106',
      'RRULE:FREQ=WEEKLY;BYDAY=MO',
    ];
    const source = await imported(server, calendarOf([lines]));
    const { mover, todos } = await imported(server, await source.mover.export(format));
    await mover.complete(todos[0]);
    expect((await mover.read()).map(({ due }) => due).sort()).toEqual(['2027-01-06', '2027-01-13']);
  },
);
