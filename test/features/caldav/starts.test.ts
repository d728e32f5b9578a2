import ICAL from 'ical.js';
import { beforeEach, describe, expect, test } from 'vitest';
import { Phone } from '../../support/dav.ts';
import { useServer } from '../../support/server.ts';
import { imported, Mover, unzip, zipOf } from '../../support/transfer.ts';

// 1 January 2091 is a Monday.
const server = useServer({ RUN_JOBS: 'false' });
const FIELDS = 'id title status version startDate dueDate dueTime remindAt remindBefore recurrence { rule leadDays }';
let ann;
beforeEach(async () => {
  ann = Object.assign(await Phone.on(server), { fields: FIELDS });
});

const day = (name, date) => `${name};VALUE=DATE:209101${date}`;
const berlin = (name, date, time) => `${name};TZID=Europe/Berlin:209101${date}T${time}00`;
const alarm = (trigger) => ['BEGIN:VALARM', 'ACTION:DISPLAY', trigger, 'END:VALARM'];
const BERLIN = { dueTime: '09:00', timeZone: 'Europe/Berlin' };

const pathOf = (todo) => `${ann.inbox}${todo.name ?? todo.id}.ics`;
const served = async (todo) => (await ann.get(pathOf(todo))).text.replace(/\r\n /g, '');
const vtodoIn = (text) => ICAL.Component.fromString(String(text)).getFirstSubcomponent('vtodo');
const linesOf = async (todo, names = 'DTSTART|DUE|DURATION') =>
  /BEGIN:VTODO[\s\S]*END:VTODO/.exec(await served(todo))[0].match(new RegExp(`^(${names})\\b.*`, 'gm'));
const current = async ({ id }) => (await ann.all()).find((todo) => todo.id === id);
const withoutNotes = (text) => text.replace(/^X-TODOQL.*\r\n/gm, '');

async function saved(...lines) {
  await ann.save(ann.inbox, 'a', ...lines);
  return { ...(await ann.titled('a')), name: 'a' };
}

/** Edits the served text as an app would, and returns the todo. */
async function putBack(todo, edit) {
  expect((await ann.put(pathOf(todo), edit(await served(todo)))).status).toBe(204);
  return current(todo);
}

/** The due days that ical.js finds after the first, by adding DUE's distance to each start of the series. */
function laterDueDays(text, count) {
  const todo = vtodoIn(text);
  const [start, due] = ['dtstart', 'due'].map((name) => todo.getFirstPropertyValue(name));
  const dayOf = (time) => Date.parse(time.toString().slice(0, 10));
  const expansion = new ICAL.RecurExpansion({ component: todo, dtstart: start });
  const days = [];
  for (let next = expansion.next(); next && days.length < count; next = expansion.next())
    if (dayOf(next) > dayOf(start)) days.push(new Date(dayOf(next) + dayOf(due) - dayOf(start)).toJSON().slice(0, 10));
  return days;
}

