import { describe, expect, test } from 'vitest';
import { EVENT_KINDS } from '../../src/features/feed/model/event.ts';
import { formatDate, formatDay, formatFullDay, formatTime } from '../../web/dates/date-words.ts';
import { byPastDay } from '../../web/dates/past-days.ts';
import { loadLog } from '../../web/history/event-log.ts';
import { sentenceOf } from '../../web/history/sentences.ts';
import { creationOf, foldedCount, timelineOf } from '../../web/history/timeline.ts';
import { newTodo } from '../../web/plan/edit.ts';
import { withEdits } from '../../web/plan/overlay.ts';
import { completerName } from '../../web/plan/people.ts';

const [me, ann, bob] = ['Me', 'Ann', 'Bob'].map((name) => ({ userId: `id of ${name}`, name }));
const today = '2027-04-08';
const plan = {
  todos: new Map([['party', { title: 'Party' }]]),
  lists: new Map([
    ['home', { name: 'Home', members: [me, ann], sections: [{ id: 'shed', name: 'Shed' }] }],
    ['work', { name: 'Work', members: [me] }],
  ]),
};
const reader = { plan, userId: me.userId, zone: 'Asia/Tokyo', today };

function event(kind, changes = {}, more = {}) {
  const listed = Object.entries(changes).map(([field, [from, to]]) => ({ field, from, to }));
  const usual = { at: `${today}T03:00:00.000Z`, via: 'API', listId: 'home', todoId: 'milk', title: 'Milk' };
  return { kind, changes: listed, actor: ann, member: null, count: null, ...usual, ...more };
}
const said = (given, namesTodo = false) => Object.values(sentenceOf(given, reader, { namesTodo })).join('');

