import { foldForSearch } from '../src/core/text/folding.ts';
import { ask } from './client.ts';
import { progress } from './report.ts';
import type { Rig } from './rig.ts';
import { phrases } from './text.ts';

export const USERS = 100;
const TODOS_EACH = 1000;
export const OWN_LISTS = 16;
const PHRASES = 5000;
export const PASSWORD = 'a password for benchmarks';

export interface User {
  readonly id: string;
  readonly bearer: string;
  readonly basic: string;
}

export interface Owner extends User {
  readonly todoIds: readonly string[];
}

/** Real accounts and logins, made by a server of their own so that hashing is in nobody's memory figure. */
export async function seedUsers(rig: Rig): Promise<User[]> {
  progress(`Logging in ${USERS} users`);
  const admin = 'admin@example.com';
  const server = await rig.startTodoQL({
    ADMIN_EMAIL: admin,
    ADMIN_PASSWORD: PASSWORD,
    ACCESS_TOKEN_TTL_SECONDS: '86400',
  });
  const logIn = async (email: string): Promise<User> => {
    const query = `mutation { token(email: "${email}", password: "${PASSWORD}") { accessToken user { id } } }`;
    const { accessToken, user } = await ask<{ accessToken: string; user: { id: string } }>(server.url, '', query);
    return { id: user.id, bearer: `Bearer ${accessToken}`, basic: `Basic ${btoa(`${email}:${PASSWORD}`)}` };
  };
  const { bearer } = await logIn(admin);
  const users = await Promise.all(
    Array.from({ length: USERS }, async (_, index) => {
      const input = { email: `user${index}@example.com`, name: `User ${index}`, password: PASSWORD };
      await ask(server.url, bearer, 'mutation ($input: CreateUserInput!) { createUser(input: $input) { id } }', {
        input,
      });
      return logIn(input.email);
    }),
  );
  await server.stop();
  return users;
}

/** A number below `limit` that is fixed for the row and the salt. */
const dice = (salt: number, limit: number): string => `abs(hashint8extended(u * 10000000 + n, ${salt}) % ${limit})`;

const listId = (owner: string, index: string): string =>
  `overlay(overlay(md5(${owner} || ' ' || ${index}) placing '4' from 13) placing '8' from 17)::uuid`;

// Rows go in by time, so that a user's todos lie spread over the table as they do in use.
// Ids rise with time too, which lets `resetTodos` put the rows back in that order.
const insert = (listed: number, lists: number): string => `
  insert into todos (id, owner_id, created_seq, change_seq, created_at, updated_at, completed_at, deleted_at,
    due_date, version, priority, status, title, description, tags, search_text${listed ? ', list_id' : ''})
  select (lpad(to_hex((extract(epoch from at) * 1000)::bigint), 12, '0') || '7' ||
      overlay(left(md5(u || ' ' || n), 19) placing '8' from 4))::uuid,
    owner, n, n, at, at + ${dice(1, 40_000)} * interval '1 minute',
    case when status = 'COMPLETED' then at end,
    case when ${dice(2, 100)} < $7 then now() end,
    case when ${dice(3, 10)} < 6 then at::date + ${dice(4, 60)}::int end,
    1, ('{0,0,0,0,1,1,2,2,2,3}'::int[])[1 + ${dice(5, 10)}], status, title, description,
    array_remove(array[
      ('{work,work,work,home,home,errands,family}'::text[])[1 + ${dice(6, 10)}],
      case when ${dice(7, 4)} = 0 then 'project-' || ${dice(8, 200)} end
    ], null),
    folded_title || ' ' || coalesce(folded_description, '')
    ${listed ? `, case when n % ${listed} < ${lists} then ${listId('owner', `n % ${listed}`)} end` : ''}
  from unnest($1::uuid[], $2::int[]) with ordinality as owners (owner, total, u)
  cross join generate_series(1, total) as n
  cross join lateral (
    select timestamptz '2024-01-01Z' + n::float8 / total * interval '700 days' + u * interval '1 second' as at,
      case when ${dice(9, 20)} < 11 then 'COMPLETED' when ${dice(9, 20)} < 19 then 'PENDING' else 'IN_PROGRESS' end as status
  ) as drawn
  join unnest($3::text[], $4::text[]) with ordinality as titles (title, folded_title, t) on t = 1 + ${dice(10, PHRASES)}
  left join unnest($5::text[], $6::text[]) with ordinality as descriptions (description, folded_description, d)
    on d = 1 + ${dice(11, PHRASES * 1.6)}
  order by at`;