describe('an app’s DTSTART', () => {
  test.each([
    [[day('DTSTART', '03'), day('DUE', '05')], '2091-01-03'],
    [[day('DTSTART', '03')], '2091-01-03'],
    [[day('DTSTART', '03'), 'DURATION:P2D'], '2091-01-03'],
    [[berlin('DTSTART', '05', '0800'), berlin('DUE', '05', '0900')], '2091-01-05'],
    [['DTSTART;TZID=Asia/Tokyo:20910106T010000', 'DUE:20910105T200000Z'], '2091-01-05'],
    [[day('DTSTART', '05'), day('DUE', '05')], null],
    [['DTSTART:20910105T080000Z', berlin('DUE', '05', '0900')], null],
    [[day('DTSTART', '06'), day('DUE', '05')], null],
    [[day('DTSTART', '03'), 'RRULE:FREQ=WEEKLY'], null],
    [[day('DTSTART', '05'), day('DUE', '05'), 'X-TODOQL-START-DAYS:9999999'], null],
    [[day('DTSTART', '03'), day('DUE', '05'), 'X-TODOQL-START-DAYS:-1', 'X-TODOQL-DTSTART-DAYS:2'], '2091-01-03'],
  ])('in %j gives the start date %s, by a PUT and by an import', async (lines, startDate) => {
    const todo = await saved(...lines);
    const { mover } = await imported(server, await served(todo));
    expect([todo, ...(await mover.client.allTodos({ fields: 'startDate' }))]).toMatchObject([
      { startDate },
      { startDate },
    ]);
    expect(await served(todo)).toContain(lines.join('\r\n'));
  });

  test('that the app moves or removes changes the start date', async () => {
    await saved(day('DTSTART', '03'), day('DUE', '05'));
    expect((await saved(day('DTSTART', '04'), day('DUE', '05'))).startDate).toBe('2091-01-04');
    expect((await saved(day('DUE', '05'))).startDate).toBeNull();
  });

  const timed = ['DTSTART;TZID=Tokyo Standard Time:20910103T083000', berlin('DUE', '05', '0900')];
  test.each([
    [timed, { dueDate: '2091-01-09' }, [timed[0], berlin('DUE', '09', '0900')]],
    [timed, { startDate: '2091-01-02' }, ['DTSTART;TZID=Tokyo Standard Time:20910102T083000', timed[1]]],
    [timed, { startDate: null }, [timed[1]]],
    [timed, { dueTime: null }, [day('DTSTART', '03'), day('DUE', '05')]],
    [timed, { timeZone: null }, ['DTSTART:20910103T083000', 'DUE:20910105T090000']],
    [timed, { dueDate: null }, [timed[0]]],
    [[day('DTSTART', '03'), day('DUE', '05')], BERLIN, [berlin('DTSTART', '03', '0000'), timed[1]]],
    [[day('DTSTART', '03'), 'DURATION:P2D'], { startDate: '2091-01-01' }, [day('DTSTART', '01'), day('DUE', '05')]],
    [[day('DTSTART', '03'), day('DUE', '05')], { dueDate: '2091-01-02' }, [day('DTSTART', '02'), day('DUE', '02')]],
    [
      [berlin('DTSTART', '03', '1800'), timed[1]],
      { startDate: '2091-01-05' },
      [berlin('DTSTART', '05', '0000'), timed[1]],
    ],
    [['DTSTART:20910103T180000Z'], { startDate: '2091-01-04' }, ['DTSTART:20910104T180000Z']],
  ])('in %j, after the API sets %j, is served as %j', async (lines, input, expected) => {
    const todo = await saved(...lines);
    const { startDate } = await ann.edit(todo, input);
    expect(await linesOf(todo)).toEqual(expected);
    expect(await putBack(todo, (text) => text.replace('SUMMARY:a', 'SUMMARY:b'))).toMatchObject({ startDate });
  });

  test('keeps its day when an app gives only DUE a time', async () => {
    const todo = await saved(day('DTSTART', '03'), day('DUE', '05'));
    expect(await putBack(todo, (text) => text.replace(day('DUE', '05'), 'DUE:20910105T090000Z'))).toMatchObject({
      startDate: '2091-01-03',
      dueTime: '09:00:00',
    });
    expect(await linesOf(todo, 'DTSTART')).toEqual(['DTSTART:20910103T000000Z']);
  });

  test('gives its start date to a todo from an archive that has none', async () => {
    const todo = await saved(berlin('DTSTART', '03', '0800'), berlin('DUE', '05', '0900'));
    const files = await unzip(await new Mover(ann.client).export('TODOQL'));
    const { startDate: _startDate, ...line } = JSON.parse(String(files['todos.jsonl']));
    const expected = await linesOf(todo);
    const { mover } = await imported(server, await zipOf({ ...files, 'todos.jsonl': JSON.stringify(line) }));
    ann = Object.assign(new Phone(mover.client), { fields: FIELDS });
    const [copy] = await ann.all();
    expect([copy.startDate, await linesOf(copy)]).toEqual(['2091-01-03', expected]);
  });
});

