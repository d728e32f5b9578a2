import { useEffect, useState } from 'react';

const PAUSE_MS = 250;

/** Follows a value once it has stopped changing, so that typing does not send a request for each key. */
export function useDebounced<Value>(value: Value): Value {
  const [debounced, setDebounced] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setDebounced(value), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [value]);
  return debounced;
}
