import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { png } from '../../support/files.ts';
import { ICALENDAR, TODO_TXT, TODOIST } from '../../support/foreign-files.ts';
import { scratchFolder, succeeded, todoql } from '../../support/process.ts';
import { useServer } from '../../support/server.ts';
import { mirror, newRole, removal, share } from '../../support/sharing.ts';
import { watchBySse } from '../../support/streams.ts';
import { calendarOf, imported, Mover, zipOf } from '../../support/transfer.ts';

const server = useServer({ RUN_JOBS: 'false' });
let ann;
beforeEach(async () => {
  ann = await Mover.on(server);
});
const todo = (uid, parent = undefined, ...lines) => [
  `UID:${uid}`,
  `SUMMARY:${uid}`,
  ...(parent ? [`RELATED-TO:${parent}`] : []),
  ...lines,
];
const listNames = async ({ client }) => (await client.data('{ lists { name } }')).lists.map(({ name }) => name);

test('what is too long is cut, and is whole in comments', async () => {
  const [title, description] = ['🥕'.repeat(201), 'b c'.repeat(10_000)];
  const tags = ['t'.repeat(51), ...Array.from({ length: 21 }, (_, index) => `${index}`)];
  const { todos, warningCount } = await imported(
    server,
    `title,notes,tags,list\n${title},${description},"${tags}",${'l'.repeat(101)}\n,a\0b,,`,
  );
  expect(todos[0]).toMatchObject({
    title: `${'🥕'.repeat(199)}…`,
    description: `${description.slice(0, 1999)}…`,
    tags: tags.slice(1, 21),
    list: `${'l'.repeat(99)}…`,
  });
  expect(todos[0].notes.join('')).toBe(`${description}${title}Tags: ${tags[0]}, 20`);
  expect([todos[1].title, warningCount]).toEqual(['a\ufffdb', 6]);
});

test('more comments than a todo may have are joined, and warnings past 100 are only counted', async () => {
  const report = await ann.import(`TYPE,CONTENT,INDENT\ntask,a,1\n${'note,n,\n'.repeat(600)}${'odd,,\n'.repeat(120)}`);
  expect(report).toMatchObject({ warningCount: 121, warnings: { length: 100 } });
  const [{ text }] = await server.database.sql(
    `select string_agg(text, '') as text from comments where author_id = $1`,
    [ann.client.user.id],
  );
  expect(text.replace(/\s/g, '')).toBe('n'.repeat(600));
});

test('a missing parent, a cycle, too much depth or a rule lifts a child', async () => {
  const chain = ['1', '2', '3', '4', '5', '6', '7'].map((uid) => todo(uid, uid > 1 && uid - 1));
  const file = calendarOf([
    todo('orphan', 'nobody'),
    todo('a', 'b'),
    todo('b', 'a'),
    todo('self', 'self'),
    todo('repeats', 'a', 'DUE:20270301', 'RRULE:FREQ=DAILY'),
    ...chain.reverse(),
  ]);
  expect((await ann.import(file)).warnings).toEqual(Array(5).fill(expect.stringContaining('top level')));
  expect(await ann.outline()).toBe('orphan a(b) self repeats 1(2(3(4(5)))) 6(7)');
});

test('a subtask goes to its parent’s list, and says so if it named another', async () => {
  expect(await ann.import('a id:1\nb +Travel p:1')).toMatchObject({
    listsCreated: 0,
    warnings: [expect.stringContaining('"Travel"')],
  });
});

test('a todo takes 1,000 subtasks, also over two imports', async () => {
  const children = (from, count) => Array.from({ length: count }, (_, index) => todo(`${from + index}`, 'top'));
  await ann.import(calendarOf([todo('top'), ...children(0, 998)]));
  expect(await ann.import(calendarOf(children(998, 4)))).toMatchObject({ created: 4, warningCount: 2 });
  expect(await ann.all({ topLevel: true })).toMatchObject([{ title: 'top' }, { title: '1000' }, { title: '1001' }]);
});

