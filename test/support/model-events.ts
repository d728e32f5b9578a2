import { isDeepStrictEqual } from 'node:util';
import { expect } from 'vitest';

// Triggers log each row that a committed transaction writes. From that log and the replies, this file works out which
// events there must be, with none of the server's code.

const CONTENT =
  'title status tags start_date due_date recurrence remind_at remind_before assignee_id next_occurrence_id'.split(' ');

export async function logWrites(database) {
  await database.sql(`
    create table written (n serial, tx bigint, "table" text, old jsonb, new jsonb);
    create function log_write() returns trigger language plpgsql as $$ begin
      insert into written values (default, txid_current(), tg_table_name, to_jsonb(old), to_jsonb(new));
      return null;
    end $$;
    ${['todos', 'lists', 'sections', 'members', 'comments', 'events']
      .map(
        (table) =>
          `create trigger log after insert or update or delete on ${table} for each row execute function log_write()`,
      )
      .join(';')}`);
}

function kindsForTodo({ old, new: now }) {
  if (!old) return ['TODO_CREATED'];
  if (old.list_id !== now.list_id) return ['TODO_MOVED', 'TODO_MOVED'];
  if (!old.deleted_at !== !now.deleted_at) return [now.deleted_at ? 'TODO_TRASHED' : 'TODO_RESTORED'];
  if (!old.completed_at !== !now.completed_at) return [now.completed_at ? 'TODO_COMPLETED' : 'TODO_REOPENED'];
  if (old.parent_id !== now.parent_id || old.section_id !== now.section_id) return ['TODO_MOVED'];
  return CONTENT.every((column) => isDeepStrictEqual(old[column], now[column])) ? [] : ['TODO_UPDATED'];
}

/** A member's own order and archive make no event. */
const isPlacing = ({ old, new: now }) => old && now && old.role === now.role;

function kindsForList({ lists = [], members = [], sections }) {
  // A handover first removes the bot, in a write of its own to the list.
  if (lists.length === 2 && lists[1].old?.owner_id !== lists[1].new?.owner_id && lists[1].old && lists[1].new)
    return ['MEMBER_LEFT', 'MEMBER_ROLE_CHANGED'];
  const [list] = lists;
  const member = members.find((row) => !isPlacing(row));
  if (!list) return [];
  if (!list.old) return [list.new.restored_at ? 'LIST_RESTORED' : 'LIST_CREATED'];
  if (!list.new) return ['LIST_DELETED'];
  if (!member) return sections || list.old.name !== list.new.name ? ['LIST_UPDATED'] : [];
  if (list.old.owner_id !== list.new.owner_id || (member.old && member.new)) return ['MEMBER_ROLE_CHANGED'];
  return [member.new ? 'MEMBER_JOINED' : 'MEMBER_LEFT'];
}

/** A change of tags with no event of the todo is a tag's renaming or deletion. It has one event in each place, with a count. */
function expectTagEvents(todos, events) {
  const retagged = todos.filter(
    ({ old, new: now, events: own }) => old && own.length === 0 && !isDeepStrictEqual(old.tags, now.tags),
  );
  const places = Map.groupBy(retagged, ({ new: now }) => now.list_id ?? now.owner_id);
  expect(events.map(({ place_id, count }) => [place_id, count]).sort()).toEqual(
    [...places].map(([placeId, { length }]) => [placeId, length]).sort(),
  );
}

const stateOf = (id, version, updatedAt) => `${id} ${version} ${Date.parse(updatedAt)}`;
const kindsOf = (events) => events.map(({ kind }) => kind);

/** Each todo that a transaction wrote and did not erase, before and after, with the replies that show it so. */
function todosOf(rows, events, replies) {
  return [...Map.groupBy(rows, (row) => (row.new ?? row.old).id)].flatMap(([id, own]) => {
    const [{ old }, { new: now }] = [own[0], own.at(-1)];
    if (!now) return [];
    const shownBy = replies.get(stateOf(id, now.version, now.updated_at)) ?? [];
    return { old, new: now, events: events.filter((event) => event.todo_id === id), shownBy };
  });
}

/** True if the todo may have changed only because the caller named another todo, or a list. */
function wentAlong(todo, todos, ofList) {
  if (ofList.length > 0) return true;
  const isLinked = [todo.old, todo.new].some((row) => row?.parent_id || row?.next_occurrence_id || row?.untouched);
  return (
    isLinked &&
    todos.some(({ events, shownBy }) => events.length > 0 && shownBy.some((call) => !todo.shownBy.includes(call)))
  );
}

/** `calls` are the acknowledged mutations, each with its `userId` and the `todos` of its reply. */
export async function expectExactEvents(database, calls) {
  const replies = new Map();
  for (const call of calls)
    for (const { id, version, updatedAt } of call.todos) {
      const state = stateOf(id, version, updatedAt);
      replies.set(state, [...(replies.get(state) ?? []), call]);
    }

  const log = await database.sql('select * from written order by n');
  const seen = new Set();
  for (const rows of Map.groupBy(log, ({ tx }) => tx).values()) {
    const of = Object.groupBy(rows, ({ table }) => table);
    const events = (of.events ?? []).flatMap((row) => row.new ?? []);
    const ofList = events.filter((event) => !event.todo_id);
    const { true: ofTags = [], false: others = [] } = Object.groupBy(ofList, ({ kind }) => kind === 'TAG_CHANGED');
    expect(kindsOf(others)).toEqual(kindsForList(of));

    const todos = todosOf(of.todos ?? [], events, replies);
    expectTagEvents(todos, ofTags);
    expect(todos.flatMap((todo) => todo.events)).toHaveLength(events.length - ofList.length);
    for (const todo of todos) {
      if (of.comments?.[0].new) {
        expect(kindsOf(todo.events)).toEqual(['COMMENT_ADDED']);
      } else if (todo.events.length > 0) {
        expect(kindsOf(todo.events)).toEqual(kindsForTodo(todo));
        // A reply shows only the todos that its call named.
        for (const { actor_id } of todo.events) expect(todo.shownBy.map(({ userId }) => userId)).toContain(actor_id);
      } else if (todo.shownBy.length > 0 && !wentAlong(todo, todos, ofList) && !isUnlinkedByErasure(todo, of.todos)) {
        expect(kindsForTodo(todo)).toEqual([]);
      }
    }
    for (const { kind } of events) seen.add(kind);
  }
  // The model can make 16 kinds. Which of the rarest a run makes is up to timing.
  expect(seen.size).toBeGreaterThanOrEqual(13);

  const made = log
    .filter(({ table }) => table === 'todos')
    .flatMap(({ new: row }) => (row ? stateOf(row.id, row.version, row.updated_at) : []));
  expect(new Set(replies.keys()).difference(new Set(made))).toEqual(new Set());
  expect(await database.sql('select kind from events where todo_id not in (select id from todos)')).toEqual([]);
}

/** Erasing a todo clears the links to it, by a foreign key. */
function isUnlinkedByErasure({ old, new: now }, rows) {
  return old?.version === now.version && rows.some((row) => !row.new);
}
