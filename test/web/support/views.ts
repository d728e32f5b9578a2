import { newTodo } from '../../../web/plan/edit.ts';
import { rowContextOf } from '../../../web/rows/todo-facts.tsx';

export const TODAY = '2027-04-08';
export const DONE = { status: 'COMPLETED', completedAt: '2027-04-08T03:00:00.000Z' };

/** A view's inputs, with todos whose ids are their titles. `lists` gives each list's fields by its id. */
export function inputsOf(todos, { lists = {}, ...more } = {}) {
  const entries = Object.entries(todos).map(([id, fields], index) => [
    id,
    newTodo({ id, title: id, position: `p${String(index).padStart(3, '0')}`, ...fields }),
  ]);
  const listOf = ([id, { sections = [], ...fields }]) => [
    id,
    {
      id,
      name: id,
      role: 'OWNER',
      members: [],
      archived: false,
      ...fields,
      sections: sections.map((name) => ({ id: name, name })),
    },
  ];
  return {
    plan: { todos: new Map(entries), lists: new Map(Object.entries(lists).map(listOf)) },
    userId: 'me',
    zone: 'UTC',
    now: { day: TODAY, time: '12:00:00' },
    isBoard: false,
    showsDone: false,
    showsLater: false,
    collapsed: new Set(),
    lingering: new Map(),
    ...more,
  };
}

export const contextOf = (row, { plan, now, zone }, isTree = false) => rowContextOf(row, plan, now, zone, isTree);

function drawRow(row) {
  if (row.kind === 'todo') return '-'.repeat(row.depth) + row.key;
  if (row.kind === 'section') return `[${row.section?.name ?? 'none'} ${row.todos.length}]`;
  if (row.kind === 'fold') return row.fold === 'done' ? `[${row.count}]` : `[later ${row.count}]`;
  return `[${[row.title, row.count].filter(Boolean).join(' ')}]`;
}

/** Rows as one line of text, with a dash for each level of nesting. */
export const drawn = (rows) => rows.map(drawRow).join(' ');