test('a completed todo is followed by nothing, and a reminder that has passed is never mailed', async () => {
  const alarm = (year) => ['BEGIN:VALARM', `TRIGGER;VALUE=DATE-TIME:${year}0101T000000Z`, 'END:VALARM'];
  await ann.import(
    calendarOf([
      todo('done', null, 'STATUS:COMPLETED', 'DUE:20270301', 'RRULE:FREQ=DAILY'),
      todo('past', null, ...alarm(2020)),
      todo('coming', null, ...alarm(2126)),
    ]),
  );
  const [, past, coming, ...others] = await ann.all();
  expect([past.remindAt, others]).toEqual(['2020-01-01T00:00:00.000Z', []]);
  const ids = [past.id, coming.id];
  expect(await server.database.sql('select todo_id from reminders where todo_id = any($1)', [ids])).toEqual([
    { todo_id: past.id },
  ]);
  expect(
    await server.database.sql('select key from graphile_worker.jobs where right(key, 36) = any($1)', [ids]),
  ).toEqual([{ key: `reminder:${coming.id}` }]);
});

describe('the same file again', () => {
  test('creates nothing but what has been erased, whatever was edited, moved or trashed', async () => {
    const file = 'same +Home\nsame +Home\nedited\ntrashed\nerased\n';
    expect(await ann.import(file)).toMatchObject({ created: 5, listsCreated: 1 });
    const [same, , edited, trashed, erased] = await ann.all();
    await ann.trash(erased);
    await ann.client.data('mutation { emptyTrash }');
    await ann.trash(trashed);
    await ann.move(await ann.edit(edited, { title: 'b' }), { listId: same.listId });
    await ann.call('updateList', { id: same.listId, input: { name: 'Renamed' } });
    expect(await ann.import(`new\n${file}same +Home`, { dryRun: true })).toMatchObject({ created: 3, skipped: 4 });
    expect(await ann.import(file)).toMatchObject({ created: 1, skipped: 4, listsCreated: 0 });
    expect(await (await Mover.on(server)).import(file)).toMatchObject({ created: 5 });
  });

  test('is known by its UIDs, and a spreadsheet not by its ids', async () => {
    await ann.import(calendarOf([todo('a')]));
    expect(await ann.import(calendarOf([['UID:a', 'SUMMARY:Renamed'], todo('b', 'a')]))).toMatchObject({
      created: 1,
      skipped: 1,
    });
    await ann.import('id,title\n1,c');
    expect(await ann.import('id,title\n1,d\n2,c')).toMatchObject({ created: 1, skipped: 1 });
    expect(await ann.outline()).toBe('a(b) c d');
  });

  test('makes one copy when it is sent twice at once', async () => {
    const reports = await Promise.all([ann.import(TODO_TXT), ann.import(TODO_TXT)]);
    expect(reports.map(({ created }) => created).sort()).toEqual([0, 5]);
  });
});

test('a dry run gives the same report, and stores nothing', async () => {
  const { cursor } = (await ann.client.data('{ changes { cursor } }')).changes;
  const report = await ann.import(ICALENDAR, { dryRun: true });
  expect(await ann.client.data('{ changes { cursor todos { id } lists { id } } }')).toEqual({
    changes: { cursor, todos: [], lists: [] },
  });
  expect(await ann.import(ICALENDAR)).toEqual(report);
});

test('only listId leads into a shared list, and every member’s feed has the todos', async () => {
  const bob = await Mover.on(server);
  const [shared, own] = [await bob.list('Home'), await ann.list('Work')];
  await share(bob, shared.id, ann);
  const expectExact = await mirror(ann, bob);
  const stream = watchBySse(bob.client);
  await expect.poll(() => stream.events).toHaveLength(1);

  expect(await ann.import('a +home\nb +WORK\nc', { listId: shared.id })).toMatchObject({ listsCreated: 1 });
  expect(await ann.read()).toMatchObject([{ list: 'home' }, { listId: own.id }, { listId: shared.id }]);
  await expect.poll(() => stream.events[1]?.todos).toMatchObject([{ title: 'c' }]);
  expect(await bob.import('d +Home')).toMatchObject({ listsCreated: 1 });
  await ann.import(calendarOf([todo('top')]), { listId: shared.id });
  expect((await ann.import(calendarOf([todo('child', 'top')]))).warnings).toEqual([
    expect.stringContaining('shared list'),
  ]);
  await expectExact();

  await bob.client.data(newRole(shared.id, ann, 'VIEWER'));
  expect((await ann.tryImport('e', { listId: shared.id })).code).toBe('FORBIDDEN');
  await bob.client.data(removal(shared.id, ann));
  expect(await ann.import(calendarOf([todo('top')]))).toMatchObject({ created: 1 });
});