describe('a sentence', () => {
  // Dates and times follow the locale of whoever runs the test.
  const [saturday, march] = [formatDay('2027-04-10', today), formatDate('2028-03-03', today)];
  const [nine, six] = ['09:00', '18:00'].map(formatTime);
  const [early, late] = ['2027-04-09T00:00:00.000Z', '2027-04-09T09:00:00.000Z'];

  test.each([
    [
      { dueDate: ['2027-04-10', '2028-03-03'], remindAt: [early, late] },
      `moved the due date from ${saturday} to ${march}`,
    ],
    [
      { dueDate: [null, '2027-04-09'], dueTime: [null, '18:00:00'], remindBefore: [null, '0'], remindAt: [null, late] },
      `set the due date to tomorrow at ${six} and set the reminder to when it is due`,
    ],
    [
      {
        dueDate: [today, null],
        dueTime: ['18:00:00', null],
        timeZone: ['UTC', null],
        remindBefore: ['0', null],
        remindAt: [late, null],
      },
      'removed the due date',
    ],
    [{ dueTime: ['09:00:00', '18:00:00'], remindAt: [early, late] }, `moved the time from ${nine} to ${six}`],
    [{ dueTime: ['09:00:00', null] }, 'removed the time'],
    [{ timeZone: [null, 'America/New_York'] }, 'fixed it to New York time'],
    [{ remindAt: [early, late] }, `set the reminder to tomorrow at ${six}`],
    [{ remindBefore: ['0', null], remindAt: [late, early] }, `set the reminder to tomorrow at ${nine}`],
    [{ remindBefore: ['0', '60'], remindAt: [late, early] }, 'set the reminder to 1 hour before'],
    [{ remindBefore: ['0', null], remindAt: [late, null] }, 'removed the reminder'],
    [{ recurrence: [null, 'FREQ=WEEKLY;INTERVAL=2'] }, 'made it repeat every 2 weeks'],
    [{ recurrence: ['FREQ=DAILY', null] }, 'stopped it repeating'],
    [{ title: ['Mlk', 'Milk'], description: [null, 'Oat'] }, 'renamed it from “Mlk” to “Milk” and added notes'],
    [{ status: ['PENDING', 'IN_PROGRESS'], priority: ['NONE', 'HIGH'] }, 'started it and set the priority to high'],
    [{ tags: ['["a","b"]', '["b","c","d"]'] }, 'added the tags “c” and “d” and removed the tag “a”'],
    [{ recurrence: ['FREQ=DAILY', 'FREQ=DAILY'] }, 'changed the repeat'],
    [{ title: [null, 'Milk'] }, 'renamed it to “Milk”'],
    [{ parentId: [null, 'party'] }, 'made it a subtask of “Party”'],
    [{ parentId: [null, 'gone'] }, 'made it a subtask'],
    [{ listId: ['work', 'home'], parentId: ['party', null] }, 'moved it from “Work” to “Home”'],
    [{ listId: [null, 'home'] }, 'moved it to “Home”'],
    [{ listId: ['home', null] }, 'moved it out of “Home”'],
    [{ sectionId: ['gone', 'shed'] }, 'moved it to the section “Shed”'],
    [{ sectionId: ['shed', null] }, 'moved it out of the section “Shed”'],
    [{ sectionId: [null, 'gone'] }, 'moved it to a section that has since been deleted'],
    [{ sectionId: ['shed', null], parentId: [null, 'party'] }, 'made it a subtask of “Party”'],
    [{ startDate: [null, '2027-04-09'] }, 'set the start date to tomorrow'],
    [{ startDate: [today, '2028-03-03'] }, `moved the start date from today to ${march}`],
    [{ startDate: [today, null] }, 'removed the start date'],
    [
      { dueDate: ['2027-04-09', '2027-04-10'], startDate: [today, '2027-04-09'] },
      `moved the due date from tomorrow to ${saturday}`,
    ],
    [
      { dueDate: ['2027-04-10', today], startDate: ['2027-04-09', today] },
      `moved the due date from ${saturday} to today`,
    ],
    [
      { dueDate: [today, '2027-04-09'], recurrence: ['FREQ=DAILY;COUNT=3', 'FREQ=DAILY;COUNT=2'] },
      `skipped it on ${formatDate(today, today)}, so it is next due tomorrow`,
    ],
    [
      {
        dueDate: [today, '2027-04-09'],
        startDate: ['2027-04-01', today],
        recurrence: ['FREQ=WEEKLY;COUNT=3', 'FREQ=WEEKLY;COUNT=2'],
      },
      `skipped it on ${formatDate(today, today)}, so it is next due tomorrow`,
    ],
    [{ recurrence: ['FREQ=DAILY;COUNT=3', 'FREQ=DAILY'] }, 'made it repeat every day'],
    [{ location: [null, 'Shed'] }, 'changed it'],
  ])('tells the changes %j', (changes, words) => {
    expect(said(event('TODO_UPDATED', changes))).toBe(`Ann ${words}`);
  });

  test('of an earlier day has dates in place of "tomorrow"', () => {
    const old = event('TODO_UPDATED', { dueDate: [null, '2027-04-09'] }, { at: '2027-04-07T14:59:00.000Z' });
    expect(said(old)).toBe(`Ann set the due date to ${formatDate('2027-04-09', today)}`);
  });

  test('names the user, a former member, a deleted account and the channel', () => {
    const changes = {
      status: ['PENDING', 'COMPLETED'],
      nextOccurrenceId: [null, 'x'],
    };
    const whos = [{ actor: me, via: 'CALDAV' }, { actor: bob }, { actor: null, via: 'TELEPATHY' }];
    expect(whos.map((more) => said(event('TODO_COMPLETED', changes, more)))).toEqual([
      'You completed it, from a CalDAV app',
      'Bob completed it',
      'A deleted account completed it',
    ]);
  });

  test('names the assignee', () => {
    const assigned = (actor, member) =>
      said(event('TODO_UPDATED', { assigneeId: [null, member?.userId ?? 'gone'] }, { actor, member }));
    expect([assigned(ann, me), assigned(me, me), assigned(ann, ann), assigned(ann, bob), assigned(ann, null)]).toEqual([
      'Ann assigned it to you',
      'You assigned it to yourself',
      'Ann assigned it to themselves',
      'Ann assigned it to Bob',
      'Ann assigned it to a former member',
    ]);
  });

  test('keeps right-to-left text, and the controls of direction, from reordering the words around it', () => {
    const sara = { userId: 'sara', name: 'سارة' };
    const changes = { title: ['\u2069\u202eMilk', 'לחם!'], assigneeId: [null, 'sara'] };
    expect(said(event('TODO_UPDATED', changes, { member: sara }))).toBe(
      'Ann renamed it from “\u2068\u202eMilk\u2069” to “\u2068לחם!\u2069” and assigned it to \u2068سارة\u2069',
    );
  });

  test('of a list’s activity names the todo once', () => {
    const events = [
      event('TODO_COMPLETED', { priority: ['LOW', 'NONE'] }),
      event('TODO_UPDATED', { title: ['Mlk', 'Milk'] }),
      event('TODO_UPDATED', { dueDate: [null, today], assigneeId: ['x', null] }),
      event('TODO_UPDATED', { remindBefore: [null, '10'] }),
      event('ATTACHMENT_DELETED', { filename: ['a.png', null] }),
    ];
    expect(events.map((each) => said(each, true))).toEqual([
      'Ann completed Milk and removed the priority',
      'Ann renamed Milk (was “Mlk”)',
      'Ann set the due date of Milk to today and unassigned it',
      'Ann set the reminder for Milk to 10 minutes before',
      'Ann removed the file “a.png” from Milk',
    ]);
  });

  test.each([
    ['MEMBER_JOINED', {}, { member: ann }, 'joined the list'],
    ['MEMBER_LEFT', {}, { member: ann }, 'left the list'],
    ['MEMBER_LEFT', {}, { member: bob }, 'removed Bob from the list'],
    ['MEMBER_ROLE_CHANGED', { role: ['EDITOR', 'VIEWER'] }, { member: me }, 'made you a viewer'],
    [
      'LIST_UPDATED',
      { name: ['A', 'B'], color: [null, '#fff000'] },
      {},
      'renamed the list from “A” to “B” and changed its colour',
    ],
    ['LIST_UPDATED', { section: [null, 'Shed'] }, {}, 'added the section “Shed”'],
    ['LIST_UPDATED', { section: ['Shed', 'Barn'] }, {}, 'renamed the section “Shed” to “Barn”'],
    ['LIST_UPDATED', { section: ['Shed', null] }, {}, 'deleted the section “Shed”'],
    [
      'LIST_UPDATED',
      { section: ['Shed', 'Shed'], sectionPosition: ['3', '1'] },
      {},
      'moved the section “Shed” from place 3 to place 1',
    ],
    ['TAG_CHANGED', { tags: ['["a"]', '["b"]'] }, { title: 'a', count: 2 }, 'renamed the tag “a” to “b” on 2 todos'],
    ['TAG_CHANGED', { tags: ['["a"]', '[]'] }, { title: 'a', count: 1 }, 'removed the tag “a” from 1 todo'],
    ['TODOS_IMPORTED', {}, { count: 12 }, 'imported 12 todos'],
  ])('tells %s of a list', (kind, changes, more, words) => {
    expect(said(event(kind, changes, { todoId: null, ...more }), true)).toBe(`Ann ${words}`);
  });

  test('has its own words for every kind of the server, and plain ones for a later kind', () => {
    const isOfList = (kind) => /^(LIST|MEMBER|TAG|TODOS)_/.test(kind);
    const wordsOf = (kind) => said(event(kind, {}, { todoId: isOfList(kind) ? null : 'milk' }), true);
    expect(['TODO_SNOOZED', 'LIST_ARCHIVED'].map(wordsOf)).toEqual(['Ann changed Milk', 'Ann changed the list']);
    const general = EVENT_KINDS.filter((kind) => /^Ann changed (Milk|the list)$/.test(wordsOf(kind)));
    // These three are told by their changes.
    expect(general).toEqual(['TODO_UPDATED', 'TODO_MOVED', 'LIST_UPDATED']);
  });
});

