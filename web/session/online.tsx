import type { ReactNode } from 'react';
import { explain } from '../api/explain.ts';
import { Button } from '../ui/button.tsx';
import { type Query, useQuery } from '../ui/forms/use-query.ts';
import { Callout } from '../ui/page.tsx';
import { useIsOffline } from './use-session.ts';

/** Like `useQuery`, and it also loads again when the connection returns. */
export function useOnlineQuery<Data>(load: (signal: AbortSignal) => Promise<Data>, key = ''): Query<Data> {
  return useQuery(load, `${useIsOffline()}:${key}`);
}

export function OfflineNote(): ReactNode {
  return useIsOffline() && <Callout tone="warning">You are offline. This needs a connection to the server.</Callout>;
}

/** Says that a query has no reply yet, or why it failed. Offline it is silent, because `OfflineNote` says why. */
export function QueryStatus({ query }: { query: Query<unknown> }): ReactNode {
  if (useIsOffline()) return null;
  if (query.error) return <LoadFault query={query} />;
  return query.data === undefined && <p className="muted">Loading…</p>;
}

export function LoadFault({ query }: { query: Query<unknown> }): ReactNode {
  return (
    <Callout tone="danger">
      <div className="cluster">
        {explain(query.error)}
        <Button variant="chip" onPress={query.reload}>
          Try again
        </Button>
      </div>
    </Callout>
  );
}
