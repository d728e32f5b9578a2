import { api, codeOf, messageOf } from './api.ts';
import { type Edit, type Plan, sendEdit, withEdit } from './edits.ts';
import { ChangesDocument, WatchDocument } from './generated/graphql.ts';
import { currentLogin, onStorage } from './login.ts';
import { addToOutbox, markAnswered, readOutbox, readRefusals, setRefusals } from './outbox.ts';
import { applyPage, emptyReplica, forgetReplica, loadReplica, type Replica, saveReplica } from './replica.ts';

const RETRY_MS = 2000;
/** After one of these, or no reply, an edit stays in the outbox. After any other error it would only fail again. */
const PASSING = [undefined, 'UNAVAILABLE', 'RATE_LIMITED', 'UNAUTHENTICATED'];

export interface View extends Plan {
  unsent: number;
  connection: 'Connecting' | 'Live' | 'Offline';
  refusals: string[];
}

/** The client of docs/sync.md. What the user sees is the replica, with the outbox laid on top. */
export class Store {
  view: View = { todos: [], lists: [], unsent: 0, refusals: [], connection: 'Connecting' };
  readonly #userId: string;
  readonly #loaded: Promise<void>;
  #replica = emptyReplica();
  #onChange: (() => void) | undefined;
  #watch: { unsubscribe(): void } | undefined;
  #retry: number | undefined;

  constructor(userId: string) {
    this.#userId = userId;
    this.#loaded = loadReplica(userId).then((replica) => {
      this.#replica = replica;
      this.#show();
    });
  }

  /** Keeps in step with the server until the function that it returns is called. */
  start = (onChange: () => void): (() => void) => {
    this.#onChange = onChange;
    const stopListening = onStorage(this.sync);
    addEventListener('online', this.sync);
    addEventListener('offline', this.sync);
    this.sync();
    return () => {
      this.#onChange = undefined;
      stopListening();
      removeEventListener('online', this.sync);
      removeEventListener('offline', this.sync);
      this.#unwatch();
      if (currentLogin()?.user.id !== this.#userId) void forgetReplica(this.#userId);
    };
  };

  edit = (edit: Edit): void => {
    addToOutbox(this.#userId, edit);
    void this.sync();
  };

  dismissRefusals = (): void => {
    setRefusals(this.#userId, []);
    this.#show();
  };

  /** The lock lets one round run at a time, in all tabs together, so edits leave in order. */
  sync = async (): Promise<void> => {
    this.#show();
    await navigator.locks.request('todoql.sync', async () => {
      await this.#loaded;
      if (!this.#isActive()) return;
      try {
        await this.#push();
        await this.#catchUp(this.#replica);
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
      if (!edit.answered) await this.#send(key, edit);
      // After this the replica has the edit's version, or has lost the todo.
      await this.#catchUp(this.#replica);
      localStorage.removeItem(key);
    }
  }

  async #send(key: string, edit: Edit): Promise<void> {
    const { error } = await sendEdit(edit);
    if (error && PASSING.includes(codeOf(error))) throw error;
    markAnswered(key, edit);
    // Our own earlier attempt may have deleted it.
    if (!error || (codeOf(error) === 'NOT_FOUND' && edit.kind === 'delete')) return;
    const name = 'todo' in edit ? edit.todo.title : edit.list.name;
    setRefusals(this.#userId, [...readRefusals(this.#userId), `“${name}” was not saved. ${messageOf(error)}`]);
  }

  async #catchUp(replica: Replica): Promise<void> {
    for (let hasMore = true; hasMore; ) {
      const since = replica.cursor;
      const { data, error } = await api.query(ChangesDocument, { since });
      if (codeOf(error) === 'RESYNC_REQUIRED') return this.#resync();
      if (!data) throw error;
      // An event has overtaken this page.
      if (replica.cursor !== since) continue;
      applyPage(replica, data.changes);
      hasMore = data.changes.hasMore;
      await this.#save();
    }
  }

  /** The old replica stays on the screen until the new one is whole. */
  async #resync(): Promise<void> {
    this.#unwatch();
    const fresh = emptyReplica();
    await this.#catchUp(fresh);
    this.#replica = fresh;
    await this.#save();
  }

  #subscribe(): { unsubscribe(): void } {
    let since = this.#replica.cursor;
    return api.subscription(WatchDocument, { since }).subscribe(({ data, error, hasNext }) => {
      if (error || !data || !hasNext) return this.#retryLater();
      const page = data.todoChanges;
      // An event follows on the one before. If a catch-up has overtaken that, it may hold older news than the replica.
      if (this.#replica.cursor === since) {
        applyPage(this.#replica, page);
        void this.#save();
      } else if (this.#replica.cursor !== page.cursor) {
        void this.sync();
      }
      since = page.cursor;
    });
  }

  #unwatch(): void {
    this.#watch?.unsubscribe();
    this.#watch = undefined;
  }

  /** That round's query renews the token, or resyncs, before it subscribes with the latest cursor. */
  #retryLater(): void {
    this.#unwatch();
    clearTimeout(this.#retry);
    this.#retry = setTimeout(this.sync, RETRY_MS);
  }

  #isActive(): boolean {
    return this.#onChange !== undefined && currentLogin()?.user.id === this.#userId;
  }

  async #save(): Promise<void> {
    this.#show();
    if (this.#isActive()) await saveReplica(this.#userId, this.#replica);
  }

  #show(change: Partial<View> = {}): void {
    const edits = readOutbox(this.#userId).map(([, edit]) => edit);
    // Positions are compared as bytes, and never by locale.
    const todos = [...this.#replica.todos.values()].sort((a, b) => (a.position < b.position ? -1 : 1));
    const lists = [...this.#replica.lists.values()].sort((a, b) => a.name.localeCompare(b.name));
    this.view = {
      ...this.view,
      ...change,
      ...edits.reduce(withEdit, { todos, lists }),
      unsent: edits.length,
      refusals: readRefusals(this.#userId),
    };
    this.#onChange?.();
  }
}
