import { describe, expect, test } from 'vitest';
import { todayRows, upcomingRows } from '../../web/views/dated-rows.ts';
import { logbookRows } from '../../web/views/logbook-rows.ts';
import { assignedRows, searchRows, tagRows } from '../../web/views/matching-rows.ts';
import { treeView } from '../../web/views/tree-rows.ts';
import { choicesKey, choicesOf } from '../../web/views/view-choices.ts';
import { emptyWordsOf, viewOf } from '../../web/views/views.ts';
import { contextOf, DONE, drawn, inputsOf, TODAY } from './support/views.ts';

const TOMORROW = '2027-04-09';
const inboxOf = (todos, more) => drawn(treeView(inputsOf(todos, more), null).rows);

describe('orders', () => {
  const todos = {
    'week 10': { createdAt: '2027-01-03', dueDate: TOMORROW, priority: 'LOW' },
    Zebra: { createdAt: '2027-01-01', priority: 'HIGH' },
    'Week 2': { createdAt: '2027-01-04', dueDate: TODAY },
    élan: { createdAt: '2027-01-02', dueDate: TOMORROW, dueTime: '09:00:00' },
  };

  test.each([
    ['own', 'week 10 Zebra Week 2 élan', 'élan Week 2 Zebra week 10'],
    ['due', 'Week 2 élan week 10 Zebra', 'week 10 élan Week 2 Zebra'],
    ['priority', 'Zebra week 10 Week 2 élan', 'élan Week 2 week 10 Zebra'],
    ['title', 'élan Week 2 week 10 Zebra', 'Zebra week 10 Week 2 élan'],
    ['added', 'Zebra élan week 10 Week 2', 'Week 2 week 10 élan Zebra'],
  ])('a list can be shown by %s, and reversed', (by, forward, reversed) => {
    expect(inboxOf(todos, { order: { by, isReversed: false } })).toBe(forward);
    expect(inboxOf(todos, { order: { by, isReversed: true } })).toBe(reversed);
  });

  test('an order holds among subtasks, and within each day', () => {
    const order = { by: 'title', isReversed: false };
    expect(inboxOf({ z: {}, y: { parentId: 'z' }, x: { parentId: 'z' }, a: {} }, { order })).toBe('a z -x -y');
    const dated = {
      d: { dueDate: '2027-04-01' },
      c: { dueDate: '2027-04-02' },
      b: { dueDate: TODAY },
      a: { dueDate: TODAY },
    };
    expect(drawn(todayRows(inputsOf(dated, { order })))).toBe('[Overdue] c d [Today] a b');
  });

  test('stored choices that a page cannot show give way to its usual ones', () => {
    const stored = { order: { by: 'own', isReversed: true }, isBoard: true };
    expect(choicesOf('list', stored)).toEqual(stored);
    expect(choicesOf('today', stored)).toEqual({ order: { by: 'due', isReversed: false }, isBoard: false });
    expect(choicesOf('logbook', null).order.by).toBe('done');
  });

  test('each list and tag has choices of its own, and all searches share theirs', () => {
    expect(choicesKey('list', 'a')).not.toBe(choicesKey('list', 'b'));
    expect(choicesKey('tag', 'a')).not.toBe(choicesKey('list', 'a'));
    expect(choicesKey('search', 'a')).toBe(choicesKey('search', 'b'));
  });
});

