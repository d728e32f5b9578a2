/**
 * Names this run of the database. Whatever turns history back changes it: a start, on another server or on a copy;
 * recovery from a crash, which resets the statistics; and a dump's restore, which makes the table's file anew.
 */
export const THIS_RUN = `(select concat_ws(' ', extract(epoch from pg_postmaster_start_time()),
  extract(epoch from pg_stat_get_bgwriter_stat_reset_time()), pg_relation_filepath('users')))`;

/** A backup holds no past epochs, so after this no cursor is honoured. */
export const RENEW_EPOCHS = 'update users set feed_epoch = gen_random_uuid()';