test.each([
  ['', /empty/],
  [png(2000), /not text/],
  ['<?xml version="1.0"?><tasks/>', /XML/],
  [ICALENDAR.replace('END:VTODO\r\n', ''), /line 15: the VTODO of line 7 has no END/],
  [ICALENDAR.slice(0, ICALENDAR.indexOf('END:VTODO')), /line 14: the file ends/],
  ['title,notes\na,b\nc,"open\nd,e', /line 3: a quote is never closed/],
  ['[\n{"description": "a"},\n{"description" "b"}]', /line 3: it is not valid JSON/],
  ['[\n{"description": "a"},', /line 2: the JSON is cut off/],
  ['// mine\n[{"description": "a"}]', /line 1: it is not valid JSON/],
  ['{"name": "a package"}', /not that of Taskwarrior/],
  [`{"description": ${'['.repeat(100)}`, /too deep/],
  ['sep=;\nwhat;when\na;b', /no header names a column "title"/],
  ['PK\x03\x04 and no more', /zip is damaged/],
])('file %# is refused with its cause, and nothing is stored', async (file, cause) => {
  expect(await ann.tryImport(file)).toMatchObject({ code: 'VALIDATION_ERROR', message: expect.stringMatching(cause) });
  expect([await ann.all(), await listNames(ann)]).toEqual([[], []]);
});

test('a file that is in no encoding that we read gives a warning', async () => {
  const [cyrillic, damaged] = ['\xcc\xee\xeb\xee\xea\xee', '\xc3\xa9 \xc3\xa9 \xff'].map((text) =>
    Buffer.from(text, 'latin1'),
  );
  expect((await ann.import(cyrillic)).warnings).toEqual([expect.stringContaining('another code page')]);
  expect((await ann.import(damaged)).warnings).toEqual([expect.stringContaining('not UTF-8')]);
});

test('a name in a zip is only a name', async () => {
  const backup = await zipOf({ 'aa/bb/Up [1].csv': TODOIST });
  await ann.import(Buffer.from(backup.toString('latin1').replaceAll('aa/bb/', '../../'), 'latin1'));
  expect(await listNames(ann)).toEqual(['Up']);
});

describe('a limit', () => {
  const tight = useServer(() => ({ DATABASE_URL: server.database.url, TODO_QUOTA: '450', RUN_JOBS: 'false' }));

  test.each([
    ['50,000 todos', () => 'a\n'.repeat(50_001)],
    ['32 MiB', () => Buffer.alloc(32 * 2 ** 20 + 1, 'a')],
    [
      '128 MiB unpacked',
      async () => {
        const zip = await zipOf({ 'a.csv': 'a' });
        zip.writeUInt32LE(2 ** 27 + 1, zip.indexOf('PK\x01\x02') + 24);
        return zip;
      },
    ],
  ])('of %s names the command', async (_limit, file) => {
    expect(await ann.tryImport(await file())).toMatchObject({
      code: 'LIMIT_EXCEEDED',
      message: expect.stringContaining('todoql import'),
    });
  });

  test('that is met half-way leaves nothing', async () => {
    ann.client = ann.client.at(tight);
    expect((await ann.tryImport('a +Home\n'.repeat(451))).code).toBe('LIMIT_EXCEEDED');
    expect([await ann.all(), await listNames(ann)]).toEqual([[], []]);
  });

  test('of time ends an import, which then leaves nothing', async () => {
    const upload = { read: async () => ({ name: 'a', bytes: Buffer.from(TODO_TXT) }) };
    const late = server.app.services.imports.fromUpload(
      { user: { ...ann.client.user, timeZone: 'UTC' }, actor: { userId: ann.client.user.id, via: 'API' } },
      upload,
      {},
      performance.now() - 120_000,
    );
    await expect(late).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    expect(await ann.all()).toEqual([]);
  });
});