/**
 * Gives each user the number of todos at the same place in `counts`. With `listed`, each of a user's `lists` gets one in so
 * many. `beforeIndexing` may change the rows cheaply.
 */
export async function seedTodos(
  rig: Rig,
  users: User[],
  counts: number[],
  { trashedPercent = 0, listed = 0, lists = OWN_LISTS, beforeIndexing = async (): Promise<void> => {} } = {},
): Promise<void> {
  progress(`Seeding ${counts.reduce((sum, count) => sum + count).toLocaleString('en')} todos`);
  // To build an index afterwards is much quicker than to keep it up row by row.
  const indexes = await rig.sql<{ indexname: string; indexdef: string }>(
    `select indexname, indexdef from pg_indexes
     where tablename = 'todos' and indexname not in (select conname from pg_constraint)`,
  );
  for (const { indexname } of indexes) await rig.sql(`drop index "${indexname}"`);
  const { titles, descriptions } = phrases(PHRASES);
  const ids = users.map((user) => user.id);
  const texts = [titles, titles.map(foldForSearch), descriptions, descriptions.map(foldForSearch)];
  if (listed)
    await rig.sql(
      `insert into lists (id, owner_id, change_seq, name, version, created_at, updated_at)
       select ${listId('owner', 'k')}, owner, total + k + 1, 'List ' || k, 1, now(), now()
       from unnest($1::uuid[], $2::int[]) as owners (owner, total), generate_series(0, ${lists - 1}) as k`,
      [ids, counts],
    );
  await rig.sql(insert(listed, lists), [ids, counts, ...texts, trashedPercent]);
  await rig.sql(
    'update users set change_counter = total from unnest($1::uuid[], $2::int[]) as t (owner, total) where id = owner',
    [ids, counts.map((count) => count + (listed ? lists : 0))],
  );
  await beforeIndexing();
  await Promise.all(indexes.map(({ indexdef }) => rig.sql(indexdef)));
  await rig.sql('vacuum analyze');
  await rig.sql('checkpoint');
}

/** The data of every scenario under load, with a copy for `resetTodos`. */
export async function seedOwners(rig: Rig): Promise<Owner[]> {
  const users = await seedUsers(rig);
  await seedTodos(rig, users, Array(USERS).fill(TODOS_EACH));
  await rig.sql(`create schema bench;
    create table bench.seeded as select id, change_seq, updated_at, title, search_text from todos`);
  const rows = await rig.sql<{ owner: string; ids: string[] }>(
    'select owner_id as owner, json_agg(id order by id) as ids from todos group by owner_id',
  );
  return users.map((user) => ({ ...user, todoIds: rows.find((row) => row.owner === user.id)?.ids ?? [] }));
}

/** Undoes all writes, and rebuilds the table and its indexes so that no round inherits another's dead rows. */
export async function resetTodos(rig: Rig): Promise<void> {
  // Counters go on rising, because the response cache is keyed by them.
  await rig.sql(`
    delete from todos where created_seq > ${TODOS_EACH};
    update todos set (change_seq, updated_at, title, search_text, version) =
      (seeded.change_seq, seeded.updated_at, seeded.title, seeded.search_text, 1)
    from bench.seeded where seeded.id = todos.id and version > 1;
    update users set change_counter = change_counter + 1`);
  // Release 0.2.0 has no events.
  if ((await rig.sql(`select where to_regclass('events') is not null`)).length > 0) await rig.sql('truncate events');
  await rig.sql('cluster todos using todos_pkey');
  await rig.sql('vacuum (analyze) todos, users');
  await rig.sql('checkpoint');
}
