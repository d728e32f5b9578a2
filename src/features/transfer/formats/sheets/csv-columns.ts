import type { FileText } from '../../../items/reading.ts';
import type { Header } from './table.ts';
import { columnKey, findHeader } from './table.ts';

/**
 * Maps each column to the header names that release 0.2.0 accepted for it. Exports use the keys as headers. Do not
 * change this table: stored import keys depend on it.
 */
const KEYED = {
  title: ['title', 'task', 'taskname', 'summary', 'todo', 'subject', 'item', 'name'],
  description: ['description', 'notes', 'note', 'details'],
  status: ['status', 'state'],
  done: ['done', 'completed', 'complete', 'iscompleted'],
  priority: ['priority'],
  due: ['due', 'duedate', 'deadline', 'dueon'],
  'time zone': ['timezone'],
  tags: ['tags', 'labels', 'tag', 'label'],
  list: ['list', 'project', 'listname'],
  id: ['id', 'taskid'],
  parent: ['parent', 'parentid'],
  'repeat rule': ['repeatrule', 'rrule'],
  'repeat from': ['repeatfrom'],
  'repeat start': ['repeatstart'],
  'remind at': ['remindat'],
  'created at': ['createdat', 'created'],
  'completed at': ['completedat', 'completedon'],
  comments: ['comments'],
} as const;

export type Column = keyof typeof KEYED | 'due time' | 'remind before' | 'start date' | 'section';
export type Columns = ReadonlyMap<Column, number>;
export const KEYED_COLUMNS = Object.keys(KEYED) as (keyof typeof KEYED)[];

/**
 * More header names for each column, as `columnKey` normalises them. If several headers match, the leftmost one is
 * used. A name in `KEYED` wins over these.
 */
const MORE_NAMES: Readonly<Record<Column, RegExp | undefined>> = {
  title: /^(task|todo|item|card)(title|name)$/,
  description: /^((task|card)(description|notes?)|desc|content|body)$/,
  status: /^(taskstatus|progress)$/,
  done: /^(is)?(done|complete|finished|checked)$/,
  priority: /^(taskpriority|prio|importance)$/,
  due: /^(due(at|by|day|datetime)|datedue|(deadline|target)date)$/,
  'start date':
    /^((start|begin)s?(on|at|date|day|datetime)?|datestart|defer(red)?(date|until)?|(hide|wait)until|notbefore|threshold(date)?)$/,
  'due time': /^(duetime|timedue)$/,
  'time zone': /^(tz|zone)$/,
  tags: /^(categor(y|ies)|keywords)$/,
  list: /^(projects|lists|project(name|title)|listtitle|tasklist)$/,
  section: /^(section(name|column)?|(board)?column(name)?|bucket(name)?|heading)$/,
  id: /^(uu?id|(item|todo|card)id)$/,
  parent: /^(parent(task|item|todo)?(id|name|title)?|subtaskof)$/,
  'repeat rule': /^(repeats?|recurrence(rule)?)$/,
  'repeat from': undefined,
  'repeat start': undefined,
  'remind at': /^(reminder(at)?|remindon)$/,
  'remind before': /^remindbefore$/,
  'created at': /^((created|creation|added)(on|at|date|time|datetime)|date(created|added))$/,
  'completed at':
    /^((completed?|completion|done|finished|closed)(on|at|date|time|datetime)|date(completed|done|finished|closed|ofcompletion))$/,
  comments: /^comment$/,
};

/**
 * Matches a cell that a spreadsheet would run as a formula, with or without leading apostrophes. The writer adds one
 * apostrophe so that the cell stays text, and the reader removes it.
 */
export const FORMULA = /^'*\s*[=+\-@＝＋－＠]|^'*[\t\r]/;

/** Finds the index of each column in a header, using only the names that release 0.2.0 accepted. */
export function keyedColumnsOf(keys: readonly string[]): Columns {
  const found = KEYED_COLUMNS.flatMap((column) => {
    const index = KEYED[column].map((name) => keys.indexOf(name)).find((each) => each >= 0);
    return index === undefined ? [] : [[column, index] as const];
  });
  return new Map(found);
}

export function columnsOf(keys: readonly string[]): Columns {
  const columns = new Map(keyedColumnsOf(keys));
  for (const [column, names] of Object.entries(MORE_NAMES) as [Column, RegExp | undefined][]) {
    const taken = new Set(columns.values());
    const index = keys.findIndex((key, at) => names?.test(key) && !taken.has(at));
    if (index >= 0 && !columns.has(column)) columns.set(column, index);
  }
  return columns;
}

/** Finds the header, and counts its known columns. */
export function csvHeaderOf(text: FileText): (Header & { known: number }) | undefined {
  const score = (keys: readonly string[]): number => {
    const columns = columnsOf(keys);
    return columns.has('title') ? columns.size : 0;
  };
  const header = findHeader(text, score);
  return header && { ...header, known: score(header.names.map(columnKey)) };
}
