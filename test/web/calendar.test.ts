import { describe, expect, test } from 'vitest';
import { agendaRows } from '../../web/calendar/agenda/agenda-rows.ts';
import { dayLabel, entryLabel } from '../../web/calendar/calendar-words.ts';
import { entriesByDay, fitted, openTodosOf, withLater } from '../../web/calendar/entries.ts';
import { argumentOf, dayByArrow, periodOf, rangeOf, stepped, weeksOf } from '../../web/calendar/period.ts';
import { formatFullDay } from '../../web/dates/date-words.ts';
import { startFault } from '../../web/dates/start-dates.ts';
import { newTodo } from '../../web/plan/edit.ts';

const today = '2027-04-08';
const april = { first: '2027-03-29', last: '2027-05-02' };
const titlesOf = (days) => Object.fromEntries([...days].map(([day, all]) => [day, all.map(({ todo }) => todo.title)]));

describe('a period', () => {
  test('comes back from its address', () => {
    for (const span of ['month', 'week'])
      expect(periodOf(argumentOf({ span, day: '2031-02-28' }), today)).toEqual({ span, day: '2031-02-28' });
  });

  test.each(['', 'nonsense', '2027-02-30', '2027-13-01', '0026-01-01', '12027-01-01'])('is today’s for %j', (text) => {
    expect(periodOf(text, today)).toEqual({ span: 'month', day: today });
    expect(periodOf(`week-${text}`, today)).toEqual({ span: 'week', day: today });
  });

  test.each([
    ['en-GB', '2027-03-29', '2027-05-02', '2027-04-05'],
    ['en-US', '2027-03-28', '2027-05-01', '2027-04-04'],
    ['ar-EG', '2027-03-27', '2027-04-30', '2027-04-03'],
  ])('has whole weeks that begin as in %s', (locale, first, last, weekStart) => {
    expect(rangeOf({ span: 'month', day: today }, locale)).toEqual({ first, last });
    expect(weeksOf({ first, last }).map((week) => week.length)).toEqual([7, 7, 7, 7, 7]);
    expect(rangeOf({ span: 'week', day: today }, locale).first).toBe(weekStart);
  });

  test('steps by a month or a week, to a short month’s last day', () => {
    expect(stepped({ span: 'month', day: '2027-01-31' }, 1).day).toBe('2027-02-28');
    expect(stepped({ span: 'week', day: '2027-01-03' }, -1).day).toBe('2026-12-27');
  });

  test('ends with the last year that the server takes', () => {
    const last = { span: 'month', day: '9999-12-31' };
    expect(stepped(last, 1)).toEqual(last);
    expect(weeksOf(rangeOf(last, 'en-GB')).at(-1)).toHaveLength(5);
  });

  test('is walked by the arrows', () => {
    const keys = ['ArrowLeft', 'ArrowRight', 'ArrowUp', 'ArrowDown', 'a'];
    expect(keys.map((key) => dayByArrow(today, key))).toEqual([
      '2027-04-07',
      '2027-04-09',
      '2027-04-01',
      '2027-04-15',
      null,
    ]);
  });
});

describe('the calendar’s days', () => {
  test('have open todos, and one that was just ticked, but none of an archived list', () => {
    const todos = [
      newTodo({ title: 'inbox' }),
      newTodo({ title: 'listed', listId: 'home' }),
      newTodo({ title: 'archived', listId: 'old' }),
      newTodo({ title: 'done', completedAt: `${today}T08:00:00.000Z` }),
      newTodo({ title: 'just done', id: 'just', completedAt: `${today}T09:00:00.000Z` }),
    ];
    const plan = {
      todos: new Map(todos.map((todo) => [todo.id, todo])),
      lists: new Map(Object.entries({ home: { archived: false }, old: { archived: true } })),
    };
    expect(openTodosOf(plan, new Map([['just', null]])).map(({ title }) => title)).toEqual([
      'inbox',
      'listed',
      'just done',
    ]);
  });

  test('go by the due day in the user’s zone, or else by the start day', () => {
    const todos = [
      { title: 'starts', startDate: '2027-04-09' },
      { title: 'all day', startDate: '2027-04-01', dueDate: '2027-04-09' },
      { title: 'New York', dueDate: today, dueTime: '20:00:00', timeZone: 'America/New_York' },
      { title: 'floating', dueDate: today, dueTime: '20:00:00' },
      { title: 'undated' },
      { title: 'June', dueDate: '2027-06-01' },
    ].map(newTodo);
    expect(titlesOf(entriesByDay(todos, april, 'Asia/Tokyo'))).toEqual({
      [today]: ['floating'],
      '2027-04-09': ['New York', 'all day', 'starts'],
    });
  });

  const real = entriesByDay([newTodo({ title: 'real', dueDate: today })], april, 'UTC');
  const later = (title, time) => ({ kind: 'later', todo: newTodo({ title }), day: today, time });
  const days = withLater(real, [later('any time', null), later('early', '07:00:00')]);

  test('have later occurrences last, and name them so', () => {
    expect(titlesOf(days)).toEqual({ [today]: ['real', 'early', 'any time'] });
    expect(dayLabel(today, days.get(today))).toBe(`${formatFullDay(today)}, 1 todo, 2 later occurrences`);
    expect(entryLabel(later('Bins', null), { lists: new Map() })).toBe('Bins, Inbox, later occurrence');
  });

  test('have a heading in a list of days even if they are empty', () => {
    const rows = agendaRows(['2027-04-07', today], days);
    expect(rows.map(({ kind }) => kind)).toEqual(['day', 'day', 'todo', 'later', 'later']);
  });

  test('give up one line to say how many todos do not fit', () => {
    expect([3, 2, 1].map((lines) => fitted(['a', 'b', 'c'], lines))).toEqual([
      { shown: ['a', 'b', 'c'], more: 0 },
      { shown: ['a'], more: 2 },
      { shown: [], more: 3 },
    ]);
  });
});

test('todos may start on the earliest of their due days, and not after it', () => {
  const todos = [{ dueDate: null }, { dueDate: '2027-05-01' }, { dueDate: today }];
  expect(startFault(todos, today, today)).toBeNull();
  expect(startFault(todos.slice(0, 1), '2099-01-01', today)).toBeNull();
  expect(startFault(todos, '2027-04-09', today)).toMatch(
    /^A todo cannot start after it is due. One of these is due on/,
  );
});
