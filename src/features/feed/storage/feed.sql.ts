/**
 * Identifies the current run of the database. The value changes after every event that can lose writes:
 * - a start, which may be on another server or on a copy of the data (the start time changes);
 * - recovery from a crash (the statistics are reset);
 * - the restore of a dump (the table `users` gets a new file).
 */
export const THIS_RUN = `(select concat_ws(' ', extract(epoch from pg_postmaster_start_time()),
  extract(epoch from pg_stat_get_bgwriter_stat_reset_time()), pg_relation_filepath('users')))`;

/**
 * Gives every user a new epoch after a restore. A backup holds no past epochs, so every earlier cursor is then refused.
 */
export const RENEW_EPOCHS = 'update users set feed_epoch = gen_random_uuid()';
