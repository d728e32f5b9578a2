import { expect, test } from 'vitest';
import { migrateDown, migrateUp } from '../../../src/app/migrator.ts';
import { newDatabase } from '../../support/database.ts';
import { Phone } from '../../support/dav.ts';
import { serverOn, startServer } from '../../support/server.ts';

const day = (name, date) => `${name};VALUE=DATE:209101${date}`;
const [START, DUE] = [day('DTSTART', '03'), day('DUE', '05')];
const rule = (text) => `recurrence = '{"rule": "${text}", "from": "DUE_DATE", "start": "2091-01-05"}'`;

// An app's lines, what a release without start dates has since done to the todo, what it served, and the start date.
const CASES = {
  plain: [[START, DUE], '', [START, DUE], '2091-01-03'],
  'no-due': [[START], '', [START], '2091-01-03'],
  equal: [[day('DTSTART', '05'), DUE], '', [day('DTSTART', '05'), DUE], null],
  later: [[START, DUE], `due_date = '2091-01-09'`, [START, day('DUE', '09')], '2091-01-03'],
  earlier: [[START, DUE], `due_date = '2091-01-02'`, [day('DTSTART', '02'), day('DUE', '02')], null],
  timed: [[START, DUE], `due_time = '09:00'`, ['DTSTART:20910105T090000', 'DUE:20910105T090000'], null],
  'given-rule': [[START, DUE], rule('FREQ=WEEKLY'), [START, DUE, 'RRULE:FREQ=WEEKLY'], '2091-01-03'],
  'no-start': [[DUE, 'RRULE:FREQ=DAILY'], `due_date = '2091-01-06'`, [day('DUE', '06'), 'RRULE:FREQ=DAILY'], null],
  repeated: [
    [START, DUE, 'RRULE:FREQ=WEEKLY'],
    `due_date = '2091-01-12', ${rule('FREQ=WEEKLY')}`,
    [day('DTSTART', '10'), day('DUE', '12'), 'RRULE:FREQ=WEEKLY'],
    '2091-01-10',
  ],
};

test('stored tasks gain the start date that they were served with, and are served as before', async () => {
  const database = await newDatabase();
  const server = await startServer({ DATABASE_URL: database.url, RUN_JOBS: 'false' });
  const before = await Phone.on(server);
  for (const [name, [lines]] of Object.entries(CASES)) await before.save(before.inbox, name, ...lines);
  const { token } = await before.trySync(before.inbox);
  await server.close();

  for (let undone = ''; !undone.endsWith('_sections_and_start_dates'); ) [undone] = await migrateDown(database.url);
  expect(await database.sql(`select from dav_resources where said ? 'startDate'`)).toEqual([]);
  for (const [name, [, change]] of Object.entries(CASES))
    if (change) await database.sql(`update todos set ${change} where title = $1`, [name]);
  await migrateUp(database.url);

  const ann = new Phone(before.client.at(await serverOn(database, { RUN_JOBS: 'false' })));
  ann.fields = 'id title startDate';
  const linesOf = async (name) => (await ann.get(`${ann.inbox}${name}.ics`)).text.match(/^(DTSTART|DUE|RRULE|X-).*/gm);
  expect(await ann.trySync(ann.inbox, token)).toMatchObject({ status: 207, rows: [] });
  for (const [name, [, , lines, startDate]] of Object.entries(CASES))
    expect([name, await linesOf(name), (await ann.titled(name)).startDate]).toEqual([name, lines, startDate]);

  await ann.edit(await ann.titled('plain'), { startDate: null });
  await ann.edit(await ann.titled('timed'), { startDate: '2091-01-03' });
  expect([await linesOf('plain'), await linesOf('timed')]).toEqual([
    [DUE],
    ['DTSTART:20910103T000000', 'DUE:20910105T090000'],
  ]);
});
