import { expect, test } from 'vitest';
import { cardBeside } from '../../web/board/columns.ts';
import { describeTarget, gapAt, rowsThatStay } from '../../web/dragging/drop-target.ts';
import { pullAt } from '../../web/dragging/edge-scroll.ts';
import { firstTarget, nextTarget } from '../../web/dragging/keyboard-target.ts';
import { stepOf } from '../../web/dragging/steps.ts';
import { withEdits } from '../../web/plan/overlay.ts';
import { predecessorAt } from '../../web/sections/section-order.ts';
import { searchRows } from '../../web/views/matching-rows.ts';
import { treeView } from '../../web/views/tree-rows.ts';
import { contextOf, DONE, drawn, inputsOf } from './support/views.ts';

const BY_TITLE = { order: { by: 'title', isReversed: false } };
const BOARD = { isBoard: true };

/** The positions of the sections' todos are interleaved, as they are once todos have been added here and there. */
const TODOS = {
  d: { sectionId: 'C' },
  b: { sectionId: 'A' },
  a: {},
  e: { sectionId: 'C' },
  c: { sectionId: 'A' },
  s: { parentId: 'c' },
};

function homeOf(more = {}, todos = TODOS) {
  const inList = Object.entries(todos).map(([id, fields]) => [id, { listId: 'home', ...fields }]);
  const inputs = inputsOf(Object.fromEntries(inList), { lists: { home: { sections: ['A', 'B', 'C'] } }, ...more });
  return viewWith(inputs);
}

function viewWith(inputs) {
  const { tree, rows } = treeView(inputs, 'home');
  const text = drawn(tree.columns?.flatMap((column) => [column.heading, ...column.rows]) ?? rows);
  const named = (ids) => [...ids].map((id) => inputs.plan.todos.get(id));
  const moved = (ids, to) =>
    viewWith({ ...inputs, plan: withEdits(inputs.plan, to ? [{ kind: 'move', ids: [...ids], to }] : []) });
  const shown = rows.flatMap((row) => row.todo ?? []);
  const step = (ids, direction) => moved(ids, stepOf(inputs.plan, tree, shown, named(ids), direction));
  return { inputs, plan: inputs.plan, tree, rows, text, named, moved, step };
}

/** Returns the view after each of several steps in one direction. */
function walk(view, ids, direction, length) {
  let latest = view;
  return Array.from({ length }, () => {
    latest = latest.step(ids, direction);
    return latest.text.replace(/ \d]/g, ']');
  });
}

test('a list has its todos with no section first, and then each section with its count', () => {
  expect(homeOf().text).toBe('a [A 2] b c -s [B 0] [C 2] d e');
  expect(homeOf({ collapsed: new Set(['A']) }).text).toBe('a [A 2] [B 0] [C 2] d e');
});

test('a todo whose section is unknown is shown with none', () => {
  expect(homeOf({}, { a: { sectionId: 'gone' } }).text).toBe('a [A 0] [B 0] [C 0]');
});

test('a board has a card for each top-level todo, and folds in each column', () => {
  const todos = { ...TODOS, f: { sectionId: 'A', ...DONE }, g: { sectionId: 'B', startDate: '2028-01-01' } };
  expect(homeOf({ ...BOARD, collapsed: new Set(['A']) }, todos).text).toBe(
    '[none 1] a [A 2] b c [1] [B 0] [later 1] [C 2] d e',
  );
});

test('a row names its section only where no heading does', () => {
  const { inputs, rows } = homeOf();
  expect(rows.flatMap((row) => (row.todo && contextOf(row, inputs, true).section) || [])).toEqual([]);
  const [found] = searchRows(inputs, 's');
  expect(contextOf(found, inputs)).toMatchObject({ list: 'home', section: 'A', parentTitle: 'c' });
});

test('a todo lands at every gap where it is dropped', () => {
  const view = homeOf();
  const dragged = view.named('e');
  const staying = rowsThatStay(view.plan, view.rows, dragged);
  const dropped = (index) => view.moved('e', gapAt(view.plan, view.tree, staying, index, 0, dragged).to).rows;
  for (let index = 0; index <= staying.length; index++) {
    const expected = staying.map(({ key }) => key).toSpliced(index, 0, 'e');
    expect(dropped(index).map(({ key }) => key)).toEqual(expected);
  }
});

