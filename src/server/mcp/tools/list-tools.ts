import { z } from 'zod';
import { dayAt } from '../../../core/calendar.ts';
import { nameKey } from '../../../core/text/names.ts';
import { now } from '../../../core/values.ts';
import { type Named, Names } from './names.ts';
import { batchOf, cursorField, ToolError, tool, uuidField } from './tool.ts';

const LISTS_PER_PAGE = 25;
const TAGS_PER_PAGE = 100;
const SAVED_PER_PAGE = 25;

interface Overview {
  readonly me: { readonly name: string; readonly timeZone: string };
  readonly inbox: { readonly totalCount: number };
  readonly lists: readonly (Named & { role: string; archived: boolean; openCount: number })[];
  readonly tags: readonly { name: string; openCount: number }[];
  readonly savedFilters: { name: string; query: string }[];
}

const OVERVIEW = `query Overview {
  me { name timeZone }
  inbox: todos(first: 1, filter: { inbox: true, status: [PENDING, IN_PROGRESS] }) { totalCount }
  lists { id name role archived openCount }
  tags { name openCount }
  savedFilters { name query }
}`;

const nameOf = ({ name }: { name: string }): string => name;

const getOverview = tool('get_overview', {
  description:
    'Call this first. Gives today’s date, the time zone, the lists with their sections and members, the tags and the saved filters. Other tools take these names. A list whose role is VIEWER cannot be changed.',
  effect: 'reads',
  input: { cursor: cursorField },
  output: {
    user: z.string(),
    today: z.string(),
    weekday: z.string(),
    timeZone: z.string(),
    openInInbox: z.number(),
    lists: z.array(z.looseObject({ id: z.string(), name: z.string(), role: z.string(), openCount: z.number() })),
    tags: z.array(z.string()),
    savedFilters: z.array(z.object({ name: z.string(), query: z.string() })),
    nextCursor: z.string().optional(),
  },
  async run(api, { cursor = '0' }) {
    if (!/^\d{1,3}$/.test(cursor)) throw new ToolError('VALIDATION_ERROR', 'cursor must be a nextCursor of this tool.');
    const page = Number(cursor);
    const { me, inbox, lists, tags, savedFilters } = await api<Overview>(OVERVIEW);
    let hasMore = false;
    const pageOf = <Item>(items: readonly Item[], size: number): Item[] => {
      hasMore ||= items.length > (page + 1) * size;
      return items.slice(page * size, (page + 1) * size);
    };

    const names = new Names(api);
    const shown = [];
    for (const { archived, ...list } of pageOf(
      lists.toSorted((a, b) => +a.archived - +b.archived),
      LISTS_PER_PAGE,
    )) {
      const { sections = [], members = [] } = (await names.details(list.id)) ?? {};
      shown.push({
        ...list,
        ...(archived && { archived }),
        ...(sections.length > 0 && { sections: sections.map(nameOf) }),
        ...(members.length > 1 && { members: members.map(nameOf) }),
      });
    }
    const today = dayAt(now(), me.timeZone);
    return {
      user: me.name,
      today,
      weekday: new Date(today).toLocaleDateString('en', { weekday: 'long', timeZone: 'UTC' }),
      timeZone: me.timeZone,
      openInInbox: inbox.totalCount,
      lists: shown,
      tags: pageOf(
        tags.toSorted((a, b) => b.openCount - a.openCount),
        TAGS_PER_PAGE,
      ).map(nameOf),
      savedFilters: pageOf(savedFilters, SAVED_PER_PAGE),
      nextCursor: hasMore ? String(page + 1) : undefined,
    };
  },
});

type List = Named & { readonly sections: readonly Named[] };
const LIST_FIELDS = '{ id name sections { id name } }';

const addList = tool('add_list', {
  description:
    'Makes a list, with sections. If a list has this name already, it only gains the sections that it lacks.',
  effect: 'restores',
  input: { name: z.string(), sections: batchOf(z.string()).optional(), id: uuidField },
  output: { id: z.string(), name: z.string(), sections: z.array(z.string()) },
  async run(api, { name, sections = [], id }) {
    const { lists } = await api<{ lists: Named[] }>('query ListNames { lists { id name } }');
    const exists = lists.some((each) => each.id === nameKey(name) || nameKey(each.name) === nameKey(name));
    // With the id of a list that exists, `createList` returns that list.
    const input = { name, id: exists ? await new Names(api).listId(name) : id };
    let { list } = await api<{ list: List }>(
      `mutation AddList($input: CreateListInput!) { list: createList(input: $input) ${LIST_FIELDS} }`,
      { input },
    );
    for (const section of sections) {
      if (list.sections.some((each) => nameKey(each.name) === nameKey(section))) continue;
      ({ list } = await api<{ list: List }>(
        `mutation AddSection($id: ID!, $section: String!) { list: createSection(listId: $id, name: $section) ${LIST_FIELDS} }`,
        { id: list.id, section },
      ));
    }
    return { id: list.id, name: list.name, sections: list.sections.map(nameOf) };
  },
});

export const LIST_TOOLS = [getOverview, addList];
