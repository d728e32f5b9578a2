import { type DBSchema, type IDBPDatabase, type IDBPTransaction, openDB, type StoreNames } from 'idb';
import type { Edit } from '../plan/edit.ts';
import type { List, SavedFilter, Todo } from '../plan/plan.ts';
import { upgradedEdit, upgradedLists, upgradedTodo } from './upgrade.ts';

/** Raising this makes every replica download again. Until then the old one is shown, with the defaults of upgrade.ts. */
const VERSION = 4;

/** The key of the trash among the stored replies. */
export const TRASH_KEY = 'trash';

/** How far the stored replica has got. */
export interface Head {
  /** Null before the first download, and after an upgrade of the database. */
  readonly cursor: string | null;
  /** Rises with each write to the replica. */
  readonly revision: number;
  /** False until the first download has ended. */
  readonly isLoaded: boolean;
  /** The replica has every change that was made before this revision was stored. */
  readonly checkedRevision: number;
  /** Set when a query's page was overtaken. Events are then not stored until some query has caught up. */
  readonly isQueryWaiting: boolean;
}

export const EMPTY_HEAD: Head = {
  cursor: null,
  revision: 0,
  isLoaded: false,
  checkedRevision: 0,
  isQueryWaiting: false,
};

/** The rows that one write changed, so that a tab can catch up without reading every row. */
export interface JournalEntry {
  readonly revision: number;
  readonly todoIds: readonly string[];
  readonly listIds: readonly string[];
  /** Absent if an earlier build wrote the entry. */
  readonly filterIds?: readonly string[];
}

export interface OutboxEntry {
  readonly id: string;
  readonly edit: Edit;
  /** What the edit is about, in words, such as a todo's title in quotes. The todo may be gone when this is needed. */
  readonly subject: string;
  /** `sent`: the server may have the edit. `answered`: it is never sent again, and is shown until the feed catches up. */
  readonly stage: 'waiting' | 'sent' | 'answered';
}

/** Tells the user that an edit was refused or changed. It stays until it is dismissed. */
export interface Notice {
  readonly id: string;
  readonly message: string;
  /** What the user had typed, if it was not saved. */
  readonly text?: string;
  /** Set when it is stored, in milliseconds, to keep notices in order. */
  readonly madeAt?: number;
}

/** Names the tab that is sending the outbox. */
export interface Lease {
  readonly tabId: string;
  readonly renewedAt: number;
}

interface Schema extends DBSchema {
  todos: { key: string; value: Todo };
  lists: { key: string; value: List };
  filters: { key: string; value: SavedFilter };
  head: { key: 'head'; value: Head };
  journal: { key: number; value: JournalEntry };
  /** The latest replies to queries for what the feed does not carry, such as comments and the trash. */
  replies: { key: string; value: unknown };
  outbox: { key: number; value: OutboxEntry };
  lease: { key: 'lease'; value: Lease };
  notices: { key: string; value: Notice };
}

export type Database = IDBPDatabase<Schema>;
export type WriteTransaction<Stores extends readonly StoreNames<Schema>[]> = IDBPTransaction<
  Schema,
  Stores,
  'readwrite'
>;

/**
 * If a transaction is aborted during a read, the read rejects and so does `done`, which nothing awaits yet. This keeps
 * that second rejection from being reported as unhandled.
 */
export function handled<Transaction extends { readonly done: Promise<void> }>(transaction: Transaction): Transaction {
  transaction.done.catch(() => {});
  return transaction;
}

/** Opens one user's database. `onClosed` is called if another tab erases or upgrades it, or the browser closes it. */
export async function openDatabase(name: string, onClosed: () => void): Promise<Database> {
  const database = await openDB<Schema>(name, VERSION, {
    upgrade(created, oldVersion, _newVersion, transaction) {
      if (!created.objectStoreNames.contains('filters')) created.createObjectStore('filters', { keyPath: 'id' });
      if (oldVersion > 0) {
        // A failed request aborts the upgrade, and `openDB` reports that.
        upgradeRows(handled(transaction)).catch(() => {});
        return;
      }
      for (const store of ['todos', 'lists', 'notices'] as const) created.createObjectStore(store, { keyPath: 'id' });
      for (const store of ['head', 'lease', 'replies'] as const) created.createObjectStore(store);
      created.createObjectStore('journal', { keyPath: 'revision' });
      created.createObjectStore('outbox', { autoIncrement: true });
    },
    blocking() {
      database.close();
      onClosed();
    },
    terminated: onClosed,
  });
  return database;
}

/** Keeps all that is stored, so that the upgraded app works even if it first opens offline. */
async function upgradeRows(transaction: IDBPTransaction<Schema, StoreNames<Schema>[], 'versionchange'>): Promise<void> {
  const [todos, lists] = [transaction.objectStore('todos'), transaction.objectStore('lists')];
  const [heads, replies] = [transaction.objectStore('head'), transaction.objectStore('replies')];
  await Promise.all((await todos.getAll()).map((todo) => todos.put(upgradedTodo(todo))));
  await Promise.all(upgradedLists(await lists.getAll()).map((list) => lists.put(list)));
  for (let entry = await transaction.objectStore('outbox').openCursor(); entry; entry = await entry.continue()) {
    const edit = upgradedEdit(entry.value.edit);
    if (edit) await entry.update({ ...entry.value, edit });
  }
  const trash = (await replies.get(TRASH_KEY)) as { todos: readonly Todo[] } | undefined;
  if (trash) await replies.put({ ...trash, todos: trash.todos.map(upgradedTodo) }, TRASH_KEY);
  const head = await heads.get('head');
  if (head) await heads.put({ ...head, cursor: null }, 'head');
}