describe('a todo’s timeline', () => {
  const at = (hour) => `${today}T0${hour}:00:00.000Z`;
  const change = (hour, kind = 'TODO_UPDATED') => event(kind, {}, { id: hour, at: at(hour) });
  const comments = [3, 6].map((hour) => ({ id: `comment ${hour}`, createdAt: at(hour) }));
  const events = [change(7), change(6, 'COMMENT_ADDED'), change(5), change(4), change(2), change(1, 'TODO_CREATED')];
  const idsOf = (timeline) => timeline.map((entry) => entry.events?.map(({ id }) => id) ?? entry.id);

  test('is in time order, and begins at the first comment shown if earlier ones are hidden', () => {
    const later = ['comment 3', [4, 5], 'comment 6', [7]];
    expect(idsOf(timelineOf({ comments, hasEarlier: false }, events))).toEqual([[2], ...later]);
    expect(idsOf(timelineOf({ comments, hasEarlier: true }, events))).toEqual(later);
  });

  test('tells each move between lists once', () => {
    const move = (from, to) => [to, from].map((listId) => event('TODO_MOVED', { listId: [from, to] }, { listId }));
    const moves = [...move('home', null), ...move('work', 'home'), ...move(null, 'work')];
    const [run] = timelineOf({ comments: [], hasEarlier: false }, moves);
    expect(run.events.map((each) => said(each))).toEqual([
      'Ann moved it from the inbox to “Work”',
      'Ann moved it from “Work” to “Home”',
      'Ann moved it from “Home” to the inbox',
    ]);
  });

  test('folds only a long run', () => {
    expect([4, 5].map((length) => foldedCount({ events: events.slice(0, length) }))).toEqual([0, 3]);
  });

  test('says who added the todo without its event, unless the todo is from before that was recorded', () => {
    const todo = newTodo({ title: 'Milk', createdBy: bob });
    expect([events, []].map((known) => said(creationOf(todo, known)))).toEqual(['Ann added it', 'Bob added it']);
    expect(creationOf({ ...todo, createdBy: null }, [])).toBeUndefined();
  });
});