describe('start days', () => {
  const mine = { tags: ['x'], assigneeId: 'me' };
  const todos = {
    far: { ...mine, startDate: '2027-05-01' },
    part: { ...mine, parentId: 'far', startDate: '2027-06-01' },
    piece: { ...mine, parentId: 'far' },
    begun: { ...mine, startDate: TODAY },
    step: { ...mine, parentId: 'begun', startDate: TOMORROW },
    early: { ...mine, startDate: TOMORROW, ...DONE },
  };
  const tomorrow = { now: { day: TOMORROW, time: '00:00:00' } };

  test('a list folds away what starts later, with its subtasks, until its day', () => {
    expect(inboxOf(todos)).toBe('begun [later 2] [1]');
    expect(inboxOf(todos, { showsLater: true })).toBe('begun [later 2] step far -part -piece [1]');
    expect(inboxOf(todos, tomorrow)).toBe('begun -step [later 1] [1]');
  });

  test('tags and Assigned fold them too, and search finds them all', () => {
    const inputs = inputsOf(todos);
    expect(drawn(tagRows(inputs, 'x'))).toBe('begun [later 4] [1]');
    expect(drawn(assignedRows(inputs))).toBe('begun [later 4] [1]');
    expect(drawn(searchRows(inputs, '#x'))).toBe('far part piece begun step [Completed] early');
  });

  test('Today has a todo on its start day, and Upcoming has one with no due day under that day', () => {
    const dated = {
      undated: { startDate: TOMORROW },
      both: { startDate: TODAY, dueDate: TOMORROW },
      past: { startDate: '2027-04-01' },
    };
    expect(drawn(todayRows(inputsOf(dated)))).toBe('both');
    expect(drawn(todayRows(inputsOf(dated, tomorrow)))).toBe('both undated');
    const upcoming = upcomingRows(inputsOf(dated)).filter(({ kind }) => kind === 'todo');
    expect(upcoming.map(({ key, day }) => `${key} ${day}`)).toEqual([`both ${TOMORROW}`, `undated ${TOMORROW}`]);
  });

  test('a row says when it starts, until that day has passed', () => {
    const inputs = inputsOf({ a: { startDate: TOMORROW }, b: { startDate: TODAY }, c: { startDate: '2027-04-07' } });
    const texts = [...inputs.plan.todos.values()].map((todo) => contextOf({ todo, depth: 0 }, inputs).startText);
    expect(texts).toEqual(['Starts tomorrow', 'Starts today', null]);
  });
});

test('an archived list’s todos are only in that list, in search and in the logbook', () => {
  const fields = { listId: 'old', dueDate: TODAY, tags: ['x'], assigneeId: 'me' };
  const inputs = inputsOf({ a: fields, b: { ...fields, ...DONE } }, { lists: { old: { archived: true } } });
  expect([todayRows(inputs), upcomingRows(inputs), assignedRows(inputs), tagRows(inputs, 'x')].flat()).toEqual([]);
  expect(drawn(treeView(inputs, 'old').rows)).toBe('a [1]');
  expect(drawn(searchRows(inputs, '#x'))).toBe('a [Completed] b');
  expect(drawn(logbookRows(inputs))).toBe('[Today 1] b');
});

describe('the logbook', () => {
  const todos = {
    night: DONE,
    noon: { ...DONE, completedAt: '2027-04-08T15:00:00.000Z', listId: 'home' },
    eve: { ...DONE, completedAt: '2027-04-07T20:00:00.000Z' },
    open: {},
  };
  const shown = (more, only) => drawn(logbookRows(inputsOf(todos, { lists: { home: {} }, ...more }), only));

  test('counts each of the user’s days, newest first', () => {
    expect(shown()).toBe('[Today 2] noon night [Yesterday 1] eve');
    expect(shown({ zone: 'America/New_York' })).toBe('[Today 1] noon [Yesterday 2] night eve');
  });

  test('narrows to a list or the inbox', () => {
    expect(shown({}, 'home')).toBe('[Today 1] noon');
    expect(shown({}, 'inbox')).toBe('[Today 1] night [Yesterday 1] eve');
  });

  test('reversed, begins with the oldest day; in another order, keeps its days', () => {
    expect(shown({ order: { by: 'done', isReversed: true } })).toBe('[Yesterday 1] eve [Today 2] night noon');
    expect(shown({ order: { by: 'title', isReversed: false } })).toBe('[Today 2] night noon [Yesterday 1] eve');
  });
});

test('an empty page does not deny the open todos that start later or are archived', () => {
  const inputs = inputsOf(
    {
      a: { tags: ['soon'], assigneeId: 'me', startDate: '2027-05-01' },
      b: { tags: ['old', 'both'], listId: 'Attic' },
      c: { tags: ['over'], listId: 'Attic', ...DONE },
      d: { tags: ['both'], listId: 'Home' },
    },
    { lists: { Attic: { archived: true }, Home: {} } },
  );
  const wordsOf = (page, argument = '') => emptyWordsOf(viewOf({ page, argument }, inputs));
  for (const words of [wordsOf('tag', 'soon'), wordsOf('assigned'), wordsOf('inbox')])
    expect(words.title).toBe('Nothing to do yet');
  expect(wordsOf('tag', 'old').advice).toMatch(/They are in .*Attic/);
  expect(wordsOf('tag', 'over').title).toBe('No open todo has this tag');
  expect(wordsOf('tag', 'both')).toBeNull();
});

test('a logbook that is narrowed to a list speaks only of that list', () => {
  const inputs = inputsOf({ a: DONE }, { lists: { Home: {} } });
  expect(emptyWordsOf(viewOf({ page: 'logbook', argument: 'Home' }, inputs)).title).toContain('here');
});
