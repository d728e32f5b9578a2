import { expect, test } from 'vitest';
import { defaultReminder } from '../../web/dates/default-reminder.ts';
import { newTodo } from '../../web/plan/edit.ts';

const context = { lead: 0, zone: 'Asia/Tokyo', now: Date.parse('2027-04-08T12:00:00+09:00'), wasPutOff: false };
const decide = (fields, change, more = {}) =>
  defaultReminder(newTodo({ title: 'a', dueDate: '2027-04-08', ...fields }), change, { ...context, ...more });
const patchOf = (...given) => decide(...given).patch;
const EVENING = { dueTime: '18:00:00' };
const MORNING = { dueTime: '09:00:00' };

test('a todo’s first time brings the reminder that the user prefers', () => {
  expect([0, 30, null].map((lead) => patchOf({}, EVENING, { lead }))).toEqual([
    { remindBefore: 0 },
    { remindBefore: 30 },
    {},
  ]);
});

test.each([
  ['has only a day', {}, { dueDate: '2027-04-09' }],
  ['has a relative reminder', { remindBefore: 1440 }, EVENING],
  ['has a fixed reminder', { remindAt: '2027-04-08T07:00:00.000Z' }, EVENING],
  ['had a time and no reminder', { dueTime: '17:00:00' }, EVENING],
  ['is completed', { status: 'COMPLETED' }, EVENING],
])('a todo that %s gets none', (_, fields, change) => {
  expect(decide(fields, change)).toEqual({ patch: {}, isPutOff: false });
});

test('a time that is nearer than the preferred lead reminds when it is due', () => {
  expect(patchOf({}, { dueTime: '12:10:00' }, { lead: 30 })).toEqual({ remindBefore: 0 });
});

test('a time that has passed in the user’s zone puts the reminder off, until the todo has one that is to come', () => {
  expect(decide({}, MORNING)).toEqual({ patch: {}, isPutOff: true });
  expect(patchOf({}, MORNING, { zone: 'UTC' })).toEqual({ remindBefore: 0 });
  expect(decide(MORNING, { dueTime: '10:00:00' }, { wasPutOff: true })).toEqual({ patch: {}, isPutOff: true });
  expect(decide(MORNING, EVENING, { wasPutOff: true })).toEqual({ patch: { remindBefore: 0 }, isPutOff: false });
});

test('a repeat gets the reminder although this occurrence has passed', () => {
  expect(patchOf({ recurrence: { rule: 'FREQ=DAILY' } }, MORNING)).toEqual({ remindBefore: 0 });
});

test('the default reminder goes with the time, and one that the user chose stays', () => {
  const afterRemoval = (remindBefore, lead) => patchOf({ ...EVENING, remindBefore }, { dueTime: null }, { lead });
  expect([afterRemoval(30, 30), afterRemoval(0, 30)]).toEqual([{ remindBefore: null }, { remindBefore: null }]);
  expect([afterRemoval(1440, 30), afterRemoval(0, null)]).toEqual([{}, {}]);
  expect(patchOf({ remindBefore: 0 }, { dueDate: '2027-04-09' })).toEqual({});
});
