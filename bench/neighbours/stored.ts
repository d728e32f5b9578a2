import type { Sender } from './sender.ts';

// The largest data that an account can store, made by SQL. A carrot takes four bytes, in PostgreSQL and in Node.

const TEXTS = {
  full: `repeat('🥕', 200), repeat('🥕', 2000), array(select t || repeat('🥕', 48) from generate_series(10, 29) as t)`,
  // The letter that grows most when it is folded for search: to 18 characters.
  growing: `'a', repeat('ﷺ', 2000), '{}'::text[]`,
  // All have the tag `a`, and 19 more out of 5,000.
  tagged: `md5(n::text), null, 'a'::text || array(select 't' || (n * 19 + t) % 5000 from generate_series(1, 19) as t)`,
  bare: `'a', null, '{}'::text[]`,
};

interface Shape {
  readonly count: number;
  readonly texts?: keyof typeof TEXTS;
  /** So many under each of these. */
  readonly parents?: readonly string[];
  readonly listId?: string;
}

/** Returns the ids of the first 500. */
export async function storeTodos({ rig, user }: Sender, { count, texts = 'full', parents, listId }: Shape) {
  const rows = await rig.sql<{ id: string }>(
    `with raised as (
       update users set change_counter = change_counter + $3::int * cardinality($2::uuid[]) where id = $1 returning change_counter
     ), stored as (
       insert into todos (id, owner_id, parent_id, list_id, created_seq, change_seq, created_at, updated_at, version, priority,
         status, title, description, tags, search_text)
       select gen_random_uuid(), $1, parent, $4, n, change_counter + 1 - row_number() over (), now(), now(), 1, 0, 'PENDING',
         ${TEXTS[texts]}, 'a'
       from raised, unnest($2::uuid[]) as parent, generate_series(1, $3) as n
       returning id
     ) select id from stored limit 500`,
    [user.id, parents ?? [null], count, listId],
  );
  return rows.map(({ id }) => id);
}

export async function storeComments({ rig, user }: Sender, todoIds: readonly string[], count: number): Promise<void> {
  await rig.sql(
    `insert into comments (id, todo_id, author_id, rank, text, created_at, updated_at)
     select gen_random_uuid(), todo, $1, -n, repeat('🥕', 20000), now(), now()
     from unnest($2::uuid[]) as todo, generate_series(1, $3) as n`,
    [user.id, todoIds, count],
  );
}

export async function storeList(sender: Sender): Promise<string> {
  return (await sender.ask<{ id: string }>('mutation { createList(input: {name: "a"}) { id } }')).id;
}
