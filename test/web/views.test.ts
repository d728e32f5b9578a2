import { expect, test } from 'vitest';
import { gapAt, rowsThatStay } from '../../web/dragging/drop-target.ts';
import { newTodo } from '../../web/plan/edit.ts';
import { moveFault } from '../../web/plan/move-rules.ts';
import { hrefOf, parseRoute } from '../../web/shell/route.ts';
import { trashOf } from '../../web/trash/trash.ts';
import { todayRows } from '../../web/views/dated-rows.ts';
import { treeView } from '../../web/views/tree-rows.ts';
import { DONE, drawn, inputsOf } from './support/views.ts';

test('a list folds completed todos away, but not one that has an open subtask or was ticked just now', () => {
  const todos = { a: DONE, b: { parentId: 'a' }, c: {}, d: { parentId: 'c', ...DONE }, e: DONE };
  const rows = (more) => drawn(treeView(inputsOf(todos, more), null).rows);
  expect(rows()).toBe('a -b c [2]');
  expect(rows({ showsDone: true })).toBe('a -b c -d [2] e');
  expect(rows({ lingering: new Map([['e', null]]) })).toBe('a -b c e [1]');
  expect(rows({ collapsed: new Set(['a']) })).toBe('a c [2]');
});

test('Today has the overdue first, then today’s by time and priority', () => {
  const due = { dueDate: '2027-04-08' };
  const todos = {
    plain: due,
    high: { ...due, priority: 'HIGH' },
    timed: { ...due, dueTime: '18:00:00' },
    late: { dueDate: '2027-04-01' },
    later: { dueDate: '2027-04-09' },
    done: { ...due, ...DONE },
  };
  expect(drawn(todayRows(inputsOf(todos)))).toBe('[Overdue] late [Today] timed high plain [1]');
});

test('a drop takes the possible depth that is nearest to the wanted one', () => {
  const inputs = inputsOf({ a: {}, b: { parentId: 'a' }, c: {}, x: {}, y: { parentId: 'x' } });
  const { plan } = inputs;
  const dragged = [plan.todos.get('x')];
  const { tree, rows } = treeView(inputs, null);
  const staying = rowsThatStay(plan, rows, dragged);
  const to = (index, depth) => gapAt(plan, tree, staying, index, depth, dragged).to;
  expect(drawn(staying)).toBe('a -b c');
  expect(to(0, 3)).toEqual({ listId: null, parentId: null, sectionId: null, beforeId: 'a' });
  expect(to(1, 0)).toEqual({ listId: null, parentId: 'a', beforeId: 'b' });
  expect(to(2, 0)).toEqual({ listId: null, parentId: null, sectionId: null, afterId: 'a' });
  expect(to(2, 1)).toEqual({ listId: null, parentId: 'a', afterId: 'b' });
  expect(to(2, 9)).toEqual({ listId: null, parentId: 'b' });
});

test('a move that the server would refuse is refused at once', () => {
  const chain = { a: {}, b: { parentId: 'a' }, c: { parentId: 'b' }, d: { parentId: 'c' } };
  const { plan } = inputsOf({ ...chain, x: {}, y: { parentId: 'x' }, r: { recurrence: { rule: 'FREQ=DAILY' } } });
  const fault = (id, parentId) => moveFault(plan, [plan.todos.get(id)], { listId: null, parentId });
  expect([fault('y', 'd'), fault('x', 'c')]).toEqual([null, null]);
  expect(fault('x', 'd')).toContain('5 levels');
  expect(fault('a', 'c')).toContain('its own subtask');
  expect(fault('r', 'a')).toContain('repeats');
});

test('the trash groups a todo with the subtasks that went with it', () => {
  const trashed = (id, deletedAt, parentId = null) => ({ ...newTodo({ id, title: id, parentId }), deletedAt });
  const reply = {
    todos: [trashed('a', '2'), trashed('with', '2', 'a'), trashed('before', '1', 'a'), trashed('live', '1')],
    lists: [],
  };
  const unsent = { kind: 'trash', ids: ['new'], todos: [newTodo({ id: 'new', title: 'new' })] };
  const { items } = trashOf(reply, [unsent], inputsOf({ live: {} }).plan);
  expect(items.map(({ todo, subtasks }) => [todo.id, subtasks.length])).toEqual([
    ['new', 0],
    ['a', 1],
    ['before', 0],
  ]);
});

test.each(['a b', 'a+b&c=d', '50%', 'a/b?todo=c#d', '😀'])('the argument %s survives the address', (argument) => {
  expect(parseRoute(hrefOf({ page: 'tag', argument, todoId: 'id' }))).toEqual({ page: 'tag', argument, todoId: 'id' });
});
