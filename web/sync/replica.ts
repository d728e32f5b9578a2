import type { PageFragment } from '../generated/graphql.ts';
import { EMPTY_PLAN, type List, type Plan } from '../plan/plan.ts';
import {
  type Database,
  EMPTY_HEAD,
  type Head,
  handled,
  type Notice,
  type OutboxEntry,
  type WriteTransaction,
} from './database.ts';

// The replica holds what the server has, as far as the change feed has told. All of a user's tabs share the stored one.

export type Page = PageFragment;

/** The replica, the outbox and the notices, as they were at one moment. */
export interface Snapshot extends Pick<Head, 'cursor' | 'revision' | 'isLoaded'> {
  readonly replica: Plan;
  readonly outbox: readonly OutboxEntry[];
  readonly notices: readonly Notice[];
}

export const EMPTY_SNAPSHOT: Snapshot = { ...EMPTY_HEAD, replica: EMPTY_PLAN, outbox: [], notices: [] };

const JOURNAL_LENGTH = 20;
const STORES = ['todos', 'lists', 'filters', 'head', 'journal', 'replies'] as const;

export const commentsKey = (todoId: string): string => `comments ${todoId}`;
export const historyKey = (todoOrListId: string): string => `history ${todoOrListId}`;

export async function storedHead(database: Database): Promise<Head> {
  return (await database.get('head', 'head')) ?? EMPTY_HEAD;
}

// A page is stored only if it follows the stored cursor. If another page got there first, it may be older than the replica.

/** Stores a subscription's event. Returns false if the replica may lack the event's changes. */
export async function storeEvent(database: Database, since: string | null, page: Page): Promise<boolean> {
  const transaction = handled(database.transaction(STORES, 'readwrite'));
  const head = (await transaction.objectStore('head').get('head')) ?? EMPTY_HEAD;
  if (head.cursor === page.cursor) return true;
  if (head.cursor !== since || head.isQueryWaiting) return false;
  await writePages(transaction, head, [page]);
  return true;
}

/**
 * Stores the pages of a query that was sent when the head was `asked`. With `replace`, the pages are the whole replica.
 * Returns true if the replica now has every change that was made before the query.
 */
export async function storePages(
  database: Database,
  asked: Head,
  pages: readonly Page[],
  { replace = false } = {},
): Promise<boolean> {
  const transaction = handled(database.transaction(STORES, 'readwrite'));
  const head = (await transaction.objectStore('head').get('head')) ?? EMPTY_HEAD;
  const last = pages.at(-1);
  const isWhole = last?.hasMore === false;
  const checked = { ...head, checkedRevision: Math.max(head.checkedRevision, asked.revision), isQueryWaiting: false };
  const writeHead = (next: Head): Promise<unknown> =>
    Promise.all([transaction.objectStore('head').put(next, 'head'), transaction.done]);

  if (isWhole && head.isLoaded && head.cursor === last.cursor && !replace) await writeHead(checked);
  else if (head.cursor === asked.cursor) await writePages(transaction, isWhole ? checked : head, pages, replace);
  else return writeHead({ ...head, isQueryWaiting: true }).then(() => false);
  return isWhole;
}

async function writePages(
  transaction: WriteTransaction<typeof STORES>,
  head: Head,
  pages: readonly Page[],
  replace = false,
): Promise<void> {
  const [todos, lists] = [transaction.objectStore('todos'), transaction.objectStore('lists')];
  const [journal, replies] = [transaction.objectStore('journal'), transaction.objectStore('replies')];
  const filters = transaction.objectStore('filters');
  const revision = head.revision + 1;
  const writes: Promise<unknown>[] = replace
    ? [todos, lists, filters, journal, replies].map((store) => store.clear())
    : [];
  for (const page of pages) {
    for (const todo of page.todos) writes.push(todos.put(todo));
    for (const id of page.deletedIds)
      writes.push(todos.delete(id), replies.delete(commentsKey(id)), replies.delete(historyKey(id)));
    for (const list of page.lists) writes.push(lists.put(list));
    for (const id of page.deletedListIds) writes.push(lists.delete(id), replies.delete(historyKey(id)));
    for (const filter of page.savedFilters) writes.push(filters.put(filter));
    for (const id of page.deletedSavedFilterIds) writes.push(filters.delete(id));
  }
  // A replacement has no journal entry, so every tab reads the whole replica again.
  if (!replace) {
    const todoIds = pages.flatMap((page) => [...page.todos.map(({ id }) => id), ...page.deletedIds]);
    const listIds = pages.flatMap((page) => [...page.lists.map(({ id }) => id), ...page.deletedListIds]);
    const filterIds = pages.flatMap((page) => [
      ...page.savedFilters.map(({ id }) => id),
      ...page.deletedSavedFilterIds,
    ]);
    writes.push(journal.put({ revision, todoIds, listIds, filterIds }));
    writes.push(journal.delete(IDBKeyRange.upperBound(revision - JOURNAL_LENGTH)));
  }
  const isLoaded = head.isLoaded || pages.some(({ hasMore }) => !hasMore);
  const cursor = pages.at(-1)?.cursor ?? head.cursor;
  writes.push(transaction.objectStore('head').put({ ...head, cursor, revision, isLoaded }, 'head'));
  await Promise.all([...writes, transaction.done]);
}

