import { setImmediate } from 'node:timers/promises';
import type { Database } from './database.ts';

/**
 * For a read that may scan all of a user's todos, and so must not go on a lane. One user's concurrent calls share one run
 * of `read`, which gets all their keys and takes its turn in `FairUse`. A call joins only a run that has not begun, so it
 * sees every write that was committed before the call.
 */
export function gatheredRead<Result, Key = void>(
  { fairUse }: Database,
  read: (userId: string, keys: Key[]) => Promise<Result>,
): (userId: string, key: Key) => Promise<Result> {
  const waiting = new Map<string, { readonly keys: Set<Key>; readonly result: Promise<Result> }>();

  async function run(userId: string, keys: Set<Key>): Promise<Result> {
    await setImmediate();
    return fairUse.inTurn(userId, () => {
      waiting.delete(userId);
      return read(userId, [...keys]);
    });
  }

  return (userId, key) => {
    let gathered = waiting.get(userId);
    if (!gathered) {
      const keys = new Set<Key>();
      gathered = { keys, result: run(userId, keys) };
      waiting.set(userId, gathered);
    }
    gathered.keys.add(key);
    return gathered.result;
  };
}