test('steps cross headings, and stop at each empty section and at the ends', () => {
  expect(walk(homeOf(), 'c', 'down', 5)).toEqual([
    'a [A] b [B] c -s [C] d e',
    'a [A] b [B] [C] c -s d e',
    'a [A] b [B] [C] d c -s e',
    'a [A] b [B] [C] d e c -s',
    'a [A] b [B] [C] d e c -s',
  ]);
  expect(walk(homeOf(), 'de', 'up', 7)).toEqual([
    'a [A] b c -s [B] d e [C]',
    'a [A] b c -s d e [B] [C]',
    'a [A] b d e c -s [B] [C]',
    'a [A] d e b c -s [B] [C]',
    'a d e [A] b c -s [B] [C]',
    'd e a [A] b c -s [B] [C]',
    'd e a [A] b c -s [B] [C]',
  ]);
});

test('a subtask that is taken out stays in its parent’s section, and nothing nests across a heading', () => {
  expect(homeOf().step('s', 'out').text).toBe('a [A 3] b c s [B 0] [C 2] d e');
  expect(homeOf().step('b', 'in').text).toBe(homeOf().text);
});

test('in another order, a step changes only the section', () => {
  expect(walk(homeOf(BY_TITLE), 'b', 'down', 2)).toEqual(['a [A] c -s [B] b [C] d e', 'a [A] c -s [B] [C] b d e']);
  const { plan, tree, named } = homeOf({ ...BY_TITLE, ...BOARD });
  expect(stepOf(plan, tree, [], named('b'), 'down')).toBeNull();
});

test('on a board, steps sideways change the column, and steps down stay in it', () => {
  expect(walk(homeOf(BOARD), 'c', 'out', 2)).toEqual(Array(2).fill('[none] a c [A] b [B] [C] d e'));
  expect(walk(homeOf(BOARD), 'a', 'in', 1)).toEqual(['[none] [A] a b c [B] [C] d e']);
  expect(walk(homeOf(BOARD), 'b', 'down', 2)).toEqual(Array(2).fill('[none] a [A] c b [B] [C] d e'));
});

test.each([
  [
    'a list',
    {},
    [
      [1, 0],
      [1, 0],
      [1, 0],
    ],
    'First, in B',
  ],
  [
    'a board',
    BOARD,
    [
      [0, 1],
      [0, 1],
      [1, 0],
    ],
    'After d, in C',
  ],
  [
    'the top of a column',
    BOARD,
    [
      [-1, 0],
      [0, -1],
      [0, -1],
    ],
    'Before a, in No section',
  ],
  [
    'a list in another order',
    BY_TITLE,
    [
      [1, 0],
      [1, 0],
      [1, 0],
    ],
    'To C',
  ],
])('the keyboard drags through %s', (_name, more, arrows, said) => {
  const { plan, tree, rows, named } = homeOf(more);
  const dragged = { plan, tree, rows, todos: named('b') };
  let target = firstTarget(dragged, { todo: dragged.todos[0], depth: 0 });
  for (const [down, right] of arrows) target = nextTarget(dragged, target, down, right);
  expect(describeTarget(plan, tree, target)).toBe(said);
});

test('the cursor goes sideways to the nearest card, past empty columns', () => {
  const { columns } = homeOf(BOARD).tree;
  expect([cardBeside(columns, 'c', 1), cardBeside(columns, 'c', -1), cardBeside(columns, 'a', -1)]).toEqual([
    'e',
    'a',
    undefined,
  ]);
});

test('a section takes the place of the one that it is dropped on', () => {
  const sections = ['A', 'B', 'C'].map((id) => ({ id }));
  expect([-1, 0, 1, 2, 3].map((index) => predecessorAt(sections, 'B', index))).toEqual([
    undefined,
    null,
    undefined,
    'C',
    undefined,
  ]);
});

test('a board scrolls faster as the pointer nears an edge', () => {
  expect([-5, 0, 24, 200, 376, 400, 405].map((at) => pullAt(at, 0, 400))).toEqual([0, -1, -0.5, 0, 0.5, 1, 0]);
});
