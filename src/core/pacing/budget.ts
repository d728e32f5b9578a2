/** A part of one caller's budget, in use until `release`. */
export interface Share {
  /** Reduces the share to `amount`, and returns the rest to the budget. */
  shrinkTo(amount: number): void;
  /** Safe to call twice. */
  release(): void;
}

interface Waiter {
  readonly amount: number;
  begin(share: Share): void;
}

interface Usage {
  used: number;
  readonly waiters: Set<Waiter>;
}

/**
 * Gives each caller an equal budget of a resource, such as memory. Work that does not fit in the remaining budget waits
 * for the same caller's earlier work, never for another caller's. A small amount may be granted before a larger one
 * that has waited longer.
 */
export class Budget {
  readonly #size: number;
  readonly #callers = new Map<string, Usage>();

  /** Amounts must be whole numbers, so that they add up exactly. */
  constructor(size: number) {
    this.#size = size;
  }

  /** Takes a share, or returns undefined if `amount` does not fit now. Any amount fits if the caller holds no share. */
  tryTake(caller: string, amount: number): Share | undefined {
    const usage = this.#callers.get(caller) ?? { used: 0, waiters: new Set() };
    if (!this.#fits(usage, amount)) return undefined;
    this.#callers.set(caller, usage);
    return this.#grant(caller, usage, amount);
  }

  /** Waits until `amount` fits, and takes a share. If `patience` is given, rejects after `patience.ms`. */
  async take(caller: string, amount: number, patience?: { ms: number; error(): Error }): Promise<Share> {
    const share = this.tryTake(caller, amount);
    if (share) return share;
    const waiters = this.#callers.get(caller)?.waiters;
    return new Promise((resolve, reject) => {
      const timer =
        patience &&
        setTimeout(() => {
          waiters?.delete(waiter);
          reject(patience.error());
        }, patience.ms);
      const waiter: Waiter = {
        amount,
        begin(granted) {
          clearTimeout(timer);
          resolve(granted);
        },
      };
      waiters?.add(waiter);
    });
  }

  #fits({ used }: Usage, amount: number): boolean {
    return used === 0 || used + amount <= this.#size;
  }

  #grant(caller: string, usage: Usage, amount: number): Share {
    // A share holds at least 1, so that `used` is 0 only when every share has been released.
    let held = Math.max(1, amount);
    usage.used += held;
    const keep = (kept: number): void => {
      if (kept >= held) return;
      usage.used -= held - kept;
      held = kept;
      this.#wake(caller, usage);
    };
    return { shrinkTo: (kept) => keep(Math.max(1, kept)), release: () => keep(0) };
  }

  #wake(caller: string, usage: Usage): void {
    for (const waiter of usage.waiters) {
      if (usage.used >= this.#size) break;
      if (!this.#fits(usage, waiter.amount)) continue;
      usage.waiters.delete(waiter);
      waiter.begin(this.#grant(caller, usage, waiter.amount));
    }
    if (usage.used === 0) this.#callers.delete(caller);
  }
}
