import type { Pool } from 'pg';
import type { Send, Statement } from './statement.ts';

/** Runs `work`, whose promise must outlast its statements. Each statement commits or fails by itself. */
export type RoundTrip = (work: (send: Send) => Promise<unknown>) => Promise<unknown>;

/**
 * What `work` sends at once leaves in one write to one connection, and waits for no answer in between. To wake a
 * process of PostgreSQL costs more than most of our statements do.
 */
export function pipelinedOn(pool: Pool): RoundTrip {
  return async (work) => {
    const client = await pool.connect();
    let failed = false;
    const noteFailure = (): void => {
      failed = true;
    };
    // Not pg's promise: V8 puts its callback in the old heap, from where it keeps the rows alive until a full collection.
    const send: Send = <Row>({ name, text }: Statement, values: unknown[]) =>
      new Promise<Row[]>((resolve, reject) => {
        client.query({ name, text, values }, (error, result) => {
          if (!error) return resolve(result.rows);
          noteFailure();
          reject(error);
        });
      });

    client.on('error', noteFailure);
    const { stream } = client.connection;
    try {
      stream.cork();
      const done = work(send);
      stream.uncork();
      await done;
    } finally {
      client.off('error', noteFailure);
      // As the pool's own `query` does, since the connection may be at fault.
      client.release(failed);
    }
  };
}
