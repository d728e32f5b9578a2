import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Phone, phonesOf, vtodo } from '../support/dav.ts';
import { launch, scratchFolder, succeeded } from '../support/process.ts';
import { useServer } from '../support/server.ts';
import { household } from '../support/sharing.ts';

const server = useServer({ RUN_JOBS: 'false' });

/** vdirsyncer and todoman, set up as docs/caldav.md has it. */
async function laptopOf(phone, ...ownLists) {
  const home = scratchFolder();
  const { secret } = await phone.withToken('WRITE');
  const settings = /```ini\n(.*?)```/s.exec(readFileSync('docs/caldav.md', 'utf8'))[1];
  const config = settings
    .replace('https://todos.example.com', server.url)
    .replace('ann@example.com', phone.client.user.email)
    .replace('todoql_…', secret);
  for (const folder of ['.config/vdirsyncer', '.config/todoman', 'todos', ...ownLists.map((name) => `todos/${name}`)])
    mkdirSync(join(home, folder), { recursive: true });
  writeFileSync(join(home, '.config/vdirsyncer/config'), config);
  writeFileSync(
    join(home, '.config/todoman/config.py'),
    'path = "~/todos/*"\ndate_format = "%Y-%m-%d"\ndefault_due = 0\n',
  );

  const options = { cwd: home, env: { HOME: home, TZ: 'UTC', LANG: 'C.UTF-8' } };
  const run = (command) => launch(['sh', '-c', command], options).exited;
  const ok = async (command) => succeeded(await run(command)).stdout;
  await ok('yes | vdirsyncer discover && vdirsyncer sync && vdirsyncer metasync');
  const tasks = async () => JSON.parse(await ok('todoman --porcelain list'));
  return {
    run,
    ok,
    tasks,
    folder: (name) => join(home, 'todos', name),
    sync: () => ok('vdirsyncer sync'),
    idOf: async (title) => (await tasks()).find(({ summary }) => summary === title).id,
  };
}

test('they find the lists, make one, and have edits go both ways', async () => {
  const ann = await Phone.on(server);
  const list = await ann.list('Home');
  const cafe = await ann.add({
    title: 'Café; "Zoë" 🥕',
    listId: list.id,
    priority: 'HIGH',
    tags: ['a', 'b c'],
    dueDate: '2036-03-01',
    dueTime: '09:00',
    timeZone: 'Asia/Tokyo',
  });
  const { ok, sync, tasks, idOf } = await laptopOf(ann, 'work');
  expect(await tasks()).toMatchObject([
    { summary: cafe.title, list: 'Home', priority: 1, due: Date.parse(cafe.dueAt) / 1000 },
  ]);

  expect(await ok(`todoman list --category 'b c'`)).toContain(cafe.title);
  await ok(`todoman new --list work --due 2036-04-01 Report && todoman edit --priority low ${await idOf(cafe.title)}`);
  await sync();
  expect(await ann.client.allTodos({ fields: 'title priority tags dueDate dueAt list { name }' })).toEqual([
    { title: 'Report', priority: 'NONE', tags: [], dueDate: '2036-04-01', dueAt: null, list: { name: 'work' } },
    {
      title: cafe.title,
      priority: 'LOW',
      // todoman's own doing.
      tags: [],
      dueDate: '2036-03-01',
      dueAt: cafe.dueAt,
      list: { name: 'Home' },
    },
  ]);

  await ann.edit(await ann.titled('Report'), { title: 'Annual report' });
  // vdirsyncer refuses to sync a list that has become empty.
  const lists = [list.id, (await ann.titled('Annual report')).listId];
  await ann.addMany(lists.map((listId) => ({ title: 'Stays', listId })));
  await ann.trash(cafe);
  await sync();
  await ok(`todoman move --list Home ${await idOf('Annual report')}`);
  const { id } = await ann.titled('Annual report');
  await sync();
  expect((await tasks()).map(({ summary }) => summary).sort()).toEqual(['Annual report', 'Stays', 'Stays']);
  expect(await ann.titled('Annual report')).toMatchObject({ id, listId: list.id });
});

test('a conflict is reported, and neither side is overwritten', async () => {
  const ann = await Phone.on(server);
  const todo = await ann.add();
  const { ok, run, tasks, idOf } = await laptopOf(ann);
  await ok(`todoman edit --priority high ${await idOf('a')}`);
  await ann.edit(todo, { title: 'b' });
  expect(await run('vdirsyncer sync')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('changed on both sides'),
  });
  expect([await tasks(), await ann.all()]).toMatchObject([
    [{ summary: 'a', priority: 4 }],
    [{ title: 'b', priority: 'NONE' }],
  ]);
});

test('a repeat and a subtask in a shared list reach its owner, and a second sync has nothing to do', async () => {
  const { owner, editor, list } = phonesOf(await household(server));
  await owner.add({ title: 'Bins', listId: list.id, dueDate: '2036-01-07', recurrence: { rule: 'FREQ=WEEKLY' } });
  const { ok, run, sync, idOf, folder } = await laptopOf(editor);
  await ok(`todoman done ${await idOf('Bins')}`);
  writeFileSync(join(folder(list.id), 'a.ics'), vtodo('a@laptop', 'SUMMARY:Child', 'RELATED-TO:b@laptop'));
  writeFileSync(join(folder(list.id), 'b.ics'), vtodo('b@laptop', 'SUMMARY:Parent'));
  await sync();
  expect((await owner.outline(list.id)).split(' ').sort()).toEqual(['Bins', 'Bins✓', 'Parent(Child)']);
  expect(await owner.all({ status: ['PENDING'], hasDueDate: true })).toMatchObject([
    { dueDate: '2036-01-14', recurrence: { rule: 'FREQ=WEEKLY' } },
  ]);
  expect((await run('vdirsyncer sync')).stderr).not.toMatch(/Copying|Deleting|error/);
  expect(readdirSync(folder(list.id)).filter((name) => name.endsWith('.ics'))).toHaveLength(4);
});

test('start dates go both ways, and repeats that todoman advances keep their due days', async () => {
  const ann = await Phone.on(server);
  const recurrence = { rule: 'FREQ=WEEKLY;BYDAY=MO' };
  await ann.add({ title: 'Bins', startDate: '2036-01-05', dueDate: '2036-01-07', recurrence });
  const twice = { rule: 'FREQ=WEEKLY;BYDAY=MO,TH' };
  await ann.add({ title: 'Gym', startDate: '2036-01-05', dueDate: '2036-01-07', recurrence: twice });
  const { ok, sync, idOf } = await laptopOf(ann);
  await ok(`todoman done ${await idOf('Bins')} ${await idOf('Gym')}`);
  await ok('todoman new --list Inbox --start 2036-03-20 --due 2036-04-01 Report');
  await sync();
  ann.fields = 'title startDate dueDate';
  expect((await ann.all({ status: ['PENDING'] })).sort((one, other) => one.title.localeCompare(other.title))).toEqual([
    { title: 'Bins', startDate: '2036-01-12', dueDate: '2036-01-14' },
    { title: 'Gym', startDate: null, dueDate: '2036-01-10' },
    { title: 'Report', startDate: '2036-03-20', dueDate: '2036-04-01' },
  ]);
});
