import { beforeEach, expect, test } from 'vitest';
import { Phone } from '../../support/dav.ts';
import { useServer } from '../../support/server.ts';
import { comment } from '../../support/sharing.ts';

const server = useServer({ RUN_JOBS: 'false' });
let ann;
beforeEach(async () => {
  ann = await Phone.on(server);
});
const RULE = 'RRULE:FREQ=WEEKLY';
const DONE = ['STATUS:COMPLETED', 'COMPLETED:20260101T000000Z'];
const on = (day) => [`DTSTART;TZID=Europe/Berlin:209101${day}T080000`, `DUE;TZID=Europe/Berlin:209101${day}T090000`];
const finished = (day) => [
  'END:VTODO',
  'BEGIN:VTODO',
  'UID:a',
  `RECURRENCE-ID;TZID=Europe/Berlin:209101${day}T080000`,
  ...on(day),
  ...DONE,
];

/** Each todo's day, with ✓ if it is completed and ↻ if it repeats. */
async function series() {
  const marked = ({ dueDate, status, recurrence }) =>
    `${dueDate.slice(8)}${status === 'COMPLETED' ? '✓' : ''}${recurrence ? '↻' : ''}`;
  return (await ann.all()).map(marked).sort().join(' ');
}

test.each([
  ['Tasks.org', [['a', ...on('08'), RULE]], '08↻'],
  [
    'todoman',
    [
      ['a', ...on('01'), ...DONE],
      ['b', ...on('08'), RULE],
    ],
    '01✓ 08↻',
  ],
  [
    'Apple',
    [
      ['b', ...on('01'), ...DONE],
      ['a', ...on('08'), RULE],
    ],
    '01✓ 08↻',
  ],
  ['Thunderbird', [['a', ...on('01'), RULE, ...finished('01')]], '01✓ 08↻'],
  ['Thunderbird, twice while offline', [['a', ...on('01'), RULE, ...finished('08'), ...finished('01')]], '01✓ 08✓ 15↻'],
  ['eM Client', [['a', ...on('08'), RULE, ...finished('01')]], '08↻'],
  ['a simple client', [['a', ...on('01'), RULE, ...DONE]], '01✓ 08↻'],
])(
  'a repeat that is completed by %s leaves one open todo, and an echo changes nothing',
  async (_client, puts, expected) => {
    await ann.save(ann.inbox, 'a', ...on('01'), RULE);
    const sync = await ann.follow(ann.inbox);
    for (const lines of puts) await ann.save(ann.inbox, ...lines);
    expect(await series()).toBe(expected);
    await sync();

    const todos = await ann.all();
    for (const lines of puts) await ann.save(ann.inbox, ...lines);
    for (const name of Object.keys(await ann.etags(ann.inbox))) {
      const { text } = await ann.get(ann.inbox + name);
      expect(text.match(/BEGIN:VTODO/g)).toHaveLength(1);
      expect(/STATUS:COMPLETED/.test(text)).toBe(!text.includes(RULE));
      await ann.put(ann.inbox + name, text);
    }
    expect([await ann.all(), await sync()]).toEqual([todos, '']);
  },
);

test('a repeat may first come completed, and the reply then has no ETag', async () => {
  expect(await ann.save(ann.inbox, 'a', ...on('01'), RULE, ...finished('01'))).toMatchObject({
    status: 201,
    etag: null,
  });
  expect(await ann.all({ status: ['COMPLETED'] })).toMatchObject([{ completedAt: '2026-01-01T00:00:00.000Z' }]);
  expect(await series()).toBe('01✓ 08↻');
});

test('an echo does not complete a next occurrence that is due earlier', async () => {
  await ann.save(ann.inbox, 'a', ...on('01'), RULE);
  await ann.edit(await ann.titled('a'), { recurrence: { rule: 'FREQ=WEEKLY', from: 'COMPLETION' } });
  for (const _ of [1, 2]) await ann.save(ann.inbox, 'a', ...on('01'), RULE, ...DONE);
  expect(await ann.outline()).toBe('a✓ a');
});

test('a phone that is behind makes no second series', async () => {
  await ann.save(ann.inbox, 'a', ...on('01'), RULE);
  await ann.complete(await ann.titled('a'));
  await ann.save(ann.inbox, 'a', ...on('08'), RULE);
  expect(await series()).toBe('08↻');
  await ann.save(ann.inbox, 'a', ...on('01'), RULE, ...finished('01'));
  expect(await series()).toBe('08↻');
  expect((await ann.get(`${ann.inbox}a.ics`)).text).toContain(on('08').join('\r\n'));
});

test('reopening takes back the next occurrence', async () => {
  await ann.save(ann.inbox, 'a', ...on('01'), RULE, ...DONE);
  const sync = await ann.follow(ann.inbox);
  await ann.save(ann.inbox, 'a', ...on('01'));
  expect([await series(), await sync()]).toEqual(['01↻', expect.stringMatching(/^-[\da-f-]{36}\.ics a\.ics$/)]);
});

test('a series that is cancelled has no next occurrence', async () => {
  await ann.save(ann.inbox, 'a', ...on('01'), RULE);
  await ann.save(ann.inbox, 'a', ...on('01'), RULE, 'STATUS:CANCELLED');
  expect(await series()).toBe('01✓');
});

test('a phone that is behind does not reopen a todo whose next occurrence is in use', async () => {
  await ann.save(ann.inbox, 'a', ...on('01'), RULE);
  await comment(ann, (await ann.complete(await ann.titled('a'))).nextOccurrence);
  await ann.save(ann.inbox, 'a', ...on('08'), RULE);
  expect(await series()).toBe('01✓ 08↻');
});

test('a subtask that has become top-level repeats by the rule in its text', async () => {
  await ann.save(ann.inbox, 'a', ...on('01'), RULE, 'RELATED-TO:p');
  await ann.save(ann.inbox, 'p', ...on('02'));
  await ann.move(await ann.titled('a'), { parentId: null });
  await ann.save(ann.inbox, 'a', ...on('01'), RULE, ...DONE);
  expect(await series()).toBe('01✓ 02 08↻');
});

test.each(['the API', 'a PUT'])('the next occurrence has the client’s text, after a completion by %s', async (way) => {
  const lines = [...on('01'), RULE, 'LOCATION:Yard'];
  await ann.save(ann.inbox, 'a', ...lines, ...(way === 'a PUT' ? DONE : []));
  if (way === 'the API') await ann.complete(await ann.titled('a'));
  const [{ id }] = await ann.all({ status: ['PENDING'] });
  const { text } = await ann.get(`${ann.inbox}${id}.ics`);
  expect(text).toContain([`UID:${id}`, 'SUMMARY:a', ...on('08'), RULE, 'LOCATION:Yard'].join('\r\n'));
  expect(text).not.toContain('COMPLETED');
});