test('activity is grouped by the reader’s days', () => {
  const instants = ['2027-04-07T15:00:00Z', '2027-04-07T14:59:00Z', '2027-04-07T01:00:00Z', '2027-04-01T01:00:00Z'];
  const days = byPastDay(instants, (at) => at, 'Asia/Tokyo', today);
  expect(days.map(({ title, items }) => [title, items.length])).toEqual([
    ['Today', 1],
    ['Yesterday', 2],
    [formatFullDay('2027-04-01'), 1],
  ]);
});

describe('a log of events', () => {
  /** Loads from a server that has the events 1 to `newest`, three to a page. */
  async function load(newest, held, count) {
    let requests = 0;
    const loadPage = async (after) => {
      requests++;
      const ids = [0, 1, 2].map((back) => (after ? Number(after) - 1 : newest) - back).filter((id) => id > 0);
      return { events: ids.map((id) => ({ id })), older: ids.at(-1) > 1 ? String(ids.at(-1)) : null };
    };
    const log = await loadLog(loadPage, held, count);
    return { log, ids: log.events.map(({ id }) => id).join(' '), requests };
  }

  test('is refreshed with one request, and goes on from where it ended', async () => {
    const { log } = await load(8, undefined, 4);
    expect(await load(9, log, 4)).toMatchObject({ ids: '9 8 7 6 5 4 3', requests: 1 });
    expect(await load(9, log, 8)).toMatchObject({ ids: '9 8 7 6 5 4 3 2 1', requests: 2, log: { older: null } });
  });

  test('has no gap after more than a page of new events', async () => {
    expect((await load(9, (await load(3, undefined, 0)).log, 0)).ids).toBe('9 8 7');
  });
});

test('the user’s own tick is theirs at once, and is named only where others can tick too', () => {
  const todos = [newTodo({ title: 'a', listId: 'home' }), newTodo({ title: 'b', listId: 'work' })];
  const ids = todos.map(({ id }) => id);
  const start = { ...plan, todos: new Map(todos.map((todo) => [todo.id, todo])) };
  const namesAfter = (...edits) =>
    [...withEdits(start, edits).todos.values()].map((todo) => completerName(plan, todo, me.userId));
  const tick = { kind: 'complete', ids, at: `${today}T03:00:00.000Z` };
  expect(namesAfter(tick)).toEqual(['you', null]);
  expect(namesAfter(tick, { kind: 'update', ids, patch: { status: 'PENDING' } })).toEqual([null, null]);
  expect(completerName(plan, { listId: 'home', completedBy: { ...ann, name: 'Old name' } }, me.userId)).toBe('Ann');
});
