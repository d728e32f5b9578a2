import { parse } from 'csv-parse/sync';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { basic, PASSWORD } from '../../support/client.ts';
import { attach, download } from '../../support/files.ts';
import { useServer } from '../../support/server.ts';
import { comment, idOf, invite, removal, share } from '../../support/sharing.ts';
import { EXPORT, imported, Mover, unzip, zipOf } from '../../support/transfer.ts';

const server = useServer({ RUN_JOBS: 'false' });
let ann;
beforeEach(async () => {
  ann = await Mover.on(server);
});
const statusOf = async (url) => {
  const response = await fetch(url);
  await response.arrayBuffer();
  return response.status;
};

describe('our archive', () => {
  const elsewhere = useServer({ RUN_JOBS: 'false' });
  const ORDERS = ['CREATED_AT', 'UPDATED_AT', 'PRIORITY'].map((field) => ({ field, direction: 'ASC' }));

  /** All that a user has, but for ids, versions and positions. */
  async function contentsOf(mover) {
    const plain = ({ id, listId, sectionId, parentId, position, version, ...todo }) =>
      JSON.parse(JSON.stringify(todo).replaceAll(idOf(mover), 'me'));
    const { lists } = await mover.client.data('{ lists { id name color createdAt updatedAt } }');
    return {
      lists: lists.map(({ id, ...list }) => list),
      outlines: await Promise.all([null, ...lists.map(({ id }) => id)].map((id) => mover.outline(id))),
      orders: await Promise.all(ORDERS.map(async (order) => (await mover.read(null, order)).map(plain))),
      trash: (await mover.read({ trashed: true }, ORDERS[0])).map(plain),
    };
  }

  async function fill() {
    const listId = (await ann.call('createList', { input: { name: 'Home', color: '#123456' } })).id;
    await ann.list('Empty');
    const [a, b] = await ann.addMany(
      ['a', 'b', 'c'].map((title) => ({ title, listId, tags: ['t'], assigneeId: idOf(ann) })),
    );
    await ann.move(a, { afterId: b.id });
    const { d, e } = await ann.tree({ d: { e: { f: {} } } });
    await ann.move(b, { parentId: d.id });
    await ann.trash(e);
    await comment(ann, a, 'First');
    await comment(ann, a, '🥕'.repeat(20_000));
    const rule = {
      dueDate: '2127-01-31',
      dueTime: '09:30',
      timeZone: 'Asia/Kolkata',
      remindAt: '2127-01-30T00:00:00Z',
      recurrence: { rule: 'FREQ=MONTHLY' },
    };
    await ann.complete(await ann.add({ title: 'Rent', description: 'one\r\ntwo', ...rule }));
    return { a, bytes: await attach(ann.client, a.id, 300_000) };
  }

  test('brings everything to another server, where series and the trash go on as they would have', async () => {
    const { bytes } = await fill();
    const { mover, todos, ...report } = await imported(elsewhere, await ann.export('TODOQL'));
    expect(report).toEqual({
      format: 'TODOQL',
      created: 8,
      skipped: 0,
      listsCreated: 2,
      warningCount: 0,
      warnings: [],
    });
    expect(await contentsOf(mover)).toEqual(await contentsOf(ann));
    expect((await download(mover.client, todos.find(({ title }) => title === 'a').id)).equals(bytes)).toBe(true);

    const [done, next] = todos.filter(({ title }) => title === 'Rent');
    expect(await mover.reopen(done)).toMatchObject({ nextOccurrence: null, recurrence: next.recurrence });
    const second = (await mover.complete(done)).nextOccurrence;
    expect((await mover.complete(second)).nextOccurrence.dueDate).toBe('2127-03-31');
    await mover.restore((await mover.all({ trashed: true }))[0]);
    expect(await mover.outline()).toMatch(/^d\(e\(f\) b\)/);
  });

  test('gives the same account back only what it has lost, in the list that it knows by id', async () => {
    const { a } = await fill();
    const archive = await ann.export('TODOQL');
    expect(await ann.import(archive)).toMatchObject({ created: 0, skipped: 8, listsCreated: 0 });
    await ann.call('updateList', { id: a.listId, input: { name: 'Renamed' } });
    await ann.trash(a);
    await ann.client.data('mutation { emptyTrash }');
    expect(await ann.import(archive)).toMatchObject({ created: 3, skipped: 5, listsCreated: 0, warningCount: 0 });
    expect(await ann.read({ listId: a.listId })).toMatchObject([
      { title: 'c' },
      { title: 'a', attachments: [{ filename: 'résumé.png' }] },
    ]);
    expect(await ann.import(archive)).toMatchObject({ created: 0 });
  });

  test('holds nothing of other people, no secret and no membership', async () => {
    const bob = await Mover.on(server);
    const listId = (await bob.list()).id;
    await bob.add({ title: 'Private' });
    await share(bob, listId, ann, 'VIEWER');
    const { code } = await invite(bob, listId);
    await comment(bob, await bob.add({ listId, assigneeId: idOf(bob) }));
    const archive = await ann.export('TODOQL');
    const text = Object.values(await unzip(archive)).join();
    for (const secret of ['Private', 'argon2', '@example.com', idOf(bob), idOf(ann), code])
      expect(text).not.toContain(secret);
    const { mover, todos } = await imported(server, archive);
    expect(todos).toMatchObject([{ assigneeId: null, comments: [{ authorId: null }] }]);
    expect(await mover.client.data('{ lists { members { role } } }')).toEqual({
      lists: [{ members: [{ role: 'OWNER' }] }],
    });
  });

  test('may be packed again in a folder, and is refused if it is newer, damaged or incomplete', async () => {
    await fill();
    const archive = await ann.export('TODOQL');
    const files = await unzip(archive);
    const repacked = Object.fromEntries(Object.entries(files).map(([name, content]) => [`mine/${name}`, content]));
    expect(await imported(server, await zipOf(repacked))).toMatchObject({ created: 8 });

    const changed = (name, from, to) => zipOf({ ...files, [name]: `${files[name]}`.replace(from, to) });
    const flipped = Buffer.from(archive);
    flipped[archive.length >> 1] ^= 1;
    const bob = await Mover.on(server);
    for (const [file, cause] of [
      [await changed('todoql.json', '"version": 1', '"version": 2'), /version 2.*newer/],
      [await changed('todos.jsonl', /.*\n$/, ''), /does not hold the 8 todos/],
      [await changed('todos.jsonl', '"NONE"', '"NIL"'), /line 1: todos.jsonl, priority/],
      [await changed('todos.jsonl', 'attachments/1', 'attachments/2'), /lacks "attachments\/2.png"/],
      [flipped, /checksum/],
    ])
      expect(await bob.tryImport(file)).toMatchObject({
        code: 'VALIDATION_ERROR',
        message: expect.stringMatching(cause),
      });
    expect(await bob.all()).toEqual([]);
  });
});

