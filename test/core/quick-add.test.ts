import { describe, expect, test } from 'vitest';
import { instantOf } from '../../src/core/calendar.ts';
import { listNamedIn, parseQuickAdd } from '../../src/core/quick-add/quick-add.ts';
import { DATED, UNDATED } from './quick-add-lines.ts';

const ZONES = ['UTC', 'Pacific/Kiritimati', 'Pacific/Pago_Pago', 'Asia/Kathmandu', 'America/New_York'];
const list = (id, name, role = 'OWNER', archived = false) => ({ id, name, role, archived });
const LISTS = [
  list('home', 'Home'),
  list('office', 'Home Office'),
  list('their home', 'home', 'EDITOR'),
  list('trip 1', 'Trip', 'EDITOR'),
  list('trip 2', 'trip', 'EDITOR'),
  list('old work', 'Work', 'OWNER', true),
  list('work', 'Work'),
  list('slash', 'In/Out'),
  list('odd', 'Mum’s p1 Friday'),
];
const HOME = {
  sections: [
    { id: 'bills', name: 'Bills' },
    { id: 'old bills', name: 'Bills paid' },
  ],
  members: [
    { userId: 'ann', name: 'Ann Lee' },
    { userId: 'bo 1', name: 'Bo Ray' },
    { userId: 'bo 2', name: 'Bo Sun' },
  ],
};

function parse(line, { at = '2027-01-13 10:00', timeZone = 'UTC', ...others } = {}) {
  const [day, time] = at.split(' ');
  const detailsOf = (id) => (id === 'home' ? HOME : { sections: [], members: [] });
  const now = instantOf(day, `${time}:00`, timeZone);
  return parseQuickAdd(line, { now, timeZone, userId: 'me', listId: null, lists: LISTS, detailsOf, ...others });
}

function scheduleOf({ dueDate, dueTime, recurrence }) {
  const base = recurrence?.from === 'COMPLETION' && recurrence.from;
  return [dueDate, dueTime?.slice(0, 5), recurrence?.rule, base].filter(Boolean).join(' ');
}

const linesOf = (table) => table.trim().split('\n');

test('the table has 150 lines or more, and about half have no date', () => {
  expect(Math.min(linesOf(DATED).length, linesOf(UNDATED).length)).toBeGreaterThanOrEqual(100);
});

describe.each(ZONES)('in %s', (timeZone) => {
  test('each dated line gives its title and its date', () => {
    const rows = linesOf(DATED).map((row) => /^(.*) \| (.*?) {2,}(.*)$/.exec(row).slice(1));
    const read = rows.map(([title, phrase]) => parse(`${title} ${phrase}`, { timeZone }));
    expect(read.map((each, index) => [each.title, rows[index][1], scheduleOf(each)].join(' | '))).toEqual(
      rows.map((row) => row.join(' | ')),
    );
  });

  test('each undated line stays whole', () => {
    const read = linesOf(UNDATED).map((line) => parse(line, { timeZone }));
    expect(read.map((each) => [each.title, scheduleOf(each), ...each.spans].join(''))).toEqual(linesOf(UNDATED));
  });
});

