import { setImmediate as nextLoopTurn, setTimeout as sleep } from 'node:timers/promises';
import { DomainError } from '../../core/errors.ts';
import { Budget } from '../../core/pacing/budget.ts';
import { LIMITS } from './limits.ts';
import type { Operation } from './operations.ts';

// Work is measured in bytes of a reply. The WORK_OF constants convert other units to that scale.
const MOST_WORK = LIMITS.replyBytes;
// Limits count code points, which take up to four bytes. `length` counts UTF-16 units, which we take as two bytes.
const WORK_OF_CODE_POINT = 4;
const WORK_OF_LENGTH = 2;
const WORK_OF_VALUE = Math.ceil(MOST_WORK / LIMITS.cost);
const WORK_OF_ROOT_FIELD = MOST_WORK / 100;
/** An operation with at most this much work takes no share. `Admission` limits how many of those run at once. */
export const NEGLIGIBLE_WORK = MOST_WORK / 50;

/**
 * If an operation takes longer than this, the same caller's next operation waits this long, so that other callers get
 * time on the event loop.
 */
const REST_MS = 50;

const PATIENCE = {
  ms: 10_000,
  error: () => new DomainError('UNAVAILABLE', 'Your earlier requests are still running. Send fewer at once.'),
};

export interface WorkShare {
  /** Call this when the operation has its result. It shrinks the share to what a reply of this length needs. */
  finish(characters: number): void;
  /** Call it when the reply has been sent. */
  release(): void;
}

/** The most work that an operation could need, estimated from its largest possible reply. */
export function workOf(operation: Operation, variables: Readonly<Record<string, unknown>>): number {
  if (operation.introspects) return MOST_WORK;
  const { values, characters } = operation.largestReply(variables);
  return Math.min(
    Math.max(characters * WORK_OF_CODE_POINT, values * WORK_OF_VALUE, operation.rootFieldCount * WORK_OF_ROOT_FIELD),
    MOST_WORK,
  );
}

/**
 * Limits the work that each caller has in progress. A caller may run one operation of the highest cost together with a
 * few cheap ones, or many cheap ones.
 */
export class WorkShares {
  readonly #budget = new Budget(1.25 * MOST_WORK);
  readonly #rests = new Map<string, Promise<void>>();

  /**
   * Waits for a share. A request fails after `PATIENCE.ms`, before its deadline. A subscription's event waits with no
   * limit.
   */
  async take(caller: string, work: number, kind: 'request' | 'event'): Promise<WorkShare> {
    const share = await this.#budget.take(caller, work, kind === 'request' ? PATIENCE : undefined);
    while (this.#rests.has(caller)) await this.#rests.get(caller);
    const began = performance.now();
    return {
      finish: (characters) => {
        this.#restIfSlow(caller, began);
        share.shrinkTo(characters * WORK_OF_LENGTH);
      },
      release: share.release,
    };
  }

  #restIfSlow(caller: string, began: number): void {
    // Measures the duration in the next turn of the event loop, so that it includes serialising the reply.
    const own = nextLoopTurn().then(() => (performance.now() - began > REST_MS ? sleep(REST_MS) : undefined));
    const rest = Promise.all([this.#rests.get(caller), own]).then(() => {
      if (this.#rests.get(caller) === rest) this.#rests.delete(caller);
    });
    this.#rests.set(caller, rest);
  }
}
