import * as fc from 'fast-check';
import { generateNKeysBetween } from 'fractional-indexing';
import { expect, test } from 'vitest';
import { newTodo } from '../../web/plan/edit.ts';
import { withEdits } from '../../web/plan/overlay.ts';
import { todosAt } from '../../web/plan/tree.ts';
import { idsOf, move } from './support/plans.ts';

const POSITIONS = ['Zz', 'a0', ...generateNKeysBetween('a0', 'a1', 3), 'a1', 'a10V', 'az', 'b00'];
const index = fc.nat(POSITIONS.length - 1);
const moves = fc.array(
  fc.tuple(fc.uniqueArray(index, { minLength: 2, maxLength: 4 }), fc.constantFrom('afterId', 'beforeId', 'last')),
  { maxLength: 40, size: 'max' },
);

test('any moves that wait in the outbox give the order that they would give in an array', async () => {
  const todos = POSITIONS.map((position) => newTodo({ title: position, id: position, position }));
  const start = { todos: new Map(todos.map((todo) => [todo.id, todo])), lists: new Map() };
  await fc.assert(
    fc.asyncProperty(moves, async (wanted) => {
      let order = todos;
      const edits = wanted.map(([indexes, side]) => {
        const [neighbour, ...moved] = indexes.map((each) => todos[each]);
        const rest = order.filter((todo) => !moved.includes(todo));
        const at = { beforeId: rest.indexOf(neighbour), afterId: rest.indexOf(neighbour) + 1, last: rest.length };
        order = rest.toSpliced(at[side], 0, ...moved);
        return move(moved, side === 'last' ? {} : { [side]: neighbour.id });
      });
      expect(idsOf(todosAt(withEdits(start, edits), { listId: null, parentId: null }))).toEqual(idsOf(order));
    }),
  );
});
