import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { addDays } from '../../../src/core/calendar.ts';
import { laterDays } from '../../../src/core/repeats/later-days.ts';
import { following } from '../../../src/core/repeats/repeat.ts';
import { Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';
import { household, idOf, mirror } from '../../support/sharing.ts';

const server = useServer();
const repeat = (rule, rest = {}) => ({ dueDate: '2127-01-31', recurrence: { rule }, ...rest });
const skip = (planner, { id, dueDate }) => planner.call('skipOccurrence', { id, dueDate });

describe('skipOccurrence', () => {
  test('moves the same todo on, with its start, reminder and open subtasks, and only once', async () => {
    const { owner, editor, viewer, listId } = await household(server);
    const expectExact = await mirror(owner, viewer);
    const when = { startDate: '2127-01-29', dueTime: '09:00', timeZone: 'Europe/Berlin' };
    const todo = await owner.add(
      repeat('FREQ=MONTHLY;INTERVAL=3;COUNT=3', { ...when, listId, remindAt: '2127-01-31T07:00:00Z' }),
    );
    const dated = { parentId: todo.id, dueDate: '2127-01-30' };
    await owner.addMany([dated, { ...dated, status: 'COMPLETED' }, { parentId: todo.id }]);

    const skipped = await skip(editor, todo);
    expect(skipped).toMatchObject({
      id: todo.id,
      version: 2,
      status: 'PENDING',
      startDate: '2127-04-28',
      dueDate: '2127-04-30',
      // It is 08:00 in Berlin again, which is in summer time by then.
      remindAt: '2127-04-30T06:00:00.000Z',
      recurrence: { rule: 'FREQ=MONTHLY;INTERVAL=3;COUNT=2' },
      nextOccurrence: null,
    });
    expect(await skip(editor, todo)).toEqual(skipped);
    expect(await owner.all({ topLevel: false })).toMatchObject([
      { dueDate: '2127-04-29', version: 2 },
      { dueDate: '2127-01-30', version: 1 },
      { dueDate: null, version: 1 },
    ]);
    await expectExact();

    const last = await skip(editor, skipped);
    expect(last.dueDate).toBe('2127-07-31');
    const refusal = await editor.refusal('skipOccurrence', { id: last.id, dueDate: last.dueDate });
    expect(refusal).toMatchObject({ code: 'VALIDATION_ERROR', at: 'dueDate' });
    expect(await owner.all({ topLevel: true })).toMatchObject([{ dueDate: '2127-07-31', version: 3 }]);
  });

  test('leaves the reminder with the member who set it', async () => {
    const { owner, editor, listId } = await household(server);
    const todo = await owner.add(repeat('FREQ=DAILY', { listId, remindAt: '2127-01-31T07:00:00Z' }));
    await skip(editor, todo);
    const setters = await server.database.sql('select user_id from reminder_setters where todo_id = $1', [todo.id]);
    expect(setters).toEqual([{ user_id: idOf(owner) }]);
  });

  test.each([
    [
      'derives a relative reminder again',
      repeat('FREQ=DAILY', { remindBefore: 30 }),
      { remindAt: '2127-02-01T08:30:00.000Z' },
    ],
    [
      'goes on by one day of an overdue series',
      repeat('FREQ=WEEKLY', { dueDate: '2020-01-01' }),
      { dueDate: '2020-01-08' },
    ],
    [
      'counts from the skipped day if the series counts from completion',
      { dueDate: '2127-01-31', recurrence: { rule: 'FREQ=DAILY;INTERVAL=10', from: 'COMPLETION' } },
      { dueDate: '2127-02-10' },
    ],
  ])('%s', async (_, input, expected) => {
    const ann = await Planner.on(server);
    expect(await skip(ann, await ann.add(input))).toMatchObject(expected);
  });

  test.each([
    ['does not repeat', { dueDate: '2127-01-31' }],
    ['has a rule but is completed', repeat('FREQ=DAILY', { status: 'COMPLETED' })],
  ])('refuses a todo that %s', async (_, input) => {
    const ann = await Planner.on(server);
    const { id, dueDate } = await ann.add(input);
    expect(await ann.refusal('skipOccurrence', { id, dueDate })).toMatchObject({ code: 'VALIDATION_ERROR', at: 'id' });
  });

  test('skips one day when two devices send it at once', async () => {
    const ann = await Planner.on(server);
    const todo = await ann.add(repeat('FREQ=DAILY'));
    const replies = await Promise.all([1, 2, 3].map(() => skip(ann, todo)));
    expect(replies.map(({ dueDate }) => dueDate)).toEqual(['2127-02-01', '2127-02-01', '2127-02-01']);
  });
});

describe('upcomingDates', () => {
  async function upcoming(input, until, edit = undefined) {
    const ann = await Planner.on(server);
    const todo = await ann.add(input);
    if (edit) await ann.edit(todo, edit);
    const { todos } = await ann.client.data(`{ todos { nodes { upcomingDates(until: "${until}") } } }`);
    return todos.nodes[0].upcomingDates;
  }

  test.each([
    [repeat('FREQ=MONTHLY'), '2127-04-30', ['2127-02-28', '2127-03-31', '2127-04-30']],
    [repeat('FREQ=DAILY;COUNT=3'), '2128-01-01', ['2127-02-01', '2127-02-02']],
    [repeat('FREQ=WEEKLY;UNTIL=21270214'), '2128-01-01', ['2127-02-07', '2127-02-14']],
    [repeat('FREQ=DAILY'), '2127-01-31', []],
    [repeat('FREQ=DAILY', { dueDate: '9999-12-30' }), '9999-12-31', ['9999-12-31']],
    [{ dueDate: '2127-01-31' }, '2128-01-01', []],
    [repeat('FREQ=DAILY', { status: 'COMPLETED' }), '2128-01-01', []],
  ])('of %j until %s', async (input, until, expected) => {
    expect(await upcoming(input, until)).toEqual(expected);
  });

  test('keep the rhythm of a postponed todo', async () => {
    expect(await upcoming(repeat('FREQ=WEEKLY'), '2127-02-20', { dueDate: '2127-02-08' })).toEqual(['2127-02-14']);
  });

  test.each(['FREQ=DAILY', 'FREQ=YEARLY'])('are 62 at most for %s', async (rule) => {
    expect(await upcoming(repeat(rule), '9999-12-31')).toHaveLength(62);
  });

  test('of a long series come in short batches, and end with its COUNT', () => {
    const recurrence = {
      rule: 'FREQ=DAILY;COUNT=251',
      from: 'DUE_DATE',
      start: '2027-01-01',
      excluded: ['2027-01-05'],
    };
    const due = { dueDate: '2027-01-01', dueTime: null, timeZone: null };
    const batches = [...laterDays(recurrence, due, { until: '2030-01-01', most: Infinity })];
    expect([batches.map(({ length }) => length), batches.flat().at(-1)]).toEqual([[100, 100, 49], '2027-09-08']);
  });

  test('cost as 62 fields', async () => {
    const { client } = await Planner.on(server);
    const changes = (first) =>
      client.code(`{ changes(first: ${first}) { todos { upcomingDates(until: "2127-01-01") } } }`);
    expect([await changes(400), await changes(500)]).toEqual(['OK', 'LIMIT_EXCEEDED']);
  });

  test('are the days that completing each occurrence on its day gives', async () => {
    const start = '2027-01-31';
    const day = fc.integer({ min: 1, max: 60 }).map((days) => addDays(start, days));
    const series = fc.record({
      rule: fc
        .tuple(
          fc.constantFrom(
            'DAILY',
            'DAILY;INTERVAL=3',
            'WEEKLY;INTERVAL=2',
            'WEEKLY;BYDAY=MO,TH',
            'WEEKLY;INTERVAL=2;BYDAY=SU,TU',
            'MONTHLY',
          ),
          fc.constantFrom('', ';COUNT=1', ';COUNT=6', ';UNTIL=20270310'),
        )
        .map(([frequency, end]) => `FREQ=${frequency}${end}`),
      from: fc.constantFrom('DUE_DATE', 'COMPLETION'),
      start: fc.constant(start),
      lead: fc.constantFrom(undefined, { days: 2, time: null }),
      excluded: fc.oneof(
        fc.constant([]),
        fc.uniqueArray(day, { maxLength: 15 }).map((days) => days.sort()),
      ),
    });
    const check = (recurrence, from) => {
      const due = { dueDate: start, dueTime: null, timeZone: null };
      const until = '2027-04-15';
      const expected = [];
      for (let step = following(recurrence, due, start); step && step.dueDate <= until; ) {
        expected.push(step.dueDate);
        step = following(step.recurrence, { ...due, dueDate: step.dueDate }, step.dueDate);
      }
      const found = (range) => [...laterDays(recurrence, due, { until, most: 100, ...range })].flat();
      expect(found({})).toEqual(expected);
      expect(found({ from }).filter((each) => each >= from)).toEqual(expected.filter((each) => each >= from));
    };
    await fc.assert(fc.property(series, day, check), { numRuns: 150 });
  });
});

test('a reply has 500,000 excluded dates at most, which aliases could otherwise multiply', async () => {
  const ann = await Planner.on(server);
  await ann.addMany(Array(51).fill(repeat('FREQ=DAILY')));
  const excluded = Array.from({ length: 500 }, (_, days) => addDays('2127-02-01', days));
  await server.database.sql('update todos set recurrence = recurrence || $2 where owner_id = $1', [
    idOf(ann),
    JSON.stringify({ excluded }),
  ]);
  const aliases = Array.from({ length: 20 }, (_, n) => `a${n}: excludedDates`).join(' ');
  const query = (first) => `{ todos(first: ${first}) { nodes { recurrence { ${aliases} } } } }`;
  expect((await ann.client.data(query(2))).todos.nodes[1].recurrence.a19).toEqual(excluded);
  expect(await ann.client.error(query(51))).toMatchObject({
    code: 'LIMIT_EXCEEDED',
    message: expect.stringContaining('500000 excluded dates'),
  });
});
