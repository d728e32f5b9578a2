import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { launch, scratchFolder, succeeded } from '../support/process.ts';
import { useServer } from '../support/server.ts';
import { comment } from '../support/sharing.ts';
import { imported, Mover } from '../support/transfer.ts';

const ZONE = 'Europe/Berlin';
const server = useServer({ RUN_JOBS: 'false' });

/** Runs a program with a home of its own, and gives its output. */
function tool(command, env = () => ({})) {
  const home = scratchFolder();
  const options = { cwd: home, env: { HOME: home, TZ: ZONE, LANG: 'C.UTF-8', ...env(home) } };
  return { home, run: async (...args) => succeeded(await launch([...command, ...args], options).exited).stdout };
}

async function ourTodos() {
  const ann = await Mover.on(server);
  await ann.client.data(`mutation { updateMe(input: {timeZone: "${ZONE}"}) { id } }`);
  const listId = (await ann.list('Home')).id;
  const cafe = await ann.add({
    title: 'Café "Zoë" 🥕',
    description: 'Notes',
    listId,
    priority: 'HIGH',
    tags: ['errands', 'two words'],
    startDate: '2036-02-20',
    dueDate: '2036-03-01',
  });
  await ann.add({ title: 'Child', parentId: cafe.id });
  for (const text of ['One', 'Two']) await comment(ann, cafe, text);
  await ann.add({ title: 'Done', status: 'COMPLETED', priority: 'LOW', startDate: '2036-01-01' });
  await ann.add({
    title: 'Rent',
    startDate: '2036-01-04',
    dueDate: '2036-01-07',
    recurrence: { rule: 'FREQ=WEEKLY;INTERVAL=2' },
  });
  return ann;
}

describe('Taskwarrior', () => {
  const taskwarrior = () =>
    tool(['task', 'rc.confirmation=off', 'rc.verbose=nothing'], (home) => {
      writeFileSync(join(home, '.taskrc'), `data.location=${home}\n`);
      return {};
    });

  test('reads our export, and what it then exports comes back whole', async () => {
    const { home, run } = taskwarrior();
    const ann = await ourTodos();
    writeFileSync(join(home, 'ours.json'), await ann.export('TASKWARRIOR'));
    await run('import', 'ours.json');
    await run('list');
    expect(
      JSON.parse(await run('project:Home', '+errands', 'priority:H', 'wait:2036-02-20', 'due:2036-03-01', 'export')),
    ).toMatchObject([
      { description: 'Café "Zoë" 🥕', annotations: ['Notes', 'One', 'Two'].map((description) => ({ description })) },
    ]);
    expect(JSON.parse(await run('+WAITING', '+CHILD', 'Rent', 'export'))).toMatchObject([
      { recur: '2wks', wait: '20360103T230000Z', due: '20360106T230000Z' },
    ]);
    expect(await run('status:completed', 'count')).toBe('1\n');

    const theirs = await run('export');
    const essence = (todos) =>
      todos.map(({ title, description, status, priority, tags, list, parent, startDate, due, rule, notes }) => ({
        title,
        description,
        status,
        priority,
        tags,
        list,
        parent,
        startDate,
        due,
        rule,
        notes,
      }));
    expect(essence((await imported(server, theirs, { timeZone: ZONE })).todos)).toEqual(
      expect.arrayContaining(essence(await ann.read())),
    );
    expect(await ann.import(theirs)).toMatchObject({ created: 0, skipped: 4 });
  });

  test('hides each occurrence of our repeat until its start, and its later ones come back with theirs', async () => {
    const { home, run } = taskwarrior();
    const ann = await Mover.on(server);
    await ann.setZone(ZONE);
    await ann.add({
      title: 'Bins',
      startDate: '2036-01-04',
      dueDate: '2036-01-07',
      recurrence: { rule: 'FREQ=WEEKLY' },
    });
    writeFileSync(join(home, 'ours.json'), await ann.export('TASKWARRIOR'));
    await run('import', 'ours.json');
    await run('rc.recurrence.limit=2', 'all');
    expect(await run('+READY', 'count')).toBe('0\n');
    expect(JSON.parse(await run('+CHILD', 'export')).map(({ wait }) => wait)).toEqual([
      '20360103T230000Z',
      '20360110T230000Z',
    ]);
    await run('+CHILD', 'due:2036-01-07', 'done');
    expect((await imported(server, await run('export'), { timeZone: ZONE })).todos).toMatchObject([
      { status: 'PENDING', startDate: '2036-01-11', due: '2036-01-14', notes: [] },
      { status: 'COMPLETED', startDate: '2036-01-04' },
    ]);
  });

  test('writes what we read', async () => {
    const { run } = taskwarrior();
    await run(
      'add',
      'Café',
      'project:Home.Bills',
      '+money',
      'priority:M',
      'due:2036-03-01T09:30',
      'scheduled:2036-02-27',
    );
    await run('1', 'annotate', 'A note');
    await run('add', 'Stand-up', 'due:2036-03-03', 'recur:weekdays');
    await run('log', 'Done');
    await run('list');
    expect(await imported(server, await run('export'), { timeZone: ZONE })).toMatchObject({
      warnings: [],
      todos: [
        {
          title: 'Café',
          list: 'Home.Bills',
          tags: ['money'],
          priority: 'MEDIUM',
          startDate: '2036-02-27',
          due: `2036-03-01 09:30:00 ${ZONE}`,
          notes: ['A note'],
        },
        { title: 'Stand-up', due: '2036-03-03', rule: 'FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR' },
        { title: 'Done', status: 'COMPLETED' },
      ],
    });
  });
});

describe('topydo', () => {
  const topydo = () => tool(['topydo', '-t', 'todo.txt', '-d', 'done.txt', '-C', '0', '-a']);

  test('reads our export, with its subtasks and repeats', async () => {
    const { home, run } = topydo();
    writeFileSync(join(home, 'todo.txt'), await (await ourTodos()).export('TODO_TXT'));
    const todos = JSON.parse(await run('ls', '-x', '-f', 'json'));
    const named = (start) => todos.find(({ text }) => text.startsWith(start));
    expect(named('Café "Zoë" 🥕')).toMatchObject({
      priority: 'A',
      projects: ['Home'],
      contexts: expect.arrayContaining(['errands', 'two_words']),
    });
    expect(named('Done').completed).toBe(true);
    expect(await run('dep', 'ls', '3', 'to')).toContain('Child');
    await run('do', '2');
    expect(await run('ls', '-x', 'Rent')).toContain('due:2036-01-21 t:2036-01-18');
    expect(await run('ls')).not.toContain('Rent');
  });

  test('writes what we read', async () => {
    const { home, run } = topydo();
    await run('add', '(B) Café +Home @town t:2036-02-20 due:2036-03-01 rec:1m');
    await run('add', 'Child before:1');
    await run('add', 'Done');
    await run('do', '3');
    expect(await imported(server, readFileSync(join(home, 'todo.txt')))).toMatchObject({
      warnings: [],
      todos: [
        {
          title: 'Café',
          priority: 'MEDIUM',
          list: 'Home',
          tags: ['town'],
          startDate: '2036-02-20',
          due: '2036-03-01',
          recurrence: { rule: 'FREQ=MONTHLY', from: 'COMPLETION' },
        },
        { title: 'Child', parent: 'Café' },
        { title: 'Done', status: 'COMPLETED' },
      ],
    });
  });
});