describe('a start date from the API', () => {
  test('in the year before its due time is covered by the VTIMEZONE', async () => {
    const todo = await ann.add({ dueDate: '2091-01-05', ...BERLIN });
    const sentBack = await ann.add({ dueDate: '2091-01-05', ...BERLIN });
    await putBack(sentBack, (text) => text.replace('SUMMARY:a', 'SUMMARY:b'));
    for (const each of [todo, sentBack]) await ann.edit(each, { startDate: '2090-07-01' });
    for (const text of [await served(todo), await served(sentBack), await new Mover(ann.client).export('ICALENDAR')])
      expect(vtodoIn(text).getFirstPropertyValue('dtstart').toJSDate().toJSON()).toBe('2090-06-30T22:00:00.000Z');
  });

  test.each([{}, BERLIN, { dueTime: '00:00' }, { recurrence: { rule: 'FREQ=DAILY' } }])(
    'on the due day, with %j, outlasts an app’s edits and an export',
    async (more) => {
      const dates = { startDate: '2091-01-05', dueDate: '2091-01-05' };
      const todo = await ann.add({ ...dates, ...more });
      expect(await putBack(todo, (text) => text.replace('PRODID:-//TodoQL', 'PRODID:-//App'))).toEqual(
        await current(todo),
      );
      expect(await putBack(todo, (text) => withoutNotes(text).replace('SUMMARY:a', 'SUMMARY:b'))).toMatchObject(dates);
      const { mover } = await imported(server, await new Mover(ann.client).export('ICALENDAR'));
      expect(await mover.client.allTodos({ fields: 'startDate dueDate' })).toEqual([dates]);
    },
  );

  test('on the due day stays when an app postpones only DUE, and is then the app’s to clear', async () => {
    const todo = await ann.add({ startDate: '2091-01-05', dueDate: '2091-01-05' });
    const moving = (name) => (text) => text.replace(day(name, '05'), day(name, '09'));
    expect(await putBack(todo, moving('DUE'))).toMatchObject({ startDate: '2091-01-05', dueDate: '2091-01-09' });
    expect(await putBack(todo, moving('DTSTART'))).toMatchObject({ startDate: null });
  });
});

describe('a start date from the API, on a task with a rule and no dates,', () => {
  const undated = { startDate: '2091-01-03', dueDate: null, recurrence: null };
  const repeating = (dueDate, rule) => ({ startDate: null, dueDate, recurrence: { rule } });
  test.each([
    ['SUMMARY:a', 'SUMMARY:b', undated],
    [`${day('DTSTART', '03')}\r\n`, '', { ...undated, startDate: null }],
    [':20910103', ':20910104', repeating('2091-01-04', 'FREQ=WEEKLY')],
    ['WEEKLY', 'DAILY', repeating('2091-01-03', 'FREQ=DAILY')],
    ['RRULE:FREQ=WEEKLY\r\n', '', undated],
  ])('when an app changes %j to %j, gives %j', async (old, text, expected) => {
    const todo = await saved('RRULE:FREQ=WEEKLY');
    await ann.edit(todo, { startDate: '2091-01-03' });
    expect(await putBack(todo, (each) => each.replace(old, text))).toMatchObject(expected);
  });
});

describe('an alarm that counts from the start', () => {
  const due = 'DUE:20910105T090000Z';
  const own = ['DTSTART:20910103T080000Z', due];
  test.each([
    [[due], '2091-01-02', 'TRIGGER;RELATED=END:-PT15M'],
    [['DTSTART:20910105T090000Z', due], '2091-01-02', 'TRIGGER;RELATED=END:-PT15M'],
    [own, '2091-01-01', 'TRIGGER:P1DT23H45M'],
    [own, '2091-01-04', 'TRIGGER:-P1DT0H15M'],
    [own, null, 'TRIGGER;RELATED=END:-P2DT1H15M'],
    [[day('DTSTART', '03')], null, 'TRIGGER;VALUE=DATE-TIME:20910102T144500Z'],
  ])('in %j keeps its time when the start date becomes %s', async (lines, startDate, trigger) => {
    await ann.setZone('Asia/Tokyo');
    const todo = await saved(...lines, ...alarm('TRIGGER:-PT15M'), ...alarm('TRIGGER;RELATED=START:-PT15M'));
    await ann.edit(todo, { startDate });
    expect(await linesOf(todo, 'TRIGGER')).toEqual([trigger, trigger]);
    const { remindAt, remindBefore } = todo;
    expect(await putBack(todo, (text) => text.replace('SUMMARY:a', 'SUMMARY:b'))).toMatchObject({
      remindAt,
      remindBefore,
    });
  });
});

