import { isDeepStrictEqual } from 'node:util';
import { expect, test } from 'vitest';
import { CARRIED_AS } from '../../../src/features/items/carried-fields.ts';
import { Phone } from '../../support/dav.ts';
import { GOOGLE_TASKS } from '../../support/foreign-files.ts';
import { MARKDOWN, TICKTICK, tickTickOf } from '../../support/more-foreign-files.ts';
import { useServer } from '../../support/server.ts';
import { imported, Mover, unzip, zipOf } from '../../support/transfer.ts';

const server = useServer({ RUN_JOBS: 'false' });

/** A value for each field that no format could come by in another way. */
const SAMPLE = {
  title: 'Sweep',
  description: 'The yard',
  status: 'COMPLETED',
  priority: 'HIGH',
  tags: ['outside'],
  startDate: '2127-03-01',
  dueDate: '2127-03-04',
  dueTime: '09:30:00',
  timeZone: 'Africa/Accra',
  recurrence: { rule: 'FREQ=WEEKLY', from: 'DUE_DATE' },
  remindAt: '2127-03-03T12:00:00.000Z',
  remindBefore: 45,
};
const FIELDS = Object.keys(CARRIED_AS);
const SELECTION = FIELDS.map((field) => (field === 'recurrence' ? 'recurrence { rule from }' : field)).join(' ');
const carriedBy = (carrier) => FIELDS.filter((field) => CARRIED_AS[field][carrier] !== null);

// Three todos, since one that is completed does not repeat, and a reminder is either fixed or relative.
async function withSamples() {
  const mover = await Mover.on(server);
  await mover.add({ ...SAMPLE, status: 'PENDING', remindBefore: null });
  await mover.add({ title: 'Relative', dueDate: SAMPLE.dueDate, remindBefore: SAMPLE.remindBefore });
  await mover.add({ title: 'Done', status: SAMPLE.status });
  return mover;
}

async function fieldsWhere({ client }, holds) {
  const todos = await client.allTodos({ fields: SELECTION });
  return FIELDS.filter((field) => todos.some((todo) => holds(todo[field], field)));
}
const sampledFields = (user) => fieldsWhere(user, (value, field) => isDeepStrictEqual(value, SAMPLE[field]));

test('the archive carries every field', async () => {
  expect(Object.keys(SAMPLE).sort()).toEqual(FIELDS.toSorted());
  const { mover } = await imported(server, await (await withSamples()).export('TODOQL'));
  expect(await sampledFields(mover)).toEqual(FIELDS);
});

test('an archive with only the fields of its first version is read', async () => {
  const FIRST =
    `id serial listId parentId title description status priority tags dueDate dueTime timeZone recurrence nextOccurrenceId
    handover untouched assignedToMe remindAt createdAt updatedAt completedAt deletedAt trashedWithParent comments attachments`.split(
      /\s+/,
    );
  const files = await unzip(await (await withSamples()).export('TODOQL'));
  const lines = String(files['todos.jsonl']).trim().split('\n').map(JSON.parse);
  const older = lines.map((line) => JSON.stringify(Object.fromEntries(FIRST.map((field) => [field, line[field]]))));
  expect(await imported(server, await zipOf({ ...files, 'todos.jsonl': older.join('\n') }))).toMatchObject({
    created: 3,
    warnings: [],
  });
});

test.each(['ICALENDAR', 'CSV', 'TODO_TXT', 'TASKWARRIOR'])(
  '%s carries the fields that it says, and no others',
  async (format) => {
    const { mover } = await imported(server, await (await withSamples()).export(format));
    expect(await sampledFields(mover)).toEqual(carriedBy(format));
  },
);

test('CalDAV carries the fields that it says, and no others', async () => {
  const [from, to] = [new Phone((await withSamples()).client), await Phone.on(server)];
  for (const name of Object.keys(await from.etags(from.inbox)))
    await to.put(to.inbox + name, (await from.get(from.inbox + name)).text);
  expect(await sampledFields(to)).toEqual(carriedBy('CALDAV'));
});

const TODOIST = `TYPE,CONTENT,DESCRIPTION,PRIORITY,INDENT,DATE,TIMEZONE,REMINDER_TYPE,REMINDER_OFFSET
task,Sweep @outside,The yard,1,1,every day at 9am,Africa/Accra\nreminder,,,,,,,relative,5\n`;
const STARRED = JSON.stringify({ kind: 'tasks#taskLists', items: [{ items: [{ title: 'Sweep', starred: true }] }] });

test.each([
  ['TODOIST', [TODOIST]],
  [
    'TICKTICK',
    [
      TICKTICK,
      tickTickOf({ Title: 'Trip', 'Start Date': '2127-03-01T00:00:00+0000', 'Due Date': '2127-03-04T00:00:00+0000' }),
    ],
  ],
  ['GOOGLE_TASKS', [GOOGLE_TASKS, STARRED]],
  ['MARKDOWN', [MARKDOWN, '- [ ] Sow 🛫 2127-03-01']],
])('an import from %s fills the fields that it says, and no others', async (format, files) => {
  const mover = await Mover.on(server);
  for (const file of files) await mover.import(file, { format });
  const isFilled = (value) => ![null, 'NONE', 'PENDING'].includes(value) && value.length !== 0;
  expect(await fieldsWhere(mover, isFilled)).toEqual(carriedBy(format));
});