test.each([
  // The clocks go forward at 02:00.
  ['Europe/Berlin', '2027-03-27 23:30', 'tomorrow', '2027-03-28'],
  ['Europe/Berlin', '2027-03-27 23:30', 'tomorrow at 9', '2027-03-28 09:00'],
  ['Europe/Berlin', '2027-03-27 23:30', 'in 2 days', '2027-03-29'],
  ['Europe/Berlin', '2027-03-28 01:30', 'in 1 hour', '2027-03-28 03:30'],
  ['Europe/Berlin', '2027-03-27 10:00', 'every day at 2:30am', '2027-03-28 02:30 FREQ=DAILY'],
  ['America/Santiago', '2027-09-04 23:30', 'tomorrow', '2027-09-05'],
  ['Australia/Lord_Howe', '2027-10-03 01:45', 'in 30 minutes', '2027-10-03 02:45'],
  // The clocks go back.
  ['America/New_York', '2027-11-07 00:10', 'tomorrow', '2027-11-08'],
  ['America/New_York', '2027-11-07 00:10', 'in 24 hours', '2027-11-07 23:10'],
  ['America/New_York', '2027-11-07 00:10', 'sunday at 5', '2027-11-07 17:00'],
  // The ends of a day, a week, a month and a year
  ['Pacific/Auckland', '2027-12-31 23:59', 'tomorrow', '2028-01-01'],
  ['Pacific/Auckland', '2027-12-31 23:59', 'at 5', '2028-01-01 17:00'],
  ['Pacific/Honolulu', '2028-01-01 00:00', 'today', '2028-01-01'],
  ['UTC', '2027-01-31 10:00', 'in 1 month', '2027-02-28'],
  ['UTC', '2027-01-31 10:00', 'on the 30th', '2027-03-30'],
  ['UTC', '2027-01-31 10:00', 'this weekend', '2027-01-31'],
  ['UTC', '2027-01-31 10:00', 'next week', '2027-02-01'],
  ['UTC', '2027-01-15 10:00', 'every weekday at 9', '2027-01-18 09:00 FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR'],
  ['UTC', '2027-01-15 10:00', 'every weekday at 9 until 16 jan', ''],
  ['UTC', '9999-12-31 10:00', 'tomorrow', ''],
])('in %s at %s, "%s" is %s', (timeZone, at, phrase, expected) => {
  expect(scheduleOf(parse(`Go ${phrase}`, { at, timeZone }))).toBe(expected);
});

test('every marker is read, and its span says where it stood', () => {
  const line = 'Pay 🏠 rent every month on the 1st at 9am #Home/Bills @money +Ann p1 !30m // by transfer, p2 @x';
  const { spans, ...todo } = parse(line);
  expect(todo).toEqual({
    title: 'Pay 🏠 rent',
    description: 'by transfer, p2 @x',
    listId: 'home',
    sectionId: 'bills',
    assigneeId: 'ann',
    tags: ['money'],
    priority: 'HIGH',
    dueDate: '2027-02-01',
    dueTime: '09:00:00',
    recurrence: { rule: 'FREQ=MONTHLY;BYMONTHDAY=1', from: 'DUE_DATE', start: '2027-02-01' },
    remindBefore: 30,
  });
  expect(spans.map(({ field, text }) => `${field}: ${text}`)).toEqual([
    'recurrence: every month on the 1st at 9am',
    'sectionId: #Home/Bills',
    'tags: @money',
    'assigneeId: +Ann',
    'priority: p1',
    'remindBefore: !30m',
    'description: // by transfer, p2 @x',
  ]);
  for (const { start, text } of spans) expect(line.slice(start, start + text.length)).toBe(text);
});

