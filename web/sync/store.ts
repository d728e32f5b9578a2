import type { Edit } from '../plan/edit.ts';
import { withEdits } from '../plan/overlay.ts';
import { EMPTY_PLAN, type Plan } from '../plan/plan.ts';
import { newId } from '../state/ids.ts';
import { Observable } from '../state/observable.ts';
import type { Database, Notice, OutboxEntry } from './database.ts';
import { refusalOf, subjectOf } from './delivery.ts';
import { appendToOutbox, removeFromOutbox } from './outbox.ts';
import { EMPTY_SNAPSHOT, readSnapshot, type Snapshot } from './replica.ts';

/** What one tab shows: the stored replica, with the outbox laid over it. It never uses the network. */
export class Store {
  readonly database: Database;
  readonly plan = new Observable<Plan>(EMPTY_PLAN);
  /** The edits that the replica may not include yet, oldest first. */
  readonly waiting = new Observable<readonly OutboxEntry[]>([]);
  readonly notices = new Observable<readonly Notice[]>([]);
  readonly isLoaded = new Observable(false);
  /** Called when the stored outbox has a new entry. It may be another tab's, which could close before sending it. */
  onEntries: () => void = () => {};

  readonly #otherTabs: BroadcastChannel;
  #snapshot = EMPTY_SNAPSHOT;
  /** Entries that are shown already, while their write to the database is under way. */
  #unsaved: readonly OutboxEntry[] = [];
  /** Notices of edits that the database could not store. */
  #failures: readonly Notice[] = [];
  #reading: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  constructor(database: Database) {
    this.database = database;
    this.#otherTabs = new BroadcastChannel(database.name);
    this.#otherTabs.onmessage = () => this.read().catch(() => {});
  }

  get snapshot(): Snapshot {
    return this.#snapshot;
  }

  /** Shows the edits at once. The promise resolves when they are stored, or their failure has become a notice. */
  async add(edits: readonly Edit[]): Promise<void> {
    const plan = this.plan.get();
    const entries = edits.map((edit) => ({
      id: newId(),
      edit,
      subject: subjectOf(edit, plan),
      stage: 'waiting' as const,
    }));
    this.#unsaved = [...this.#unsaved, ...entries];
    this.waiting.set([...this.waiting.get(), ...entries]);
    this.plan.set(withEdits(plan, edits));
    try {
      await appendToOutbox(this.database, entries);
    } catch {
      const reason = 'This browser could not store it. The device may be out of space.';
      this.#failures = [...this.#failures, ...entries.map((entry) => refusalOf(entry, reason))];
    }
    await this.changed().catch(() => {});
    this.#unsaved = this.#unsaved.filter((entry) => !entries.some(({ id }) => id === entry.id));
    this.#show(this.#snapshot);
  }

  /** Takes an entry out of the outbox. On a slow connection an upload may never end, and it holds up all later edits. */
  async discard(id: string): Promise<void> {
    await removeFromOutbox(this.database, id);
    await this.changed();
  }

  /** Stores a notice. Giving the same id again makes no second one. */
  async notify(notice: Notice): Promise<void> {
    await this.database.put('notices', { ...notice, madeAt: Date.now() });
    await this.changed();
  }

  /** If the database cannot be written, a stored notice stays on the screen. */
  async dismiss({ id }: Notice): Promise<void> {
    this.#failures = this.#failures.filter((notice) => notice.id !== id);
    this.#show(this.#snapshot);
    await this.database
      .delete('notices', id)
      .then(() => this.changed())
      .catch(() => {});
  }

  /** Call this after each write to the database, so that every tab shows it. */
  changed(): Promise<void> {
    if (!this.#isClosed) this.#otherTabs.postMessage(null);
    return this.read();
  }

  /** Reads run one after another, so an older snapshot never replaces a newer one. */
  read(): Promise<void> {
    const reading = this.#reading.then(async () => this.#show(await readSnapshot(this.database, this.#snapshot)));
    this.#reading = reading.catch(() => {});
    return reading;
  }

  close(): void {
    this.#isClosed = true;
    this.#otherTabs.close();
    this.database.close();
  }

  #show(snapshot: Snapshot): void {
    const stored = new Set(snapshot.outbox.map(({ id }) => id));
    const waiting = [...snapshot.outbox, ...this.#unsaved.filter(({ id }) => !stored.has(id))];
    const notices = [
      ...snapshot.notices.toSorted((one, other) => (one.madeAt ?? 0) - (other.madeAt ?? 0)),
      ...this.#failures,
    ];
    const isSameOutbox = haveSameIds(waiting, this.waiting.get());
    const isSameReplica = snapshot.replica === this.#snapshot.replica;
    const newest = snapshot.outbox.at(-1);
    const hasNewEntry = newest && newest.id !== this.#snapshot.outbox.at(-1)?.id;
    this.#snapshot = snapshot;
    if (!isSameOutbox) this.waiting.set(waiting);
    if (!isSameOutbox || !isSameReplica)
      this.plan.set(
        withEdits(
          snapshot.replica,
          waiting.map(({ edit }) => edit),
        ),
      );
    if (!haveSameIds(notices, this.notices.get())) this.notices.set(notices);
    this.isLoaded.set(snapshot.isLoaded);
    if (hasNewEntry) this.onEntries();
  }
}

function haveSameIds(some: readonly { id: string }[], others: readonly { id: string }[]): boolean {
  return some.length === others.length && some.every(({ id }, index) => id === others[index]?.id);
}
