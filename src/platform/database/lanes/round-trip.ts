import type { Pool } from 'pg';
import { isLockTimeout, isTimeout } from '../connecting/outage.ts';
import { prepared, type Send, type Statement } from './statement.ts';

/**
 * Runs `work` on one connection. The promise that `work` returns must not settle before its statements have finished.
 * There is no transaction: each statement commits or fails separately.
 */
export type RoundTrip = (work: (send: Send) => Promise<unknown>, locks?: 'wait' | 'give up') => Promise<unknown>;

const NOT_PREPARED = '26000';
const LOCK_TIMEOUT = prepared(`select set_config('lock_timeout', $1, false)`);

/**
 * Sends all the statements of `work` in one write to one connection, without waiting for answers in between. This saves
 * time because waking a PostgreSQL process costs more than running most of our statements.
 */
export function pipelinedOn(pool: Pool): RoundTrip {
  return async (work, locks = 'wait') => {
    const client = await pool.connect();
    const { stream } = client.connection;
    const errors = new Map<string, Error>();
    let failed = false;
    const noteFailure = (): void => {
      failed = true;
    };
    // Uses pg's callback API. With its promise API, V8 keeps the rows in memory until a full garbage collection.
    const send: Send = <Row>({ name, text }: Statement, values: unknown[]) =>
      new Promise<Row[]>((resolve, reject) => {
        client.query({ name, text, values }, (given, result) => {
          if (!given) return resolve(result.rows);
          // If a statement could not be prepared, its later uses in this trip fail only with "does not exist". They get
          // the original error instead.
          const error = ((given as NodeJS.ErrnoException).code === NOT_PREPARED && errors.get(name)) || given;
          errors.set(name, error);
          if (!isLockTimeout(error)) noteFailure();
          // Closes the connection after a statement time-out, since each later statement could take as long again.
          if (isTimeout(error) && !isLockTimeout(error)) stream.destroy();
          reject(error);
        });
      });

    const setLockTimeout = (limit: string): Promise<unknown> => send(LOCK_TIMEOUT, [limit]).catch(noteFailure);

    client.on('error', noteFailure);
    try {
      stream.cork();
      const steps = locks === 'wait' ? [work(send)] : [setLockTimeout('1ms'), work(send), setLockTimeout('0')];
      stream.uncork();
      await Promise.all(steps);
    } finally {
      client.off('error', noteFailure);
      // After a failure the connection may be broken, so it is closed. The pool's own `query` does the same.
      client.release(failed);
    }
  };
}
