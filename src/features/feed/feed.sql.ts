/** A restore turns the counters back, so a cursor from after the backup would pass over new changes. */
export const RENEW_EPOCHS = 'update users set feed_epoch = gen_random_uuid()';
