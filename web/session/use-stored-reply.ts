import { useEffect, useEffectEvent, useState } from 'react';
import type { Edit } from '../plan/edit.ts';
import { useObserved } from '../state/use-observed.ts';
import type { OutboxEntry } from '../sync/database.ts';
import { useIsOffline, useSession } from './use-session.ts';

export interface StoredReply<Reply> {
  /** Undefined until the server or the database has given one. */
  readonly reply: Reply | undefined;
  /** The user's edits that the reply may not include yet, oldest first. */
  readonly edits: readonly Edit[];
  /** True if the latest attempt to load failed, so that the reply may be old. */
  readonly isStale: boolean;
}

interface Loaded<Reply> {
  readonly reply?: Reply;
  readonly isStale: boolean;
}

/**
 * Loads what the change feed does not carry, and keeps the latest reply for use offline. It loads again when `trigger`
 * changes, and when an edit for which `concerns` is true has been sent. Give the component a React `key` if `key` can change.
 */
export function useStoredReply<Reply>(
  key: string,
  load: () => Promise<Reply>,
  trigger: unknown,
  concerns: (edit: Edit) => boolean = () => false,
): StoredReply<Reply> {
  const { store } = useSession();
  const isOffline = useIsOffline();
  const waiting = useObserved(store.waiting).filter(({ edit }) => concerns(edit));
  const [loaded, setLoaded] = useState<Loaded<Reply>>({ isStale: false });
  // An entry that leaves the outbox stays here until a later reply includes its result.
  const [seen, setSeen] = useState(waiting);
  const unseen = without(waiting, seen);
  if (unseen.length > 0) setSeen([...seen, ...unseen]);
  const latestSent = without(seen, waiting).at(-1)?.id;
  const [loadedAfter, setLoadedAfter] = useState(latestSent);
  if (latestSent && latestSent !== loadedAfter) setLoadedAfter(latestSent);

  useEffect(() => {
    const show = (reply: unknown): void => setLoaded((now) => ({ ...now, reply: now.reply ?? (reply as Reply) }));
    store.database.get('replies', key).then(show, () => {});
  }, [store, key]);

  const refresh = useEffectEvent(async (signal: AbortSignal) => {
    const sent = without(seen, waiting);
    try {
      const reply = await load();
      if (signal.aborted) return;
      setLoaded({ reply, isStale: false });
      setSeen((entries) => without(entries, sent));
      await store.database.put('replies', reply, key);
    } catch {
      if (!signal.aborted) setLoaded((now) => ({ ...now, isStale: true }));
    }
  });
  // biome-ignore lint/correctness/useExhaustiveDependencies: each dependency is a reason to load again.
  useEffect(() => {
    const replaced = new AbortController();
    void refresh(replaced.signal);
    return () => replaced.abort();
  }, [key, trigger, loadedAfter, isOffline]);

  return { reply: loaded.reply, isStale: loaded.isStale, edits: seen.map(({ edit }) => edit) };
}

function without(entries: readonly OutboxEntry[], others: readonly OutboxEntry[]): OutboxEntry[] {
  const ids = new Set(others.map(({ id }) => id));
  return entries.filter(({ id }) => !ids.has(id));
}
