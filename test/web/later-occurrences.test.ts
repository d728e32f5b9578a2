import { expect, test, vi } from 'vitest';
import { LaterOccurrences, laterOccurrencesIn } from '../../web/calendar/repeats/later-occurrences.ts';
import { runInSlices } from '../../web/calendar/repeats/slices.ts';
import { nextDays, searchLater } from '../../web/dates/later-days.ts';
import { newTodo } from '../../web/plan/edit.ts';
import { Planner } from '../support/planner.ts';
import { useServer } from '../support/server.ts';
import { serverPlan } from './support/plans.ts';

const server = useServer();
const april = { first: '2027-04-01', last: '2027-04-30' };

function repeat(rule, dueDate, { from = 'DUE_DATE', ...more } = {}) {
  const recurrence = { rule, from, start: dueDate, leadDays: 0, excludedDates: [] };
  return newTodo({ title: rule, dueDate, recurrence, ...more });
}

function entriesOf(todos, range, { zone = 'UTC', today = '2000-01-01' } = {}) {
  const occurrences = new LaterOccurrences(range, zone);
  Array.from(occurrences.find(todos, searchLater));
  return occurrences.entriesOf(todos, today);
}
const daysOf = (...given) => entriesOf(...given).map(({ day }) => day);

test('month by month, the app finds the days that the server gives as upcomingDates', async () => {
  const ann = new Planner(await server.newUser());
  const rules = [
    'FREQ=WEEKLY;INTERVAL=2;BYDAY=MO,TH',
    'FREQ=MONTHLY',
    'FREQ=MONTHLY;BYDAY=-1FR',
    'FREQ=DAILY;INTERVAL=9;COUNT=7',
    'FREQ=WEEKLY;UNTIL=20970320',
  ];
  const todos = await ann.addMany(
    rules.flatMap((rule) =>
      ['DUE_DATE', 'COMPLETION'].map((from) => ({
        title: `${rule} ${from}`,
        dueDate: '2097-01-31',
        recurrence: { rule, from },
      })),
    ),
  );
  // A postponed occurrence leaves its series where it was, so the due day alone would give other days.
  await ann.call('updateTodo', { id: todos[2].id, input: { dueDate: '2097-02-03' } });

  const months = ['01-31', '02-28', '03-31', '04-30', '05-31'].map((end) => ({
    first: `2097-${end.slice(0, 2)}-01`,
    last: `2097-${end}`,
  }));
  const plan = await serverPlan(ann.client);
  const served = await ann.client.allTodos({ fields: 'id title upcomingDates(until: "2097-05-31")' });
  expect(served).toHaveLength(10);
  for (const { id, title, upcomingDates } of served) {
    expect(upcomingDates.length, title).toBeGreaterThan(2);
    expect(nextDays(plan.todos.get(id), 3, 'UTC'), title).toEqual(upcomingDates.slice(0, 3));
    expect(
      months.flatMap((month) => daysOf([plan.todos.get(id)], month)),
      title,
    ).toEqual(upcomingDates);
  }
});

test('a month far ahead has its occurrences, unless the series has ended', () => {
  const far = { first: '2047-04-01', last: '2047-04-30' };
  expect(daysOf([repeat('FREQ=MONTHLY', '2027-01-31')], { first: '9999-11-01', last: '9999-12-31' })).toEqual([
    '9999-11-30',
    '9999-12-31',
  ]);
  expect(daysOf([repeat('FREQ=MONTHLY', '2027-01-15', { from: 'COMPLETION' })], far)).toEqual(['2047-04-15']);
  expect(daysOf([repeat('FREQ=MONTHLY;COUNT=244', '2027-01-15')], far)).toEqual(['2047-04-15']);
  expect(daysOf([repeat('FREQ=MONTHLY;COUNT=243', '2027-01-15')], far)).toEqual([]);
});

test('a time that is fixed to another zone is converted for each occurrence, also across the range’s edge', () => {
  const todo = repeat('FREQ=MONTHLY', '2027-01-31', { dueTime: '20:00:00', timeZone: 'America/New_York' });
  const entries = entriesOf([todo], { first: '2027-03-01', last: '2027-04-30' }, { zone: 'Asia/Tokyo' });
  expect(entries.map(({ day, time }) => `${day} ${time}`)).toEqual(['2027-03-01 10:00:00', '2027-04-01 09:00:00']);
});

test('an overdue repeat has no later occurrences in the past', () => {
  expect(daysOf([repeat('FREQ=WEEKLY', '2027-04-01')], april, { today: '2027-04-22' })).toEqual([
    '2027-04-22',
    '2027-04-29',
  ]);
});

test('a repeat is searched again only for another range, zone or schedule', () => {
  const search = vi.fn(searchLater);
  const todo = repeat('FREQ=WEEKLY', '2027-04-01');
  const searchesAfter = (given, range, zone) => {
    Array.from(laterOccurrencesIn(range, zone).find([given], search));
    return search.mock.calls.length;
  };
  expect([
    searchesAfter(todo, april, 'UTC'),
    searchesAfter({ ...todo, title: 'Renamed' }, { ...april }, 'UTC'),
    searchesAfter({ ...todo, dueDate: '2027-04-08' }, april, 'UTC'),
    searchesAfter(todo, { ...april, last: '2027-05-31' }, 'UTC'),
    searchesAfter(todo, april, 'Asia/Tokyo'),
    searchesAfter(todo, april, 'UTC'),
  ]).toEqual([1, 1, 2, 3, 4, 4]);
});

test('a very long search holds up neither the other repeats nor the page, and can be stopped', async () => {
  const todos = [
    repeat('FREQ=WEEKLY;BYDAY=MO,TH', '2027-04-01', { from: 'COMPLETION' }),
    repeat('FREQ=YEARLY', '2027-04-08'),
  ];
  const occurrences = new LaterOccurrences({ first: '9000-04-01', last: '9000-04-30' }, 'UTC');
  const found = () => occurrences.entriesOf(todos, '2027-04-01').map(({ day }) => day);
  const search = new AbortController();
  const running = runInSlices(occurrences.find(todos, searchLater), search.signal, () => {});
  await expect.poll(found).toEqual(['9000-04-08']);
  search.abort();
  await running;
  expect(occurrences.hasAll(todos)).toBe(false);
});