/** Stores members' present names and addresses, which the feed does not carry. Nothing else of a list changes. */
export async function storeMemberNames(database: Database, current: readonly List[]): Promise<void> {
  const people = new Map(
    current.flatMap(({ members }) => members).map(({ userId, name, email }) => [userId, { name, email }]),
  );
  const transaction = handled(database.transaction(STORES, 'readwrite'));
  const head = await transaction.objectStore('head').get('head');
  const renamed = (await transaction.objectStore('lists').getAll()).flatMap((list) => {
    const members = list.members.map((member) => ({ ...member, ...people.get(member.userId) }));
    return JSON.stringify(members) === JSON.stringify(list.members) ? [] : { ...list, members };
  });
  if (!head || renamed.length === 0) return;
  const revision = head.revision + 1;
  await Promise.all([
    ...renamed.map((list) => transaction.objectStore('lists').put(list)),
    transaction.objectStore('journal').put({ revision, todoIds: [], listIds: renamed.map(({ id }) => id) }),
    transaction.objectStore('head').put({ ...head, revision }, 'head'),
    transaction.done,
  ]);
}

/** Reads the present snapshot. Where the journal reaches back to `known`, only the changed rows are read. */
export async function readSnapshot(database: Database, known: Snapshot): Promise<Snapshot> {
  const transaction = handled(database.transaction([...STORES, 'outbox', 'notices'] as const));
  const [head = EMPTY_HEAD, journal, outbox, notices] = await Promise.all([
    transaction.objectStore('head').get('head'),
    transaction.objectStore('journal').getAll(IDBKeyRange.lowerBound(known.revision, true)),
    transaction.objectStore('outbox').getAll(),
    transaction.objectStore('notices').getAll(),
  ]);
  if (head.revision === known.revision) return { ...known, outbox, notices };

  const isPartial = known.revision > 0 && journal.length === head.revision - known.revision;
  const [todoIds, listIds] = [journal.flatMap((entry) => entry.todoIds), journal.flatMap((entry) => entry.listIds)];
  const filterIds = journal.flatMap((entry) => entry.filterIds ?? []);
  const [todos, lists, filters] = await Promise.all([
    readRows(transaction.objectStore('todos'), known.replica.todos, isPartial ? todoIds : null),
    readRows(transaction.objectStore('lists'), known.replica.lists, isPartial ? listIds : null),
    readRows(transaction.objectStore('filters'), known.replica.filters, isPartial ? filterIds : null),
  ]);
  return { ...head, replica: { todos, lists, filters }, outbox, notices };
}

/** Returns `known` with the rows of `changedIds` read again, or every stored row if `changedIds` is null. */
async function readRows<Row extends { readonly id: string }>(
  store: { get(id: string): Promise<Row | undefined>; getAll(): Promise<Row[]> },
  known: ReadonlyMap<string, Row>,
  changedIds: readonly string[] | null,
): Promise<ReadonlyMap<string, Row>> {
  if (!changedIds) return new Map((await store.getAll()).map((row) => [row.id, row]));
  if (changedIds.length === 0) return known;
  const rows = new Map(known);
  for (const [id, row] of await Promise.all(changedIds.map(async (id) => [id, await store.get(id)] as const))) {
    if (row) rows.set(id, row);
    else rows.delete(id);
  }
  return rows;
}
