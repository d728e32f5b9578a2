import { MAX_LISTS } from '../../src/features/lists/model/list.ts';
import { MAX_SECTIONS } from '../../src/features/lists/model/section.ts';
import { LIMITS } from '../../src/server/operations/limits.ts';
import { SIDEBAR } from '../organised-probes.ts';
import { FILTERS } from '../scenarios/filters.ts';
import { aliases, burst, type Input, type Sender, times } from './sender.ts';
import { storeList, storeTodos } from './stored.ts';

/** As many todos as the cost limit admits in one page of changes. Each costs 1, and its `upcomingDates` 62. */
const MOST_REPEATS = Math.min(500, Math.floor((LIMITS.cost - 1) / 63));
/** The rules whose next day takes longest to find. */
const DEAREST_RULES = [
  'FREQ=DAILY;BYMONTH=2;BYMONTHDAY=29',
  `FREQ=YEARLY;BYWEEKNO=${times(53, (week) => week + 1)};BYDAY=MO,TU,WE,TH,FR,SA,SU;BYSETPOS=-1`,
];

/** Stores 100,000 todos of 20 tags each, in as many lists and sections as an account may have. */
async function fullSidebar(sender: Sender): Promise<undefined> {
  for (let count = 0; count < MAX_LISTS; count++)
    await storeTodos(sender, { count: 100_000 / MAX_LISTS, texts: 'tagged', listId: await storeList(sender) });
  await sender.rig.sql(
    `insert into sections (id, list_id, name, position)
     select gen_random_uuid(), id, repeat('🥕', 100), n from lists, generate_series(1, $2) as n where owner_id = $1`,
    [sender.user.id, MAX_SECTIONS],
  );
}

export const ORGANISING: Input[] = [
  {
    name: '3 × `renameTag` on 50,000 todos of 20 tags, in turn',
    async prepare(sender) {
      await storeTodos(sender, { count: 50_000, texts: 'tagged' });
      return async () => {
        const outcomes: string[] = [];
        for (const [from, to] of ['ab', 'bc', 'cd'])
          outcomes.push(await sender.graphql(`mutation { renameTag(from: "${from}", to: "${to}") }`));
        return outcomes;
      };
    },
  },
  burst('the sidebar, with 50,000 sections and 100,000 todos of 20 tags', 20, SIDEBAR, fullSidebar),
  burst(
    '30 pages by title of 100,000 todos',
    5,
    `{ ${aliases(30, 'todos(first: 100, orderBy: {field: TITLE, direction: DESC}) { nodes { id } }')} }`,
    async (sender) => {
      await storeTodos(sender, { count: 100_000, texts: 'tagged' });
      return {};
    },
  ),
  burst(
    `\`upcomingDates\` of ${MOST_REPEATS} todos with the dearest rules`,
    10,
    `{ changes(first: ${MOST_REPEATS}) { todos { upcomingDates(until: "9999-12-31") } } }`,
    async (sender) => {
      const inputs = times(MOST_REPEATS, (index) => ({
        title: 'a',
        dueDate: '2128-02-29',
        recurrence: { rule: DEAREST_RULES[index % DEAREST_RULES.length] },
      }));
      await sender.ask('mutation ($inputs: [CreateTodoInput!]!) { createTodos(inputs: $inputs) { id } }', { inputs });
      return {};
    },
  ),
  burst(
    '30 filters of 30 searches through 20,000 of the longest todos',
    5,
    `{ ${aliases(30, `todos(filter: {query: "${FILTERS['30 searches, any of them']}"}) { totalCount nodes { id } }`)} }`,
    async (sender) => {
      await storeTodos(sender, { count: 20_000, texts: 'bare' });
      await sender.rig.sql(`update todos set search_text = repeat('eta', 730) where owner_id = $1`, [sender.user.id]);
      return {};
    },
  ),
  burst(
    '30 filters of 30 names, with 50,000 sections of different names',
    5,
    `{ ${aliases(30, `todos(filter: {query: "${times(30, (index) => ['/a', '#a', 'assigned to: a'][index % 3]).join('|')}"}) { nodes { id } }`)} }`,
    async (sender) => {
      await fullSidebar(sender);
      await sender.rig.sql(
        `update sections set name = repeat('É', 60) || id where list_id in (select id from lists where owner_id = $1)`,
        [sender.user.id],
      );
    },
  ),
  burst(
    '30 × `parseQuickAdd` of the dearest line, with 500 lists',
    20,
    `query ($text: String!) { ${aliases(30, 'parseQuickAdd(text: $text) { title }')} }`,
    async (sender) => {
      for (let count = 0; count < MAX_LISTS; count++) await storeList(sender);
      await sender.rig.sql(`update lists set name = repeat('É', 60) || id where owner_id = $1`, [sender.user.id]);
      return { text: `${'#É/ +É '.repeat(8)}${'É '.repeat(1900)}every 12 months on the 31st starting 1 feb` };
    },
  ),
];
