import { useMemo, useSyncExternalStore } from 'react';
import { type Clock, clockAt } from '../dates/calendar.ts';
import { useMe } from './use-session.ts';

const MINUTE_MS = 60_000;

/** Calls the listener as each minute begins, and when the tab is shown again, since timers stop while a phone sleeps. */
function onEachMinute(listener: () => void): () => void {
  let timer: ReturnType<typeof setTimeout>;
  const wait = (): void => {
    timer = setTimeout(
      () => {
        listener();
        wait();
      },
      MINUTE_MS - (Date.now() % MINUTE_MS),
    );
  };
  wait();
  document.addEventListener('visibilitychange', listener);
  return () => {
    clearTimeout(timer);
    document.removeEventListener('visibilitychange', listener);
  };
}

/** The present minute in the account's zone. The server counts repeats in that zone, so the app's today agrees with it. */
export function useNow(): Clock {
  const minute = useSyncExternalStore(onEachMinute, () => Math.floor(Date.now() / MINUTE_MS));
  const { timeZone } = useMe();
  return useMemo(() => clockAt(minute * MINUTE_MS, timeZone), [minute, timeZone]);
}
