/**
 * In the order in which they are loaded: a table comes after those that it refers to. A table that a
 * migration drops or renames stays listed, for the databases and backups that still have it.
 */
export const BACKED_UP: readonly string[] = [
  'users',
  'logins',
  'api_tokens',
  'todos',
  'tombstones',
  'attachments',
  'reminders',
];

/** Short-lived, or made again by a restore. So is the whole graphile_worker schema. */
export const DISPOSABLE: readonly string[] = ['throttles', 'reset_codes', 'mikro_orm_migrations'];