describe('a repeat with a start date', () => {
  async function expectSameSeries(todo) {
    const query = `{ todo(id: "${todo.id}") { upcomingDates(until: "2097-01-01") } }`;
    const days = (await ann.client.data(query)).todo.upcomingDates.slice(0, 14);
    expect(days.length).toBeGreaterThan(0);
    expect(
      laterDueDays(await served(todo), days.length < 14 && /COUNT|UNTIL/.test(todo.recurrence.rule) ? 14 : days.length),
    ).toEqual(days);
  }

  // The last column is the DTSTART of a rule that cannot be shifted.
  test.each([
    ['FREQ=DAILY;INTERVAL=3;COUNT=5', '2091-01-10', '2091-01-01'],
    ['FREQ=WEEKLY;BYDAY=MO;UNTIL=20910204', '2091-01-08', '2091-01-06'],
    ['FREQ=WEEKLY;BYDAY=MO,TH;UNTIL=20910129T075959Z', '2091-01-08', '2091-01-08'],
    ['FREQ=WEEKLY;INTERVAL=2;BYDAY=MO', '2091-01-08', '2090-12-30'],
    ['FREQ=MONTHLY;BYMONTHDAY=15', '2091-01-15', '2091-01-10'],
    ['FREQ=WEEKLY;BYDAY=MO,TH', '2091-01-08', '2091-01-06', '2091-01-08'],
    ['FREQ=YEARLY;BYMONTH=1;BYMONTHDAY=15', '2091-01-15', '2091-01-10'],
    ['FREQ=YEARLY', '2091-01-03', '2090-12-20'],
    ['FREQ=YEARLY', '2091-03-03', '2091-02-20', '2091-03-03'],
    ['FREQ=MONTHLY', '2091-03-01', '2091-02-26', '2091-03-01'],
    ['FREQ=MONTHLY;BYDAY=1MO', '2091-01-01', '2090-12-29', '2091-01-01'],
  ])('%s, due on %s from %s, has the same days in an app, and comes back', async (rule, dueDate, startDate, start) => {
    for (const time of [{}, BERLIN]) {
      const todo = await ann.add({ startDate, dueDate, ...time, recurrence: { rule } });
      expect(`${vtodoIn(await served(todo)).getFirstPropertyValue('dtstart')}`).toContain(start ?? startDate);
      await expectSameSeries(todo);
      const schedule = { startDate, dueDate, recurrence: { rule, leadDays: 0 } };
      expect(await putBack(todo, (text) => withoutNotes(text).replace('SUMMARY:a', 'SUMMARY:b'))).toMatchObject(
        schedule,
      );
      const { mover } = await imported(server, await new Mover(ann.client).export('ICALENDAR'));
      expect((await mover.client.allTodos({ fields: FIELDS })).at(-1)).toMatchObject(schedule);

      // From here on the app's text is revised.
      await expectSameSeries({ ...todo, ...(await ann.edit(todo, { startDate: null })) });
      expect(await served(todo)).not.toContain('X-TODOQL');
      await ann.edit(todo, { startDate });
      const { nextOccurrence } = await ann.complete(todo);
      await expectSameSeries(nextOccurrence);
      expect(await served(todo)).not.toMatch(/^(X-TODOQL-)?R?RULE/m);
      await ann.call('deleteTodo', { id: nextOccurrence.id });
      await ann.trash(todo);
    }
  });

  test.each([
    ['FREQ=WEEKLY;BYDAY=MO', '2090-12-31', 'DTSTART;VALUE=DATE:20901231'],
    ['FREQ=WEEKLY;BYDAY=MO', null, day('DTSTART', '03')],
    ['FREQ=MONTHLY;BYDAY=1MO', '2091-01-02', day('DTSTART', '01')],
    ['FREQ=MONTHLY;BYDAY=1MO', null, day('DTSTART', '01')],
  ])('from an app, by %s, keeps its days when its start date becomes %s', async (rule, startDate, line) => {
    const todo = await saved(day('DTSTART', '01'), day('DUE', '03'), `RRULE:${rule}`, 'EXDATE;VALUE=DATE:20910205');
    const days = laterDueDays(await served(todo), 10);
    await ann.edit(todo, { startDate });
    expect([await linesOf(todo, 'DTSTART'), laterDueDays(await served(todo), 10)]).toEqual([[line], days]);
    const after = await putBack(todo, (text) => text.replace('SUMMARY:a', 'SUMMARY:b'));
    expect(after).toMatchObject({ startDate, recurrence: { rule, leadDays: 2 } });
    await expectSameSeries(todo);
  });

  test.each([day('DTSTART', '01'), day('DTSTART', '04')])(
    'has the same days in an app whose text with %s gets its rule from the API',
    async (start) => {
      const todo = await saved(start, day('DUE', '03'));
      const edited = await ann.edit(todo, { recurrence: { rule: 'FREQ=WEEKLY;BYDAY=WE' } });
      await expectSameSeries({ ...todo, ...edited });
    },
  );

  test('that is not served as DTSTART keeps its gap when an app advances the series', async () => {
    const recurrence = { rule: 'FREQ=WEEKLY;BYDAY=MO,TH' };
    const todo = await ann.add({ startDate: '2091-01-06', dueDate: '2091-01-08', recurrence });
    expect(await putBack(todo, (text) => withoutNotes(text).replaceAll(':20910108', ':20910111'))).toMatchObject({
      startDate: '2091-01-09',
      dueDate: '2091-01-11',
    });
  });

  test('keeps the DTSTART of a rule that only the app advances', async () => {
    const lines = ['DTSTART:20910105T090000Z', 'DUE:20910105T090000Z'];
    const todo = await saved(...lines, 'RRULE:FREQ=HOURLY');
    await ann.edit(todo, { startDate: '2091-01-02' });
    expect(await linesOf(todo)).toEqual(lines);
    expect((await putBack(todo, (text) => text.replace('SUMMARY:a', 'SUMMARY:b'))).startDate).toBe('2091-01-02');
  });

  describe('and a shifted rule', () => {
    const recurrence = { rule: 'FREQ=WEEKLY;BYDAY=MO;COUNT=9' };
    let todo;
    beforeEach(async () => {
      todo = await ann.add({ startDate: '2091-01-06', dueDate: '2091-01-08', recurrence });
    });
    const open = async () =>
      (await ann.all({ status: ['PENDING'] })).map(
        ({ startDate, dueDate }) => `${startDate.slice(8)}-${dueDate.slice(8)}`,
      );
    const withOverride =
      (...lines) =>
      (text) =>
        text.replace('END:VCALENDAR', ['BEGIN:VTODO', `UID:${todo.id}`, ...lines, 'END:VTODO', '$&'].join('\r\n'));

    test('is advanced by an app that moves both dates', async () => {
      const advance = (text) =>
        text
          .replace('0106', '0113')
          .replace('0108', '0115')
          .replace(/(^RRULE.*)COUNT=9/m, '$1COUNT=8');
      const edit = (text) => text.replace(/^(DTSTART|DUE|RRULE).*/gm, advance);
      expect((await putBack(todo, edit)).recurrence).toEqual({ rule: 'FREQ=WEEKLY;BYDAY=MO;COUNT=8', leadDays: 0 });
      expect(await open()).toEqual(['13-15']);
    });

    test('has its occurrences named by their starts', async () => {
      await putBack(todo, (text) => text.replace(/^RRULE/m, `${day('EXDATE', '06')}\r\n${day('EXDATE', '20')}\r\n$&`));
      expect(await open()).toEqual(['13-15']);
      await putBack(todo, withOverride(day('RECURRENCE-ID', '27'), 'STATUS:COMPLETED'));
      expect(await current(todo)).toMatchObject({
        status: 'COMPLETED',
        startDate: '2091-01-27',
        dueDate: '2091-01-29',
      });
      expect(await open()).toEqual(['03-05']);
    });

    test('keeps its gap after an occurrence that an app has postponed', async () => {
      await putBack(todo, withOverride(day('RECURRENCE-ID', '06'), day('DTSTART', '07'), day('DUE', '11')));
      expect(await open()).toEqual(['07-11']);
      await ann.complete(todo);
      expect(await open()).toEqual(['13-15']);
    });

    test('goes by DTSTART once an app changes the rule', async () => {
      await putBack(todo, (text) => text.replace(/^RRULE.*/m, 'RRULE:FREQ=WEEKLY;BYDAY=SA,TU'));
      await ann.complete(todo);
      expect(await open()).toEqual(['09-11']);
    });

    test('is served on its next days after `skipOccurrence`', async () => {
      await putBack(todo, (text) => text.replace('SUMMARY:a', 'SUMMARY:b'));
      await ann.client.data(`mutation { skipOccurrence(id: "${todo.id}", dueDate: "2091-01-08") { id } }`);
      expect(await linesOf(todo, 'DTSTART|DUE|RRULE')).toEqual([
        day('DTSTART', '13'),
        day('DUE', '15'),
        'RRULE:FREQ=WEEKLY;COUNT=8',
      ]);
    });
  });
});
