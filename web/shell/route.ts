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

/** Safari refuses more than 100 changes to the history in a few seconds, which a held key can cause. */
let refusedHref: string | null = null;

const currentHash = (): string => refusedHref ?? location.hash;

export function currentRoute(): Route {
  return parseRoute(currentHash());
}

export function navigate(href: string, { replace = false, state = null as unknown } = {}): void {
  try {
    history[replace ? 'replaceState' : 'pushState'](state, '', href);
    refusedHref = null;
  } catch {
    refusedHref = href;
  }
  // The history's methods fire no event by themselves.
  dispatchEvent(new HashChangeEvent('hashchange'));
}

/** Marks the entry of the history that opening the panel added. */
const PANEL_ENTRY = 'panel';

/** Opens a todo beside the present page, or closes it if `todoId` is null. Back closes it too. */
export function openTodo(todoId: string | null): void {
  const route = currentRoute();
  if (route.todoId === todoId) return;
  const hasEntry = history.state === PANEL_ENTRY;
  const state = todoId && (hasEntry || !route.todoId) ? PANEL_ENTRY : null;
  navigate(hrefOf({ ...route, todoId }), { replace: route.todoId !== null, state });
  // If the panel's entry stayed, the next Back would seem to do nothing.
  if (!todoId && hasEntry) history.back();
}

function onHashChange(listener: () => void): () => void {
  const onChange = ({ isTrusted }: Event): void => {
    if (isTrusted) refusedHref = null;
    listener();
  };
  addEventListener('hashchange', onChange);
  return () => removeEventListener('hashchange', onChange);
}

export function useRoute(): Route {
  const hash = useSyncExternalStore(onHashChange, currentHash);
  return useMemo(() => parseRoute(hash), [hash]);
}