test.each([
  ['Go #HOME b', { title: 'Go b', listId: 'home' }],
  ['Go #home office b', { title: 'Go b', listId: 'office' }],
  ['Go #Home/bills paid', { title: 'Go', listId: 'home', sectionId: 'old bills' }],
  ['Go #Home/Nope', { title: 'Go #Home/Nope', listId: null }],
  ['Go #Homework', { title: 'Go #Homework', listId: null }],
  ['Go#Home', { title: 'Go#Home', listId: null }],
  ['Go #Trip', { title: 'Go #Trip', listId: null }],
  ['Go #Work', { title: 'Go', listId: 'work' }],
  ['Go #In/Out', { title: 'Go', listId: 'slash' }],
  ["Go #mum's p1 friday", { title: 'Go', listId: 'odd', priority: 'NONE', dueDate: null }],
  ['Fix #12 #Work #13', { title: 'Fix #12 #13', listId: 'work' }],
  ['Go +Ann', { title: 'Go +Ann', assigneeId: null }],
  ['Go +ann lee #Home', { title: 'Go', assigneeId: 'ann' }],
  ['Go +Bo #Home', { title: 'Go +Bo', assigneeId: null }],
  ['Go #Home +Bo Sun', { title: 'Go', assigneeId: 'bo 2', dueDate: null }],
  ['Go +1 +me', { title: 'Go +1', assigneeId: 'me' }],
  ['Go @Café @x @X', { title: 'Go', tags: ['café', 'x'] }],
  ['Thank @ann, then go', { title: 'Thank @ann, then go', tags: [] }],
  [`Go @${'x'.repeat(51)}`, { title: `Go @${'x'.repeat(51)}`, tags: [] }],
  ['Go p2', { priority: 'MEDIUM' }],
  ['Go p3', { priority: 'LOW' }],
  ['Fix p1 bug p4', { title: 'Fix p1 bug', priority: 'NONE' }],
  ['Go p5 mp3 p12', { title: 'Go p5 mp3 p12', priority: 'NONE' }],
  ['Go !2h tomorrow', { title: 'Go', remindBefore: 120 }],
  ['Go tomorrow !1d', { title: 'Go', remindBefore: 1440 }],
  ['Go !30m', { title: 'Go !30m', remindBefore: null }],
  ['Go !366d tomorrow', { title: 'Go !366d', remindBefore: null }],
  ['Go tomorrow p1 5pm', { title: 'Go', dueDate: '2027-01-14', dueTime: '17:00:00' }],
  ['Call mum, tomorrow', { title: 'Call mum', dueDate: '2027-01-14' }],
  ['See https://a.example/b//c', { title: 'See https://a.example/b//c', description: null }],
  ['Go // b\n // c', { title: 'Go', description: 'b\n // c' }],
  ['Say "p1 #Home // @x" p2', { title: 'Say "p1 #Home // @x"', priority: 'MEDIUM', listId: null, description: null }],
  ['  two  spaces  p1  ', { title: 'two  spaces' }],
  ['#Work tomorrow', { title: 'tomorrow', listId: 'work', dueDate: null }],
  ['p1', { title: 'p1', priority: 'NONE' }],
  ['@a @b', { title: '@b', tags: ['a'] }],
  ['#Home // note', { title: '#Home', description: 'note' }],
  ['// note', { title: '// note', description: null }],
])('%j', (line, fields) => {
  expect(parse(line)).toMatchObject(fields);
});

test('a line goes to the given list, whose members it can name, unless it names the inbox', () => {
  expect(parse('Go +Ann', { listId: 'home' })).toMatchObject({ title: 'Go', listId: 'home', assigneeId: 'ann' });
  expect(parse('Go #inbox +Ann', { listId: 'home' })).toMatchObject({ title: 'Go +Ann', listId: null });
});

test('a todo gets 20 tags, and further ones stay in its title', () => {
  const { title, tags } = parse(`Go ${Array.from({ length: 21 }, (_, index) => `@t${index}`).join(' ')}`);
  expect([title, tags.length]).toEqual(['Go @t20', 20]);
});

test('a text that was turned back is not read, and a date may follow it', () => {
  const literals = ['today', 'p1'];
  expect(parse('Read USA today p1', { literals })).toMatchObject({ title: 'Read USA today p1', spans: [] });
  expect(parse('Read USA today friday', { literals })).toMatchObject({
    title: 'Read USA today',
    dueDate: '2027-01-15',
  });
});

test('a reminder needs no date in the line if the todo has one already', () => {
  expect(parse('Go !1h', { hasDueDate: true })).toMatchObject({ title: 'Go', remindBefore: 60 });
});

test('the list whose details are needed is known beforehand', () => {
  expect(['Go #Home/Nope', 'Go // #Home', 'Go #Work'].map((line) => listNamedIn(line, LISTS))).toEqual([
    'home',
    null,
    'work',
  ]);
});
