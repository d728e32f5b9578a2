import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { ZipFile } from 'yazl';
import { calendar, vtodo } from './caldav.ts';
import { type Input, type Sender, times } from './sender.ts';
import { storeComments, storeTodos } from './stored.ts';

const IMPORT = 'mutation ($file: File!) { importTodos(file: $file, options: {keepSections: true}) { created } }';
const FILE_BYTES = 32 * 2 ** 20 - 2000;
const TODOIST = 'TYPE,CONTENT,INDENT,DATE,DATE_LANG\n';

/** As many of `piece` as a file may hold. */
const filled = (head: string, piece: string, tail = '', bytes = FILE_BYTES): string =>
  head + piece.repeat((bytes - head.length - tail.length) / Buffer.byteLength(piece)) + tail;
const lines = (count: number, line: (index: number) => string): string => `${times(count, line).join('\n')}\n`;

function zipOf(name: string, text: string): Promise<Buffer> {
  const zip = new ZipFile();
  zip.addBuffer(Buffer.from(text), name);
  zip.end();
  return buffer(zip.outputStream);
}

function importOf(name: string, make: (sender: Sender) => string | Promise<Buffer>, filename = 'file'): Input {
  return {
    name,
    async prepare(sender) {
      const file = Buffer.from(await make(sender));
      return async () => [await sender.upload(IMPORT, file, filename)];
    },
  };
}

async function linkTo(sender: Sender, format: string): Promise<string> {
  return (await sender.ask<{ url: string }>(`{ exportTodos(format: ${format}) { url } }`)).url;
}

export const IMPORTS: Input[] = [
  {
    name: 'todo.txt of 50,000 long lines, with 30 `updateMe` meanwhile',
    async prepare(sender) {
      const file = lines(50_000, (n) => `${n} ${'ﷺ'.repeat(200)}`);
      const rename = (): Promise<string> => sender.graphql('mutation { updateMe(input: {name: "a"}) { id } }');
      return () => Promise.all([sender.upload(IMPORT, file, 'todo.txt'), ...times(30, () => sleep(3000).then(rename))]);
    },
  },
  importOf('todo.txt of 8 million tags', () => filled('', `a${' @bc'.repeat(20_000)}\n`)),
  importOf('todo.txt of one line', () => filled('', '🥕')),
  importOf('CSV of 10 million cells', () => filled('title,notes\n', `a${',bc'.repeat(15_000)}\n`)),
  importOf('CSV of 30 million empty cells', () => filled('title,notes\n', `${','.repeat(15_000)}a\n`)),
  importOf('CSV of 1,500 long descriptions', () => filled('title,notes\n', `a,${'b'.repeat(21_000)}\n`)),
  importOf('iCalendar of a line with 8 million parameters', () =>
    calendar(vtodo('a', filled('SUMMARY;a=":"', ';a=b', ':v'))),
  ),
  importOf('iCalendar of 3 million comments', () =>
    calendar(filled('', vtodo('a', ...times(5000, () => 'COMMENT:a')))),
  ),
  importOf('Taskwarrior of a million annotations', () =>
    filled('', `${JSON.stringify({ description: 'a', annotations: times(400, () => ({ description: 'b' })) })}\n`),
  ),
  importOf(
    'Todoist of 20,000 dates in words',
    () =>
      TODOIST +
      lines(20_000, (n) => `task,a,1,every ${1 + (n % 900)} weeks on monday starting ${1 + (n % 28)} May 2030,en`),
  ),
  importOf('Todoist’s zip of 120 MB of notes', () =>
    zipOf('a [1].csv', filled(`${TODOIST}task,a,1\n`, 'note,ab,,,\n', '', 120e6)),
  ),
  importOf(
    'Todoist of 100,000 sections',
    () => TODOIST + lines(100_000, (n) => `section,${n}${'ﷺ'.repeat(100)}`),
    'a [1].csv',
  ),
  importOf(
    'CSV of 500 lists with 100 sections each',
    () => `title,list,section\n${lines(50_000, (n) => `a,${n % 500},${n}`)}`,
  ),
  importOf('Takeout’s zip of 120 MB of notes', () => {
    const task = `${JSON.stringify({ title: 'a', notes: `€${'b'.repeat(40e6)}` })},`;
    return zipOf('Tasks.json', filled('{"kind":"tasks#taskLists","items":[{"items":[', task, '{}]}]}', 121e6));
  }),
  importOf('TickTick of 20,000 repeats with reminders', () => {
    const header = 'List Name,Title,Is All Day,Due Date,Reminder,Repeat,Timezone\n';
    return header + lines(20_000, (n) => `a,${n},true,2100-01-01T00:00:00+0000,PT0S,FREQ=YEARLY;BYDAY=20MO,Asia/Tokyo`);
  }),
  importOf('Markdown of 8 million lines under one item', () => filled('- [ ] a\n', ' bc\n'), 'a.md'),
  importOf('an archive of 1,500 full comments', async (sender) => {
    await storeComments(sender, await storeTodos(sender, { count: 3 }), 500);
    const archive = await buffer(await sender.open('GET', await linkTo(sender, 'TODOQL'), {}));
    await sender.rig.sql('delete from todos where owner_id = $1', [sender.user.id]);
    return archive;
  }),
];

export const EXPORTS: Input[] = ['TODOQL', 'ICALENDAR', 'CSV', 'TASKWARRIOR', 'TODO_TXT'].map((format) => ({
  name: `2 × ${format} of 5,000 full todos and 2,000 full comments`,
  async prepare(sender) {
    await storeComments(sender, (await storeTodos(sender, { count: 5000 })).slice(0, 4), 500);
    const url = await linkTo(sender, format);
    return () => Promise.all(times(2, () => sender.get(url)));
  },
}));
