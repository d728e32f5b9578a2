import { z } from 'zod';
import { dayAt } from '../../../core/calendar.ts';
import { Names } from './names.ts';
import { cursorField, dayField, nextCursorOf, PAGE_INFO, type Page, ToolError, tool } from './tool.ts';

interface Change {
  readonly field: string;
  readonly from: string | null;
  readonly to: string | null;
}

interface Event {
  readonly at: string;
  readonly kind: string;
  readonly title: string;
  readonly via: string;
  readonly todoId: string | null;
  readonly listId: string | null;
  readonly actor: { readonly name: string } | null;
  readonly member: { readonly name: string } | null;
  readonly changes: readonly Change[];
}

const ACTIVITY = `query GetActivity($filter: EventFilter, $limit: Int, $cursor: String) {
  me { timeZone }
  events(filter: $filter, first: $limit, after: $cursor) {
    nodes { at kind title via todoId listId actor { name } member { name } changes { field from to } } ${PAGE_INFO}
  }
}`;

export const getActivity = tool('get_activity', {
  description:
    'Says who did what and when, newest first, with old and new values: everywhere, in one list, or to one todo. What an assistant did has via: MCP. get_todo has the text of comments.',
  effect: 'reads',
  input: {
    list: z.string().optional(),
    todo: z.string().optional(),
    since: dayField.describe('The first day to include').optional(),
    limit: z.int().min(1).max(100).default(30),
    cursor: cursorField,
  },
  output: {
    events: z.array(z.looseObject({ at: z.string(), by: z.string().optional(), kind: z.string(), title: z.string() })),
    nextCursor: z.string().optional(),
  },
  async run(api, { list, todo, since, limit, cursor }) {
    if (since !== undefined && !z.iso.date().safeParse(since).success)
      throw new ToolError('VALIDATION_ERROR', 'since must be a date such as 2027-01-31.');
    const names = new Names(api);
    const filter = { listId: list && (await names.listId(list)), todoId: todo && (await names.todoId(todo)) };
    if (filter.listId === null)
      throw new ToolError('VALIDATION_ERROR', 'The inbox has no activity of its own. Leave list out, or give a todo.');
    const { me, events } = await api<{ me: { timeZone: string }; events: Page<Event> }>(ACTIVITY, {
      filter,
      limit,
      cursor,
    });
    const recent = events.nodes.filter(({ at }) => since === undefined || dayAt(at, me.timeZone) >= since);
    const shown = [];
    for (const event of recent.filter((each) => !isDeparture(each, recent))) shown.push(await showEvent(event, names));
    return { events: shown, nextCursor: recent.length === events.nodes.length ? nextCursorOf(events) : undefined };
  },
});

/** A move has an event in each of its two lists. Where both are seen, the one in the old list adds nothing. */
function isDeparture(event: Event, page: readonly Event[]): boolean {
  const isArrival = ({ kind, at, todoId, listId }: Event): boolean =>
    kind === event.kind && at === event.at && todoId === event.todoId && listId !== event.listId;
  return event.changes.some(({ field, from }) => field === 'listId' && from === event.listId) && page.some(isArrival);
}

async function showEvent({ at, kind, title, via, actor, member, todoId, ...event }: Event, names: Names) {
  const changes: Change[] = [];
  for (const change of event.changes) changes.push(await showChange(change, event.listId, names));
  return {
    at,
    kind,
    title,
    by: actor?.name,
    list: await names.listName(event.listId),
    ...(via !== 'API' && { via }),
    ...(todoId && { todoId }),
    ...(member && { member: member.name }),
    ...(changes.length > 0 && { changes }),
  };
}

/** Gives a change the field's name of the other tools, and names in place of ids. An id that has no name now stays. */
async function showChange({ field, from, to }: Change, listId: string | null, names: Names): Promise<Change> {
  if (field === 'recurrence') return { field: 'repeat', from, to };
  if (field === 'listId') {
    const nameOf = async (id: string | null): Promise<string> =>
      id === null && listId !== null ? 'Inbox, or a list that you cannot see' : names.listName(id);
    return { field: 'list', from: await nameOf(from), to: await nameOf(to) };
  }
  if (field !== 'sectionId' && field !== 'assigneeId') return { field, from, to };
  const known = (await names.details(listId))?.[field === 'sectionId' ? 'sections' : 'members'] ?? [];
  const nameOf = (id: string | null): string | null => known.find((each) => each.id === id)?.name ?? id;
  return { field: field.replace(/Id$/, ''), from: nameOf(from), to: nameOf(to) };
}
