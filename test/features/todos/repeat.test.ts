import { afterEach, describe, expect, test, vi } from 'vitest';
import { addDaysOnClock, dayAt, instantOf } from '../../../src/core/calendar.ts';
import { everMatches, following } from '../../../src/core/repeats/repeat.ts';
import { ruleInput } from '../../../src/core/repeats/repeat-rule.ts';

const LONG_AGO = '0001-01-01';
const dueOn = (dueDate, rest = {}) => ({ dueDate, dueTime: null, timeZone: null, ...rest });

/** The days that follow `start`, if each occurrence is completed early. */
function series(rule, start, length, clock = {}) {
  const days = [];
  let step = { dueDate: start, recurrence: { rule, from: 'DUE_DATE', start } };
  while (days.length < length) {
    step = following(step.recurrence, dueOn(step.dueDate, clock), LONG_AGO);
    days.push(step?.dueDate ?? 'end');
  }
  return days.join(' ');
}

afterEach(() => vi.unstubAllEnvs());

describe.each(['UTC', 'Pacific/Kiritimati', 'America/Santiago'])('on a server in %s', (zone) => {
  const berlin = { dueTime: '02:30:00', timeZone: 'Europe/Berlin' };

  test.each([
    ['FREQ=MONTHLY', '2027-01-31', '2027-02-28 2027-03-31 2027-04-30 2027-05-31'],
    ['FREQ=MONTHLY', '2028-01-30', '2028-02-29 2028-03-30'],
    ['FREQ=MONTHLY;INTERVAL=6', '2026-08-31', '2027-02-28 2027-08-31'],
    ['FREQ=MONTHLY;BYMONTHDAY=31', '2027-01-31', '2027-03-31 2027-05-31'],
    ['FREQ=MONTHLY;BYDAY=-1FR', '2027-01-01', '2027-01-29 2027-02-26'],
    ['FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1', '2027-01-29', '2027-02-26 2027-03-31'],
    ['FREQ=YEARLY', '2028-02-29', '2029-02-28 2030-02-28 2031-02-28 2032-02-29'],
    ['FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=29', '2096-02-29', '2104-02-29'],
    ['FREQ=YEARLY;BYWEEKNO=1;BYDAY=MO', '2028-01-03', '2029-01-01 2029-12-31 2030-12-30'],
    ['FREQ=WEEKLY;INTERVAL=2;BYDAY=MO,TH', '2027-01-07', '2027-01-18 2027-01-21 2027-02-01'],
    ['FREQ=WEEKLY;INTERVAL=2;BYDAY=TU,SU;WKST=SU', '1997-08-05', '1997-08-17 1997-08-19 1997-08-31'],
    ['FREQ=DAILY;COUNT=3', '2027-01-01', '2027-01-02 2027-01-03 end'],
    ['FREQ=DAILY;UNTIL=20270102', '2027-01-01', '2027-01-02 end'],
    ['FREQ=DAILY;UNTIL=20270103T012959Z', '2027-01-01', '2027-01-02 end', berlin],
    ['FREQ=DAILY', '2027-03-27', '2027-03-28 2027-03-29', berlin],
    ['FREQ=DAILY', '2027-10-30', '2027-10-31 2027-11-01', berlin],
    ['FREQ=DAILY', '9999-12-30', '9999-12-31 end'],
    ['FREQ=YEARLY;INTERVAL=999999999', '2027-01-01', 'end'],
  ])('%s from %s goes on %s', (rule, start, days, clock = {}) => {
    vi.stubEnv('TZ', zone);
    expect(series(rule, start, days.split(' ').length, clock)).toBe(days);
  });

  test('a clock is read in its own zone', () => {
    vi.stubEnv('TZ', zone);
    expect([
      instantOf('2027-03-28', '02:30:00', 'Europe/Berlin'),
      instantOf('2027-10-31', '02:30:00', 'Europe/Berlin'),
      instantOf('2011-12-30', '12:00:00', 'Pacific/Apia'),
      addDaysOnClock('2027-03-27T08:00:00.000Z', 1, 'Europe/Berlin'),
      dayAt('2027-01-01T03:00:00.000Z', 'America/New_York'),
    ]).toEqual([
      '2027-03-28T01:30:00.000Z',
      '2027-10-31T00:30:00.000Z',
      '2011-12-30T22:00:00.000Z',
      '2027-03-28T07:00:00.000Z',
      '2026-12-31',
    ]);
  });
});

test.each([
  ['overdue by weeks', 'FREQ=WEEKLY', 'DUE_DATE', '2027-01-04', '2027-02-03', '2027-02-08'],
  ['overdue by centuries', 'FREQ=DAILY;INTERVAL=7', 'DUE_DATE', LONG_AGO, '2027-02-03', '2027-02-08'],
  ['on its day', 'FREQ=WEEKLY', 'DUE_DATE', '2027-01-04', '2027-01-04', '2027-01-11'],
  ['early', 'FREQ=WEEKLY', 'DUE_DATE', '2027-01-04', '2026-12-01', '2027-01-11'],
  ['late', 'FREQ=DAILY;INTERVAL=3', 'COMPLETION', '2027-01-04', '2027-01-09', '2027-01-12'],
  [
    'on a day that fits no step',
    'FREQ=DAILY;INTERVAL=7;BYDAY=TU',
    'COMPLETION',
    '2027-01-05',
    '2027-01-11',
    '2027-01-12',
  ],
  ['at a month’s end', 'FREQ=MONTHLY', 'COMPLETION', '2027-01-04', '2027-01-31', '2027-02-28'],
])('one tick, %s, of %s from %s', (_when, rule, from, dueDate, today, next) => {
  expect(following({ rule, from, start: dueDate }, dueOn(dueDate), today).dueDate).toBe(next);
});

test.each([
  'FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30',
  'FREQ=DAILY;BYMONTH=4;BYMONTHDAY=31',
  'FREQ=DAILY;INTERVAL=7;BYDAY=TU',
  'FREQ=MONTHLY;BYDAY=MO;BYSETPOS=6',
  'FREQ=DAILY;UNTIL=20270103',
  'FREQ=WEEKLY;BYDAY=FR;UNTIL=20270105',
])('%s never matches', (rule) => {
  expect(everMatches(rule, dueOn('2027-01-04'))).toBe(false);
});

test.each([
  'daily',
  'FREQ=HOURLY',
  'FREQ=DAILY;BYHOUR=9',
  'FREQ=DAILY;INTERVAL=0',
  'FREQ=DAILY;FREQ=WEEKLY',
  'FREQ=DAILY;COUNT=2;UNTIL=20270101',
  'FREQ=DAILY;UNTIL=20270230',
  'FREQ=WEEKLY;BYDAY=2MO',
  'FREQ=YEARLY;BYWEEKNO=20;BYYEARDAY=1',
  'FREQ=DAILY\nRDATE:20270101',
])('%j is no rule', (rule) => {
  expect(ruleInput.safeParse(rule).success).toBe(false);
});
