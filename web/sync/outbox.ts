import { type Database, handled, type Notice, type OutboxEntry } from './database.ts';

// One tab at a time sends the outbox, so that edits arrive in order. Web Locks would ensure that, but they need HTTPS.
// So the sending tab holds a lease in the database, which lapses if the tab closes.

export const LEASE_MS = 4000;

export interface Claim {
  readonly key: number;
  readonly entry: OutboxEntry;
}

export async function appendToOutbox(database: Database, entries: readonly OutboxEntry[]): Promise<void> {
  const transaction = database.transaction('outbox', 'readwrite', { durability: 'strict' });
  const writes = entries.map((entry) => transaction.store.add(entry));
  // Without this call the commit waits for the page, and a tab that is closing would lose the edit.
  transaction.commit();
  await Promise.all([...writes, transaction.done]);
}

export async function removeFromOutbox(database: Database, id: string): Promise<void> {
  const { store, done } = handled(database.transaction('outbox', 'readwrite'));
  let cursor = await store.openCursor();
  while (cursor && cursor.value.id !== id) cursor = await cursor.continue();
  await Promise.all([cursor?.delete(), done]);
}

/** Takes the lease and returns the oldest entry as it was, having marked the stored one as sent. */
export async function claimOldest(database: Database, tabId: string): Promise<Claim | 'empty' | 'leased'> {
  const transaction = handled(database.transaction(['outbox', 'lease'], 'readwrite'));
  const oldest = await transaction.objectStore('outbox').openCursor();
  if (!oldest) return 'empty';
  const lease = await transaction.objectStore('lease').get('lease');
  // The difference is taken without its sign, so that a clock that was turned back cannot prolong a lease.
  if (lease && lease.tabId !== tabId && Math.abs(Date.now() - lease.renewedAt) < LEASE_MS) return 'leased';
  const { key, value: entry } = oldest;
  await Promise.all([
    transaction.objectStore('lease').put({ tabId, renewedAt: Date.now() }, 'lease'),
    entry.stage === 'waiting' && oldest.update({ ...entry, stage: 'sent' }),
    transaction.done,
  ]);
  return { key, entry };
}

/** Renews or releases this tab's lease. Returns false if another tab has taken it. */
export async function updateLease(database: Database, tabId: string, change: 'renew' | 'release'): Promise<boolean> {
  const { store, done } = handled(database.transaction('lease', 'readwrite'));
  if ((await store.get('lease'))?.tabId !== tabId) return false;
  const write = change === 'renew' ? store.put({ tabId, renewedAt: Date.now() }, 'lease') : store.delete('lease');
  await Promise.all([write, done]);
  return true;
}

/** Records the answer and its notice together, so that a refused text is never in neither place. */
export async function markAnswered(database: Database, { key, entry }: Claim, notice: Notice | null): Promise<void> {
  const transaction = handled(database.transaction(['outbox', 'notices'], 'readwrite'));
  // A tab that took over the lease may have dealt with the entry already.
  if ((await transaction.objectStore('outbox').get(key))?.stage !== 'sent') return;
  await Promise.all([
    transaction.objectStore('outbox').put({ ...entry, stage: 'answered' }, key),
    notice && transaction.objectStore('notices').put({ ...notice, madeAt: Date.now() }),
    transaction.done,
  ]);
}