test('the commands import and export with the same options, and print the report', async () => {
  const [file, copy] = ['in.csv', 'out.ics'].map((name) => join(scratchFolder(), name));
  const run = (...args) =>
    todoql([...args, '--user', ann.client.user.email], { env: { DATABASE_URL: server.database.url } });
  writeFileSync(file, 'title,due,priority,section\na,03/04/2027,\x1b[2J,Soon\n');
  await ann.list('Home');
  expect(await run('import', file)).toMatchObject({ code: 1, stderr: expect.stringContaining('--date-order') });
  expect(await run('import', file, '--list', 'Work')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no list'),
  });
  const options = [
    '--date-order',
    'day-first',
    '--list',
    'home',
    '--format',
    'csv',
    '--time-zone',
    'Asia/Tokyo',
    '--keep-sections',
  ];
  expect(succeeded(await run('import', file, ...options, '--dry-run')).stdout).toMatch(
    /^line 2: The priority " \[2J".*\n.*created: 1.*\n.*dry run/,
  );
  expect(await ann.all()).toEqual([]);
  succeeded(await run('import', file, ...options));
  expect(await ann.read()).toMatchObject([{ list: 'Home', due: '2027-04-03' }]);
  expect(await ann.boards()).toEqual(['Home: | Soon: a']);

  expect(succeeded(await run('export', copy, '--list', 'Home')).stdout).toContain('ICALENDAR. Todos: 1.');
  expect(succeeded(await run('import', copy)).stdout).toContain('Skipped: 1.');
  for (const args of [
    ['export', join(copy, 'a')],
    ['export', copy, '--format', 'todoist'],
    ['import', `${file}x`],
  ])
    expect(await run(...args)).toMatchObject({ code: 1, stderr: expect.stringMatching(/^todoql: .*\n$/m) });
});

describe('nothing is dropped in silence:', () => {
  test('a property of iCalendar that we do not know', async () => {
    const { todos } = await imported(
      server,
      calendarOf([['SUMMARY:a', 'COLOR:red', 'SEQUENCE:2', 'X-MOZ-GENERATION:1']]),
    );
    expect(todos[0].notes).toEqual(['Color: red']);
  });

  test('rows that a quote takes in', async () => {
    const { warnings } = await imported(server, 'title\tnotes\n"a\tb\nc\t5"\nd\te\n');
    expect(warnings).toEqual([expect.stringMatching(/^line 2: A cell begins with a quote/)]);
  });

  test('an empty section of Todoist', async () => {
    const { warnings } = await imported(server, 'TYPE,CONTENT,INDENT\nsection,A,\nsection,B,\ntask,b,1\nsection,C,\n');
    expect(warnings).toEqual([expect.stringMatching(/^line 2: .*"A" has no task/), expect.stringMatching(/^line 5/)]);
  });

  test('a series of Taskwarrior that has ended', async () => {
    const task = { description: 'a', recur: 'daily', due: '20200101T000000Z', until: '20200101T120000Z' };
    const tasks = [
      { ...task, uuid: 's', status: 'recurring' },
      { ...task, uuid: 'o', status: 'completed', parent: 's' },
    ];
    const { warnings, todos } = await imported(server, JSON.stringify(tasks));
    expect([warnings, todos]).toMatchObject([[expect.stringContaining('has ended')], [{ status: 'COMPLETED' }]]);
  });

  test('an item whose todo has another title, or is in the trash', async () => {
    const file = (title) => calendarOf(['1', '2'].map((uid) => [`UID:${uid}`, `SUMMARY:${title}`]));
    const { mover, todos } = await imported(server, file('a'));
    await mover.trash(todos[1]);
    expect((await mover.import(file('b'))).warnings).toEqual([
      'line 3: It is here as "a", and was left so.',
      'line 7: It is in the trash, and was left there.',
    ]);
  });
});
