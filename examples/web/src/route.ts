import { useSyncExternalStore } from 'react';

function onRoute(listener: () => void): () => void {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

/** `#today`, `#inbox`, `#import`, `#list/ID` or `#join/CODE`. A fragment reaches no server, and so no log. */
export function useRoute(): [page: string, id?: string] {
  const [page, id] = useSyncExternalStore(onRoute, () => location.hash)
    .slice(1)
    .split('/');
  return [page || 'inbox', id];
}