test('in CSV, what a spreadsheet would run stays text, and comes back as it was', async () => {
  const titles = ['=1+1', '+1', '-1', '@SUM(A1)', "'=1", "'quoted", 'a;=1'];
  await ann.addMany(titles.map((title) => ({ title })));
  const file = await ann.export('CSV');
  const cells = `${file}`
    .split('\r\n')
    .slice(1, -1)
    .map((row) => row.split(',')[0]);
  expect(cells).toEqual(["'=1+1", "'+1", "'-1", "'@SUM(A1)", "''=1", "'quoted", '"a;=1"']);
  expect((await imported(server, file)).todos.map(({ title }) => title)).toEqual(titles);
});

test('in CSV, a todo’s comments share one cell', async () => {
  const id = await ann.add({ title: 'Paint' });
  for (const text of ['=1+1', 'Say "blue", twice', 'a\nb']) await comment(ann, id, text);
  await comment(ann, await ann.add({ title: 'Dry' }), 'Alone');
  const rows = parse(await ann.export('CSV'), { bom: true, columns: true });
  expect(rows.map((row) => row.comments).sort()).toEqual(['\'=1+1\n\nSay "blue", twice\n\na\nb', 'Alone']);
});

test('in iCalendar, text stays text, lines are folded, and each zone is described', async () => {
  await ann.add({
    title: `a\r\nEND:VTODO ${'é'.repeat(100)}`,
    dueDate: '2027-07-01',
    dueTime: '09:30',
    timeZone: 'Europe/Berlin',
  });
  const lines = `${await ann.export('ICALENDAR')}`.split('\r\n');
  expect(
    lines.filter((line) => line === 'END:VTODO' || Buffer.byteLength(line) > 75 || /[\r\n\ufffd]/.test(line)),
  ).toEqual(['END:VTODO']);
  expect(lines.join(' ')).toContain(
    'BEGIN:DAYLIGHT DTSTART:20270328T020000 TZOFFSETFROM:+0100 TZOFFSETTO:+0200 END:DAYLIGHT BEGIN:STANDARD DTSTART:20271031T030000',
  );
});

