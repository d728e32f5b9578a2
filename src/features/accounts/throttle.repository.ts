import { type Database, prepared } from '../../platform/database/database.ts';
import { byCall, eachCall, mergeCalls } from '../../platform/database/merge-calls.ts';
import type { Throttle } from './throttle.ts';

const WAIT_MS = `(extract(epoch from resets_at - now()) * 1000)::float8 as "waitMs"`;

const SPENT = prepared(`
  select call::int, ${WAIT_MS}
  from ${eachCall({ key: 'text', allowed: 'int' })} join throttles using (key)
  where attempts >= allowed and resets_at > now()`);

const COUNT = prepared(`
  insert into throttles as old (key, attempts, resets_at) values ($1, 1, now() + make_interval(mins => $2))
  on conflict (key) do update set
    attempts = case when old.resets_at > now() then old.attempts + 1 else 1 end,
    resets_at = case when old.resets_at > now() then old.resets_at else excluded.resets_at end
  returning attempts, ${WAIT_MS}`);

/** Both methods return the milliseconds to wait, or 0 if the attempt is allowed. */
export class ThrottleRepository {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Looks without counting. */
  readonly peek = mergeCalls(async (throttles: Throttle[]): Promise<number[]> => {
    const values = [throttles.map(({ key }) => key), throttles.map(({ attempts }) => attempts)];
    const rows = await this.#database.query<{ call: number; waitMs: number }>(SPENT, values);
    return byCall(throttles, rows).map(([spent]) => spent?.waitMs ?? 0);
  });

  /** Counts an attempt. It commits by itself, so that the failure of the request does not undo it. */
  async count({ key, attempts, minutes }: Throttle): Promise<number> {
    const [row] = await this.#database.query<{ attempts: number; waitMs: number }>(COUNT, [key, minutes]);
    return row && row.attempts > attempts ? row.waitMs : 0;
  }

  /** Deletes one batch. Call it until it returns 0. */
  deleteExpired(): Promise<number> {
    return this.#database.deleteBatch('throttles', 'resets_at < now()');
  }
}
