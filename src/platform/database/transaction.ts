declare const brand: unique symbol;

/** Services pass this from repository to repository, and cannot look inside it. */
export interface Transaction {
  readonly [brand]: true;
}

export interface Transactions {
  /** Commits if `work` returns, and rolls back if it throws. */
  transaction<T>(work: (tx: Transaction) => Promise<T>): Promise<T>;
}
