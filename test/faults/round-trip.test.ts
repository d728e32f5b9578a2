import { randomUUID } from 'node:crypto';
import * as fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { addDays } from '../../src/core/calendar.ts';
import { useServer } from '../support/server.ts';
import { comment } from '../support/sharing.ts';
import { imported, Mover } from '../support/transfer.ts';

const SEED = Number(process.env.ROUND_TRIP_SEED ?? 20_260_408);
// What means something in one format or another.
const PIECES = [
  ...'ab é🥕買,;:"\'\\=+-@|#^\t\n',
  'x ',
  '(A) ',
  '2027-01-02 ',
  ' +p',
  ' @c',
  ' due:1',
  ' id:1',
  ' \\+',
  '\\n',
  'END:VTODO',
  '{}',
  'null',
];
const text = (maxLength) =>
  fc
    .array(fc.constantFrom(...PIECES), { minLength: 1, maxLength, size: 'max' })
    .map((pieces) => pieces.join('').trim() || 'a');
const optional = (arbitrary) => fc.option(arbitrary, { freq: 3 });
const day = fc
  .integer({ min: 0, max: 3000 })
  .map((days) => new Date(Date.UTC(2120, 0, days)).toISOString().slice(0, 10));
const RULES = [
  'FREQ=DAILY',
  'FREQ=WEEKLY;INTERVAL=2',
  'FREQ=MONTHLY;INTERVAL=3',
  'FREQ=YEARLY',
  'FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR',
  'FREQ=MONTHLY;BYDAY=-1FR;COUNT=4',
];
const DRAFT = fc.record({
  title: text(12),
  description: optional(text(60)),
  status: fc.constantFrom('PENDING', 'IN_PROGRESS', 'COMPLETED'),
  priority: fc.constantFrom('NONE', 'LOW', 'MEDIUM', 'HIGH'),
  tags: fc.array(text(3), { maxLength: 3 }),
  dueDate: optional(day),
  dueTime: optional(fc.constantFrom('00:00:00', '09:30:00', '23:59:59')),
  timeZone: optional(fc.constantFrom('UTC', 'Europe/Berlin', 'Asia/Kolkata')),
  recurrence: optional(fc.record({ rule: fc.constantFrom(...RULES), from: fc.constantFrom('DUE_DATE', 'COMPLETION') })),
  remindAt: optional(day.map((each) => `${each}T07:00:01Z`)),
  remindBefore: fc.constantFrom(null, null, null, 0, 30, 541, 525_600),
  notes: fc.array(text(20), { maxLength: 2 }),
  place: fc.nat(5),
  startsBefore: fc.constantFrom(null, null, 0, 1, 40),
  section: fc.nat(2),
});

const server = useServer({ RUN_JOBS: 'false' });
let source;
beforeAll(async () => {
  source = await Mover.on(server);
  const lists = [null];
  for (const name of await fc.sample(text(5), { seed: SEED, numRuns: 3 }))
    lists.push((await source.list(`${lists.length}${name}`)).id);
  const sections = [[]];
  for (const [index, listId] of lists.slice(1).entries()) {
    const names = await fc.sample(text(5), { seed: SEED + index, numRuns: 2 });
    sections.push(await source.addSections(listId, ...names.map((name, nth) => `${name}${nth}`)));
  }
  const drafts = await fc.sample(DRAFT, { seed: SEED, numRuns: 100 });
  const inputs = [];
  for (const { place, notes, startsBefore, section, ...draft } of drafts) {
    const parent = place > 3 && inputs.at(3 - place);
    const level = parent && parent.level < 5 ? parent.level + 1 : 1;
    const dueTime = draft.dueDate && draft.dueTime;
    const where =
      level > 1
        ? { parentId: parent.id, recurrence: null }
        : {
            listId: lists[place],
            sectionId: sections[place]?.[section],
            recurrence: draft.dueDate && draft.recurrence,
          };
    const due = { dueTime, timeZone: dueTime && draft.timeZone, remindBefore: draft.dueDate && draft.remindBefore };
    const startDate = startsBefore === null ? null : addDays(draft.dueDate ?? '2120-06-01', -startsBefore);
    inputs.push({ ...draft, startDate, ...where, ...due, id: randomUUID(), level });
  }
  const todos = await source.addMany(inputs.map(({ level, ...input }) => input));
  for (const [index, todo] of todos.entries())
    for (const note of drafts[index].notes) await comment(source, todo, note);
});

const pick = (todo, fields) => Object.fromEntries(fields.split(' ').map((field) => [field, todo[field]]));
const times = (todo, length) => [todo.createdAt.slice(0, length), todo.completedAt?.slice(0, length)];
const ALL = 'title description status priority tags list startDate due recurrence remindAt remindBefore';
const words = (name) => name?.replace(/\s+/g, '_');

/** All that each format can say of a todo. */
const SAYS = {
  TODOQL: (todo) => [pick(todo, `${ALL} section notes createdAt updatedAt completedAt`)],
  ICALENDAR: (todo) => [pick(todo, `${ALL} notes`), times(todo, 19)],
  CSV: (todo) => [pick(todo, `${ALL} section createdAt completedAt`), todo.notes.join('\n\n')],
  TASKWARRIOR: (todo) => [
    pick(todo, 'title description priority list recurrence remindAt notes'),
    // Taskwarrior has no zones, so a todo may be due, and start, a day earlier.
    todo.startDate && [todo.startDate, todo.dueAt?.slice(0, 10) ?? todo.startDate].sort()[0],
    todo.status === 'IN_PROGRESS' && todo.rule ? null : todo.status,
    [...new Set(todo.tags.map((tag) => tag.replaceAll(',', '_')))],
    todo.dueAt ?? (todo.dueDate && `${todo.dueDate}T${todo.dueTime ?? '00:00:00'}.000Z`),
    times(todo, 19),
  ],
  TODO_TXT: (todo) => [
    pick(todo, 'priority startDate dueDate'),
    [words(todo.title), words(todo.list), [...new Set(todo.tags.map(words))]],
    todo.rule?.includes('COUNT') ? null : todo.recurrence,
    times(todo, 10),
  ],
};

/** Each list's trees, in their order. */
function treesOf(todos, says) {
  const under = (parentId) => todos.filter((todo) => todo.parentId === parentId);
  const tree = (todo) => [says(todo), under(todo.id).map(tree)];
  return under(null)
    .sort((one, other) => (one.list?.[0] ?? 0) - (other.list?.[0] ?? 0))
    .map(tree);
}

test.each(Object.keys(SAYS))(
  `an export as %s, imported, has all that the format can say (seed ${SEED})`,
  async (format) => {
    const { todos, mover, ...report } = await imported(server, await source.export(format), { keepSections: true });
    expect(report).toMatchObject({ format, created: 100, warnings: [] });
    expect(treesOf(todos, SAYS[format])).toEqual(treesOf(await source.read(), SAYS[format]));
  },
);

test.each(['TODOQL', 'ICALENDAR', 'CSV', 'TASKWARRIOR'])(
  'an export as %s is known to the account that it came from',
  async (format) => {
    expect(await source.import(await source.export(format))).toMatchObject({
      created: 0,
      skipped: 100,
      listsCreated: 0,
    });
  },
);

test.each(Object.keys(SAYS))('an export of nothing as %s is a file that can be imported', async (format) => {
  const mover = await Mover.on(server);
  expect(await mover.import(await mover.export(format), { format })).toMatchObject({ created: 0, warningCount: 0 });
});
