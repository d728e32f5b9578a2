import { digest } from '../../../core/secrets/digest.ts';

/** SQL whose text never varies, so that a connection can keep its plan. */
export interface Statement {
  readonly name: string;
  readonly text: string;
}

/** Runs a statement, outside any transaction, and gives its rows. */
export type Send = <Row>(statement: Statement, values: unknown[]) => Promise<Row[]>;

export function prepared(text: string): Statement {
  return { name: digest(text).slice(0, 16), text };
}
