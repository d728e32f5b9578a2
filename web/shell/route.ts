import { useMemo, useSyncExternalStore } from 'react';

// Routes are in the address's fragment, which the browser never sends. So no log has a code, a tag or a search.

/** `#/list/ID?todo=ID` has the page `list`, an argument, and the todo that is open beside the page. */
export interface Route {
  readonly page: string;
  readonly argument: string;
  readonly todoId: string | null;
}

export function parseRoute(hash: string): Route {
  const [path = '', query] = hash.replace(/^#\/?/, '').split('?');
  const [page = '', argument = ''] = path.split('/');
  // URLSearchParams decodes a damaged escape as text, where decodeURIComponent would throw.
  const decoded = new URLSearchParams(`a=${argument.replaceAll('+', '%2B')}`).get('a') ?? '';
  return { page: page || 'today', argument: decoded, todoId: new URLSearchParams(query).get('todo') };
}

export function hrefOf({ page, argument, todoId }: Pick<Route, 'page'> & Partial<Route>): string {
  return `#/${page}${argument ? `/${encodeURIComponent(argument.toWellFormed())}` : ''}${todoId ? `?todo=${todoId}` : ''}`;
}

export function hrefOfList(listId: string | null): string {
  return hrefOf(listId ? { page: 'list', argument: listId } : { page: 'inbox' });
}

export function currentRoute(): Route {
  return parseRoute(location.hash);
}

export function navigate(href: string, { replace = false } = {}): void {
  history[replace ? 'replaceState' : 'pushState'](null, '', href);
  // The history's methods fire no event by themselves.
  dispatchEvent(new HashChangeEvent('hashchange'));
}

/** Opens a todo beside the present page, or closes it if `todoId` is null. */
export function openTodo(todoId: string | null): void {
  const route = currentRoute();
  // Only the first todo adds to the history, so that Back closes the panel.
  navigate(hrefOf({ ...route, todoId }), { replace: route.todoId !== null });
}

function onHashChange(listener: () => void): () => void {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

export function useRoute(): Route {
  const hash = useSyncExternalStore(onHashChange, () => location.hash);
  return useMemo(() => parseRoute(hash), [hash]);
}
