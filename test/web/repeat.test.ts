import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ruleInput } from '../../src/core/repeats/repeat-rule.ts';
import { formatDate } from '../../web/dates/date-words.ts';
import { formFault, formOf, isSameRepeat, recurrenceOf } from '../../web/detail/repeat/repeat-form.ts';
import { presetsFor } from '../../web/detail/repeat/repeat-presets.ts';
import { repeatInWords } from '../../web/detail/repeat/repeat-words.ts';
import { partsOf, ruleOf, WEEK } from '../../web/detail/repeat/rule.ts';

const DAY = '2027-04-08';
const repeat = (rule, from = 'DUE_DATE') => ({ rule, from });

const listOf = (item) => fc.array(item, { minLength: 1, maxLength: 3 }).map(String);
const signed = (max) => fc.integer({ min: -max, max }).filter(Boolean);
const weekday = fc.constantFrom(...WEEK);
const sometimes = (part) => fc.oneof(fc.constant(undefined), fc.constant(undefined), part);
const acceptedRule = fc
  .record({
    FREQ: fc.constantFrom('DAILY', 'WEEKLY', 'MONTHLY', 'YEARLY'),
    INTERVAL: sometimes(fc.integer({ min: 2, max: 99 }).map(String)),
    BYDAY: sometimes(
      listOf(
        fc.oneof(
          weekday,
          fc.tuple(signed(5), weekday).map(([nth, code]) => nth + code),
        ),
      ),
    ),
    BYMONTH: sometimes(listOf(fc.integer({ min: 1, max: 12 }))),
    BYMONTHDAY: sometimes(listOf(signed(31))),
    BYYEARDAY: sometimes(listOf(signed(366))),
    BYWEEKNO: sometimes(listOf(signed(53))),
    BYSETPOS: sometimes(listOf(signed(5))),
    WKST: sometimes(weekday),
    COUNT: sometimes(fc.integer({ min: 1, max: 50 }).map(String)),
    UNTIL: sometimes(fc.constantFrom('20280101', '20280101T120000Z')),
  })
  .map(ruleOf)
  .filter((rule) => ruleInput.safeParse(rule).success);

describe('a repeat in words', () => {
  test.each([
    ['FREQ=DAILY', 'Every day'],
    ['FREQ=DAILY;BYDAY=FR,MO,TU,WE,TH', 'Every weekday'],
    ['FREQ=WEEKLY;INTERVAL=2;BYDAY=TH,MO;WKST=SU', 'Every 2 weeks on Monday and Thursday'],
    ['FREQ=MONTHLY;BYMONTHDAY=-1,+1,22', 'Every month on the 1st, 22nd and last day'],
    ['FREQ=MONTHLY;BYDAY=-2FR', 'Every month on the 2nd to last Friday'],
    ['FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1', 'Every month on the last weekday'],
    ['FREQ=MONTHLY;BYDAY=FR;BYMONTHDAY=13', 'Every month on the 13th if that is a Friday'],
    ['FREQ=MONTHLY;BYMONTHDAY=28,29;BYSETPOS=-1', 'Every month on the 28th and 29th, but only the last of those'],
    ['FREQ=YEARLY;BYMONTH=11;BYDAY=4TH', 'Every year on the 4th Thursday in November'],
    ['FREQ=YEARLY;BYYEARDAY=100', 'Every year on the 100th day of the year'],
    ['FREQ=YEARLY;BYWEEKNO=20;BYDAY=MO', 'Every year on Monday in the 20th week of the year'],
    ['FREQ=DAILY;COUNT=3', 'Every day, 3 times with this one'],
    ['FREQ=DAILY;COUNT=1', 'Every day, for the last time'],
    ['FREQ=DAILY;UNTIL=20280101T120000Z', `Every day, until ${formatDate('2028-01-01', DAY)}`],
  ])('%s is "%s"', (rule, words) => {
    expect(repeatInWords(repeat(rule), DAY)).toBe(words);
  });

  test('says when it counts from completion', () => {
    expect(repeatInWords(repeat('FREQ=DAILY;INTERVAL=3', 'COMPLETION'), DAY)).toBe(
      'Every 3 days, counted from when it is done',
    );
  });

  test('has no jargon, and depends on every part that chooses days, for any rule that the server accepts', () => {
    const property = fc.property(acceptedRule, (rule) => {
      const words = repeatInWords(repeat(rule), DAY);
      expect(words).not.toMatch(/[A-Z]{2}|[=;-]|undefined|NaN|Invalid| {2}/);
      for (const name of Object.keys(partsOf(rule)).filter((each) => each !== 'WKST'))
        expect(repeatInWords(repeat(ruleOf({ ...partsOf(rule), [name]: undefined })), DAY)).not.toBe(words);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

describe('the custom editor', () => {
  test('keeps every other part of any rule when the interval is changed', () => {
    const sorted = (rule) =>
      Object.entries(partsOf(rule))
        .map(([name, list]) => `${name} ${[...new Set(list.split(','))].sort()}`)
        .sort();
    const property = fc.property(acceptedRule, (rule) => {
      const changed = recurrenceOf({ ...formOf(repeat(rule), DAY), interval: '100' });
      expect(sorted(changed.rule)).toEqual(sorted(ruleOf({ ...partsOf(rule), INTERVAL: '100' })));
      expect(isSameRepeat(recurrenceOf(formOf(repeat(rule), DAY)), repeat(rule), DAY)).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test.each([
    [{ weekdays: ['FR', 'MO'], interval: '02' }, 'FREQ=WEEKLY;INTERVAL=2;BYDAY=MO,FR'],
    [{ weekdays: ['FR'], frequency: 'DAILY', ends: 'count' }, 'FREQ=DAILY;COUNT=10'],
    [{ frequency: 'MONTHLY', monthlyBy: 'weekday' }, 'FREQ=MONTHLY;BYDAY=2TH'],
    [{ frequency: 'MONTHLY', monthlyBy: 'day' }, 'FREQ=MONTHLY;BYMONTHDAY=8'],
    [{ frequency: 'YEARLY', ends: 'until', until: '2030-01-02' }, 'FREQ=YEARLY;UNTIL=20300102'],
  ])('writes %j as %s', (fields, rule) => {
    const form = { ...formOf(null, DAY), ...fields };
    expect([formFault(form, DAY), recurrenceOf(form).rule]).toEqual([null, rule]);
  });

  test.each([
    [{ interval: '0' }, /whole number/],
    [{ interval: '1.5' }, /whole number/],
    [{ ends: 'count', count: '' }, /how many times/],
    [{ ends: 'until', until: '0026-05-01' }, /the year 26/],
    [{ ends: 'until', until: '2027-04-07' }, /before the todo is due/],
  ])('refuses %j', (fields, fault) => {
    expect(formFault({ ...formOf(null, DAY), ...fields }, DAY)).toMatch(fault);
  });
});

test('the monthly preset skips no short month', () => {
  const monthly = (day) => presetsFor(day).find(({ label }) => label.includes('month'));
  expect(monthly(DAY)).toEqual({ label: 'Every month on the 8th', recurrence: repeat('FREQ=MONTHLY;BYMONTHDAY=8') });
  expect(monthly('2027-01-31')).toEqual({ label: 'Every month on the 31st', recurrence: repeat('FREQ=MONTHLY') });
});
