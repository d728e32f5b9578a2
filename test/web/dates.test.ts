import { expect, test } from 'vitest';
import {
  clockAt,
  dayFault,
  deviceZone,
  dueOf,
  isOverdue,
  keepSameTime,
  nextWeekday,
} from '../../web/dates/calendar.ts';
import { duePatch, movedRule } from '../../web/dates/rescheduling.ts';
import { newTodo } from '../../web/plan/edit.ts';

const pinned = newTodo({ title: 'a', dueDate: '2027-04-08', dueTime: '02:00:00', timeZone: 'Europe/Berlin' });

test('a pinned time is shown on the user’s clocks, and a floating one as it is', () => {
  expect(dueOf(pinned, 'America/New_York')).toMatchObject({ day: '2027-04-07', time: '20:00:00' });
  expect(dueOf(pinned, 'Asia/Tokyo')).toMatchObject({ day: '2027-04-08', time: '09:00:00' });
  expect(dueOf({ ...pinned, timeZone: null }, 'Asia/Tokyo')).toEqual({ day: '2027-04-08', time: '02:00:00' });
});

test('a zone that the browser does not know is read as the device’s', () => {
  expect(clockAt(0, 'Mars/Base')).toEqual(clockAt(0, deviceZone()));
  expect(keepSameTime('Mars/Base', deviceZone())).toBe(true);
  expect(dueOf({ ...pinned, timeZone: 'Mars/Base' }, deviceZone())).toMatchObject({ time: '02:00:00' });
});

test('a new day never changes a pinned time, although the two zones change their clocks on different days', () => {
  const march = { ...pinned, dueDate: '2027-03-12', dueTime: '15:00:00' };
  expect(duePatch(march, { day: '2027-03-15' }, 'America/New_York')).toEqual({ dueDate: '2027-03-15' });
});

test('a new day keeps the time that the user sees, and sends only what changes', () => {
  expect(duePatch(pinned, { day: '2027-04-09' }, 'America/New_York')).toEqual({ dueDate: '2027-04-10' });
  expect(duePatch(pinned, { day: '2027-04-08', time: '10:00' }, 'UTC')).toEqual({ dueTime: '12:00:00' });
  expect(duePatch(pinned, { day: '2027-04-08', time: null }, 'UTC')).toEqual({ dueTime: null });
  expect(duePatch(pinned, { day: null }, 'UTC')).toEqual({ dueDate: null });
  expect(duePatch(pinned, { day: '2027-04-08' }, 'Europe/Berlin')).toEqual({});
});

test.each([
  ['FREQ=WEEKLY', '2027-04-05', '2027-04-06', 'FREQ=WEEKLY'],
  ['FREQ=WEEKLY;BYDAY=MO;COUNT=3', '2027-04-05', '2027-04-06', 'FREQ=WEEKLY;BYDAY=TU;COUNT=3'],
  ['FREQ=WEEKLY;BYDAY=MO,TH', '2027-04-05', '2027-04-06', 'FREQ=WEEKLY;BYDAY=TH,TU'],
  ['FREQ=WEEKLY;BYDAY=MO,TH', '2027-04-05', '2027-04-08', 'FREQ=WEEKLY;BYDAY=MO,TH'],
  ['FREQ=MONTHLY;BYMONTHDAY=5', '2027-04-05', '2027-04-20', 'FREQ=MONTHLY;BYMONTHDAY=20'],
  ['FREQ=MONTHLY;BYMONTHDAY=15;COUNT=5', '2027-01-15', '2027-01-31', 'FREQ=MONTHLY;COUNT=5'],
  ['FREQ=WEEKLY;BYDAY=MO,TH', '2027-04-06', '2027-04-07', 'FREQ=WEEKLY;BYDAY=MO,TH'],
  ['FREQ=MONTHLY;BYMONTHDAY=-1', '2027-04-30', '2027-05-31', 'FREQ=MONTHLY;BYMONTHDAY=-1'],
  ['FREQ=MONTHLY;BYDAY=1MO', '2027-04-05', '2027-04-13', 'FREQ=MONTHLY;BYDAY=2TU'],
  ['FREQ=MONTHLY;BYDAY=-1MO', '2027-04-26', '2027-04-27', 'FREQ=MONTHLY;BYDAY=-1TU'],
  ['FREQ=YEARLY;BYMONTH=4;BYMONTHDAY=5', '2027-04-05', '2027-05-06', 'FREQ=YEARLY;BYMONTH=5;BYMONTHDAY=6'],
  ['FREQ=MONTHLY;BYDAY=MO,TU;BYSETPOS=1', '2027-04-05', '2027-04-07', 'FREQ=MONTHLY;BYDAY=MO,TU;BYSETPOS=1'],
])('%s, moved from %s to %s, is %s', (rule, from, to, moved) => {
  expect(movedRule(rule, from, to)).toBe(moved);
});

test('a year must have four digits', () => {
  expect(['2027-04-08', '0026-04-08', '0202-04-08', '20277-04-08', ''].map((day) => dayFault(day) === null)).toEqual([
    true,
    false,
    false,
    false,
    false,
  ]);
});

test('a day with no time is overdue only once it has ended', () => {
  const now = { day: '2027-04-08', time: '12:00:00' };
  const dues = [
    ['2027-04-07', null],
    ['2027-04-08', null],
    ['2027-04-08', '11:59:00'],
    ['2027-04-08', '12:00:00'],
  ];
  expect(dues.map(([day, time]) => isOverdue({ day, time }, now))).toEqual([true, false, true, false]);
});

test('the next Monday after a Monday is a week on', () => {
  expect([nextWeekday('2027-04-05', 1), nextWeekday('2027-04-04', 1)]).toEqual(['2027-04-12', '2027-04-05']);
});

test('zones are compared by their clocks, in winter and in summer', () => {
  const january = Date.parse('2027-01-15');
  expect(keepSameTime('Asia/Kolkata', 'Asia/Calcutta', january)).toBe(true);
  expect(keepSameTime('UTC', 'Europe/London', january)).toBe(false);
});
