import { useEffect, useEffectEvent, useState } from 'react';

export interface Query<Data> {
  /** The latest reply. It stays while a newer one is loading. */
  readonly data: Data | undefined;
  readonly error: unknown;
  readonly isLoading: boolean;
  reload(): void;
}

interface Settled<Data> {
  readonly request?: string;
  readonly data?: Data;
  readonly error?: unknown;
}

/** Loads something that is not kept for use offline. It loads again when `key` changes, and drops an overtaken reply. */
export function useQuery<Data>(load: (signal: AbortSignal) => Promise<Data>, key = ''): Query<Data> {
  const [reloads, setReloads] = useState(0);
  const [settled, setSettled] = useState<Settled<Data>>({});
  const request = `${reloads}:${key}`;
  const start = useEffectEvent(load);
  useEffect(() => {
    const overtaken = new AbortController();
    const { signal } = overtaken;
    start(signal).then(
      (data) => signal.aborted || setSettled({ request, data }),
      (error: unknown) => signal.aborted || setSettled(({ data }) => ({ request, data, error })),
    );
    return () => overtaken.abort();
  }, [request]);

  const isLoading = settled.request !== request;
  return {
    data: settled.data,
    error: isLoading ? undefined : settled.error,
    isLoading,
    reload: () => setReloads((count) => count + 1),
  };
}
