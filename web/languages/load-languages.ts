import { useEffect } from 'react';
import { Observable } from '../state/observable.ts';
import { useObserved } from '../state/use-observed.ts';

export type Languages = typeof import('./languages.ts');

const MAX_WAIT_MS = 3000;

const loaded = new Observable<Languages | null>(null);
let loading: Promise<Languages | null> | undefined;

/** Resolves with null if the code cannot be fetched, as when a page on plain HTTP has just lost its connection. */
export function loadLanguages(): Promise<Languages | null> {
  // All callers share one promise, so that they go on in the order of their calls.
  loading ??= import('./languages.ts').then(
    (languages) => {
      loaded.set(languages);
      return languages;
    },
    () => {
      loading = undefined;
      return null;
    },
  );
  return loading;
}

/** Calls `use` at once if the parsers are loaded. A slow connection holds it up for a moment, and then it gets null. */
export function withLanguages(use: (languages: Languages | null) => void): void {
  const giveUp = (): Promise<null> => new Promise((resolve) => setTimeout(resolve, MAX_WAIT_MS, null));
  if (loaded.get()) use(loaded.get());
  else void Promise.race([loadLanguages(), giveUp()]).then(use);
}

/** Returns the parsers once they are loaded. Their download begins when `isNeeded` is first true. */
export function useLanguages(isNeeded: boolean): Languages | null {
  useEffect(() => {
    if (isNeeded && !loaded.get()) void loadLanguages();
  }, [isNeeded]);
  return useObserved(loaded);
}
