import type { LoginFragment } from './generated/graphql.ts';

const KEY = 'todoql.login';

/** Read afresh each time, since another tab may have refreshed the tokens. */
export function currentLogin(): LoginFragment | null {
  return JSON.parse(localStorage.getItem(KEY) ?? 'null');
}

export function setLogin(login: LoginFragment | null): void {
  localStorage.setItem(KEY, JSON.stringify(login));
  // The browser tells only the other tabs.
  dispatchEvent(new Event('storage'));
}

export function onStorage(listener: () => void): () => void {
  addEventListener('storage', listener);
  return () => removeEventListener('storage', listener);
}