describe('a link', () => {
  test('gives one list or all, as they are at the download, and only while the user can see them', async () => {
    const bob = await Mover.on(server);
    const listId = (await bob.list('Zoë’s "a/b"')).id;
    await share(bob, listId, ann, 'VIEWER');
    const [one, all] = [await ann.link('TODO_TXT', listId), await ann.link('TODO_TXT')];
    await Promise.all([bob.add({ title: 'Shared', listId }), ann.add({ title: 'Own' }), ann.trash(await ann.add())]);
    const titlesAt = async ({ url }) => (await (await fetch(url)).text()).match(/(?<=^[\d-]+ )\w+/gm);
    expect([await titlesAt(one), await titlesAt(all)]).toEqual([['Shared'], ['Own', 'Shared']]);
    expect(one.filename).toMatch(/^Zoë-s-a-b-[\d-]+\.txt$/);
    expect(Object.fromEntries((await fetch(one.url, { method: 'HEAD' })).headers)).toMatchObject({
      'cache-control': 'no-store',
      'content-disposition': expect.stringMatching(/^attachment; filename=/),
    });
    await bob.client.data(removal(listId, ann));
    expect([await statusOf(one.url), await titlesAt(all)]).toEqual([404, ['Own']]);
    expect(await ann.client.code(EXPORT, { format: 'TODOIST' })).toBe('VALIDATION_ERROR');
  });

  test('ends with the credentials that asked for it', async () => {
    const { createApiToken: token } = await ann.client.data(
      'mutation { createApiToken(input: {name: "a", access: READ}) { secret apiToken { id } } }',
    );
    const second = await ann.client.logIn(ann.client.user.email);
    const callers = [
      second,
      ann.client.with({ authorization: `Bearer ${token.secret}` }),
      ann.client.with(basic(ann.client.user.email)),
    ];
    const urls = await Promise.all(callers.map(async (client) => (await new Mover(client).link('CSV')).url));
    const statuses = [];
    for (const [client, mutation] of [
      [ann.client, 'updateMe(input: {name: "b"}) { id }'],
      [second, 'logout'],
      [ann.client, `revokeApiToken(id: "${token.apiToken.id}") { id }`],
      [ann.client, `changePassword(currentPassword: "${PASSWORD}", newPassword: "a password") { tokenType }`],
    ]) {
      await client.data(`mutation { ${mutation} }`);
      statuses.push((await Promise.all(urls.map(statusOf))).join());
    }
    expect(statuses).toEqual(['200,200,200', '403,200,200', '403,403,200', '403,403,403']);
  });

  test('cannot be changed, lasts ten minutes, and is not logged', async ({ onTestFinished }) => {
    const [{ url }, other] = [await ann.link('CSV'), await (await Mover.on(server)).link('CSV')];
    expect(await statusOf(url.replace(/ticket=[^&]+/, /ticket=[^&]+/.exec(other.url)[0]))).toBe(403);
    expect(JSON.stringify(server.logs)).not.toContain(new URL(url).searchParams.get('signature'));
    onTestFinished(() => void vi.useRealTimers());
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 10 * 60_000 });
    expect(await statusOf(url)).toBe(403);
  });
});

test.each(['ICALENDAR', 'CSV', 'TASKWARRIOR'])('a series keeps its rhythm through %s', async (format) => {
  await ann.complete(await ann.add({ dueDate: '2127-01-31', recurrence: { rule: 'FREQ=MONTHLY' } }));
  const { mover, todos } = await imported(server, await ann.export(format));
  expect((await mover.complete(todos.find(({ rule }) => rule))).nextOccurrence.dueDate).toBe('2127-03-31');
});
