import { api, codeOf } from './api.ts';
import { ChangesDocument, type TodoFragment as Todo, WatchDocument } from './generated/graphql.ts';
import { currentLogin, onStorage } from './login.ts';
import { addToOutbox, applyEdit, type Edit, readOutbox, sendEdit } from './outbox.ts';

const RETRY_MS = 2000;
/** An edit that fails with one of these would fail again. After any other error it stays in the outbox. */
const REFUSALS = ['VALIDATION_ERROR', 'NOT_FOUND', 'CONFLICT', 'FORBIDDEN', 'LIMIT_EXCEEDED'];

export interface View {
  todos: Todo[];
  unsent: number;
  connection: 'Connecting' | 'Live' | 'Offline';
  refusal?: string;
}

/** What the user sees is the server's todos, as the change feed gave them, with the outbox laid on top. */
export class Store {
  view: View = { todos: [], unsent: 0, connection: 'Connecting' };
  readonly #userId: string;
  readonly #confirmed = new Map<string, Todo>();
  #cursor: string | null = null;
  #onChange: (() => void) | undefined;
  #watch: { unsubscribe(): void } | undefined;
  #retry: number | undefined;

  constructor(userId: string) {
    this.#userId = userId;
  }

  /** Keeps in step with the server until the function that it returns is called. */
  start = (onChange: () => void): (() => void) => {
    this.#onChange = onChange;
    const stopListening = onStorage(this.#sync);
    addEventListener('online', this.#sync);
    addEventListener('offline', this.#sync);
    this.#sync();
    return () => {
      this.#onChange = undefined;
      stopListening();
      removeEventListener('online', this.#sync);
      removeEventListener('offline', this.#sync);
      this.#unwatch();
    };
  };

  edit(edit: Edit): void {
    addToOutbox(this.#userId, edit);
    this.#show({ refusal: undefined });
    this.#sync();
  }

  // The lock lets one round run at a time, in all tabs together: edits leave in order, and pages arrive in order.
  #sync = (): void => {
    this.#show();
    navigator.locks.request('todoql.sync', async () => {
      if (!this.#isActive()) return;
      try {
        await this.#push();
        await this.#pull();
        if (this.#isActive()) this.#watch ??= this.#subscribe();
        this.#show({ connection: 'Live' });
      } catch {
        this.#show({ connection: 'Offline' });
        this.#retryLater();
      }
    });
  };

  async #push(): Promise<void> {
    for (const [key, edit] of readOutbox(this.#userId)) {
      if (!this.#isActive()) return;
      const { error } = await sendEdit(edit);
      if (error && !REFUSALS.includes(codeOf(error) ?? '')) throw error;
      // A todo that is gone already needs no deleting.
      if (error && edit.kind !== 'delete') {
        this.#show({ refusal: `“${edit.todo.title}” was not saved. ${error.graphQLErrors[0]?.message}` });
      }
      // Pull first, or the edit would vanish from the screen for a moment.
      await this.#pull().finally(() => localStorage.removeItem(key));
    }
  }

  async #pull(): Promise<void> {
    const { data, error } = await api.query(ChangesDocument, { since: this.#cursor });
    if (codeOf(error) === 'RESYNC_REQUIRED') {
      this.#confirmed.clear();
      this.#cursor = null;
      return this.#pull();
    }
    if (!data) throw error;
    for (const todo of data.changes.todos) this.#confirmed.set(todo.id, todo);
    for (const id of data.changes.deletedIds) this.#confirmed.delete(id);
    this.#cursor = data.changes.cursor;
    if (data.changes.hasMore) await this.#pull();
  }

  // Events only prompt a pull, so that the todos have one source.
  #subscribe(): { unsubscribe(): void } {
    return api.subscription(WatchDocument, {}).subscribe(({ data, error }) => {
      if (error) this.#retryLater();
      else if (data?.todoChanges.cursor !== this.#cursor) this.#sync();
    });
  }

  #unwatch(): void {
    this.#watch?.unsubscribe();
    this.#watch = undefined;
  }

  #retryLater(): void {
    this.#unwatch();
    clearTimeout(this.#retry);
    this.#retry = setTimeout(this.#sync, RETRY_MS);
  }

  #isActive(): boolean {
    return this.#onChange !== undefined && currentLogin()?.user.id === this.#userId;
  }

  #show(change: Partial<View> = {}): void {
    const outbox = readOutbox(this.#userId);
    const todos = new Map(this.#confirmed);
    for (const [, edit] of outbox) applyEdit(todos, edit);
    const newestFirst = [...todos.values()].reverse().sort((a, b) => b.createdAt.localeCompare(a.createdAt));
    this.view = { ...this.view, ...change, todos: newestFirst, unsent: outbox.length };
    this.#onChange?.();
  }
}
