import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/**
 * Hands back the 50 MB or so that loading the modules has left as garbage, in a pause of about 0.1 s.
 * V8 would keep them, as a quiet server gives it no reason to shrink its heap.
 */
export function releaseMemory(): void {
  // The flag gives `gc` only to contexts that are made after it.
  setFlagsFromString('--expose-gc');
  const collect: NodeJS.GCFunction = runInNewContext('gc');
  collect({ type: 'major', execution: 'sync', flavor: 'last-resort' });
}
