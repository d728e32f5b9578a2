/** The oldest major version of PostgreSQL that TodoQL runs on. */
export const OLDEST_POSTGRES = 15;
