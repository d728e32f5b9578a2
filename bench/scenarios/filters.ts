import assert from 'node:assert/strict';
import { MAX_FILTER_LENGTH, MAX_TERMS } from '../../src/core/filters/filter.ts';
import type { FilteredTodo, FilterScope } from '../../src/core/filters/filter-matcher.ts';
import { matcherOf } from '../../src/core/filters/filter-matcher.ts';
import { parseFilter } from '../../src/core/filters/filter-parser.ts';
import { ask } from '../client.ts';
import type { Options } from '../options.ts';
import { LISTS, seedOrganised } from '../organised-data.ts';
import { median, ms, printTable, progress, whole } from '../report.ts';
import type { Rig } from '../rig.ts';

const TARGET_MS = 500;
const PAGE = `query ($query: String, $orderBy: TodoOrder) {
  todos(first: 100, filter: {query: $query}, orderBy: $orderBy) { nodes { id } }
}`;
const ROWS = `select todos.id, title, description, status, ('{NONE,LOW,MEDIUM,HIGH}'::text[])[priority + 1] as priority, tags,
    start_date::text as "startDate", due_date::text as "dueDate", recurrence, list_id as "listId",
    section_id as "sectionId", parent_id as "parentId", assignee_id as "assigneeId"
  from todos where owner_id = $1 and deleted_at is null`;

const terms = (termOf: (index: number) => string, operator = '|', count = MAX_TERMS): string =>
  Array.from({ length: count }, (_, index) => termOf(index)).join(operator);
/** Few todos have these, so each search reads every text to its end. They begin with the most common letters. */
const rare = (index: number): string => `${'eta'[index % 3]}q${index.toString(36)}`;
/** Nearly every todo has these, so no word ends a search early. */
const COMMON = ['t', 'h', 'e', 'th', 'he', 'the'];

// But for the first, each has as many terms as a filter may have, and few matches, so that no row is passed over.
export const FILTERS: Record<string, string> = {
  'an everyday filter': '(today | overdue) & !completed & !@home',
  '30 searches, any of them': terms((index) => `search:${rare(index)}`),
  '30 searches, none of them': `${terms((index) => `!search:${rare(index)}`, '&', 29)}&search:${rare(29)}`,
  'searches of several words': terms((index) => `search:${COMMON.join(' ')} ${rare(index)}`, '|', 18),
  '30 tags': terms((index) => `@project-${1000 + index}`),
  '30 sections': terms((index) => `!/Section ${index % 4}&/Section ${index % 4}`, '|', 15),
  '30 lists and people': terms((index) => `#List ${index}&assigned to:user`, '|', 15),
  '30 days': terms((index) => `due:in ${index} days`),
};

/** Times the dearest filters, for one large account. Each reply is checked against the app's own test of a todo. */
export async function filters(rig: Rig, { todos, rounds, only }: Options): Promise<void> {
  const { owner, guest } = await seedOrganised(rig, todos);
  const { url } = await rig.startTodoQL({ RUN_JOBS: 'false' }, 'filters');
  const all = await rig.sql<FilteredTodo & { id: string }>(ROWS, [owner.id]);
  const table: string[][] = [];
  const slow: string[] = [];
  for (const [label, query] of Object.entries(FILTERS).filter(([name]) => name.includes(only))) {
    assert.ok(query.length <= MAX_FILTER_LENGTH, label);
    const medians: number[] = [];
    for (const { id, bearer } of [owner, guest]) {
      const lists = await ask<FilterScope['lists']>(
        url,
        bearer,
        '{ lists { id name sections { id name } members { userId name } } }',
      );
      const matches = matcherOf(parseFilter(query, new Date().toISOString().slice(0, 10)), {
        user: { id, name: '' },
        lists,
      });
      const expected = new Set(
        all.filter((todo) => (id === owner.id || todo.listId) && matches(todo)).map((todo) => todo.id),
      );
      for (const field of ['CREATED_AT', 'DUE_DATE', 'TITLE']) {
        const times: number[] = [];
        while (times.length <= rounds) {
          const start = performance.now();
          const { nodes } = await ask<{ nodes: { id: string }[] }>(url, bearer, PAGE, {
            query,
            orderBy: { field, direction: 'ASC' },
          });
          times.push(performance.now() - start);
          assert.equal(nodes.filter((todo) => expected.has(todo.id)).length, Math.min(100, expected.size), label);
          assert.equal(nodes.length, Math.min(100, expected.size), label);
        }
        medians.push(median(times.slice(1)));
      }
    }
    table.push([label, ms(Math.max(...medians.slice(0, 3))), ms(Math.max(...medians.slice(3)))]);
    progress(`${label} | ${medians.map(ms).join(' | ')}`);
    if (Math.max(...medians) > TARGET_MS) slow.push(label);
  }
  printTable(
    `Filtering ${whole(todos)} todos in ${LISTS} lists, with pages of 100: median ms in the slowest of three orders`,
    ['', 'their owner', 'a member of every list'],
    table,
  );
  assert.deepEqual(slow, [], `These took over ${TARGET_MS} ms.`);
}
