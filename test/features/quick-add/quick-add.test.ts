import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { addDays, dayAt } from '../../../src/core/calendar.ts';
import { ALL_FIELDS, Planner } from '../../support/planner.ts';
import { addSections } from '../../support/sections.ts';
import { useServer } from '../../support/server.ts';
import { household, idOf, share } from '../../support/sharing.ts';

const server = useServer({ RUN_JOBS: 'false' });

const ADD = `mutation ($text: String!, $id: ID, $listId: ID) { todo: quickAddTodo(text: $text, id: $id, listId: $listId) { ${ALL_FIELDS} } }`;
const PARSE = `query ($text: String!, $listId: ID) {
  todo: parseQuickAdd(text: $text, listId: $listId) {
    title description listId sectionId assigneeId tags priority dueDate dueTime recurrence { rule from } remindBefore
    spans { field text start }
  }
}`;
const add = async ({ client }, text, others = {}) => (await client.data(ADD, { text, ...others })).todo;
const parse = async ({ client }, text, others = {}) => (await client.data(PARSE, { text, ...others })).todo;

test('a line makes the todo that parsing it promised, and parsing stores nothing', async () => {
  const [user, ann] = [await Planner.on(server), new Planner(await server.newUser({ name: 'Ann' }))];
  const home = await user.list('Home');
  await share(user, home.id, ann);
  const { Bills } = await addSections(user, home.id, 'Bills');
  const text =
    'Pay rent every month on the 1st starting 2127-01-02 at 9am #home/bills @money +Ann p1 !30m // by transfer';
  const { spans, ...parsed } = await parse(user, text);
  expect(await user.all()).toEqual([]);
  expect(parsed).toEqual({
    title: 'Pay rent',
    description: 'by transfer',
    listId: home.id,
    sectionId: Bills,
    assigneeId: idOf(ann),
    tags: ['money'],
    priority: 'HIGH',
    dueDate: '2127-02-01',
    dueTime: '09:00:00',
    recurrence: { rule: 'FREQ=MONTHLY;BYMONTHDAY=1', from: 'DUE_DATE' },
    remindBefore: 30,
  });
  expect(spans[1]).toEqual({ field: 'sectionId', text: '#home/bills', start: text.indexOf('#') });
  expect(await add(user, text)).toMatchObject({ ...parsed, remindAt: '2127-02-01T08:30:00.000Z' });
});

test.each(['Pacific/Kiritimati', 'Pacific/Pago_Pago'])('tomorrow is counted in the user’s zone, %s', async (zone) => {
  const user = await Planner.on(server);
  await user.setZone(zone);
  const tomorrow = () => addDays(dayAt(new Date().toISOString(), zone), 1);
  const [before, { dueDate }] = [tomorrow(), await add(user, 'Call mum tomorrow')];
  expect([before, tomorrow()]).toContain(dueDate);
});

test('`listId` is for a text that names no list, and a retry makes one todo', async () => {
  const user = await Planner.on(server);
  const [home, work, id] = [await user.list('Home'), await user.list('Work'), randomUUID()];
  expect((await add(user, 'Go #Work', { listId: home.id })).listId).toBe(work.id);
  const first = await add(user, 'Go #Nowhere', { listId: home.id, id });
  expect(first).toMatchObject({ id, title: 'Go #Nowhere', listId: home.id });
  expect(await add(user, 'Go #Nowhere', { listId: home.id, id })).toEqual(first);
  expect(await user.all()).toHaveLength(2);
});

test('a text names only the caller’s lists and their members, and a viewer cannot add', async () => {
  const { viewer, listId } = await household(server);
  const stranger = await Planner.on(server);
  expect(await add(stranger, 'Go #A list')).toMatchObject({ title: 'Go #A list', listId: null });
  expect(await parse(viewer, 'Go #A list +Test User')).toMatchObject({ title: 'Go +Test User', listId });
  expect(await viewer.client.code(ADD, { text: 'Go #A list' })).toBe('FORBIDDEN');
});

test.each([
  [' \n', 'text: Its title must be 1 to 200 characters.'],
  [`${'a'.repeat(201)} p1`, 'text: Its title must be 1 to 200 characters.'],
  [`a // ${'a'.repeat(2001)}`, 'text: Its description must be at most 2000 characters.'],
  ['a'.repeat(4001), 'text: Must be 1 to 4000 characters.'],
  ['a\0', 'text: Must not contain a NUL character or half of a surrogate pair.'],
])('a text that makes no todo is refused (%#)', async (text, message) => {
  const { client } = await Planner.on(server);
  for (const query of [ADD, PARSE])
    expect(await client.error(query, { text })).toMatchObject({ code: 'VALIDATION_ERROR', message });
});
