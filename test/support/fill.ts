/** Gives a user many todos by SQL, in a list or with null in the inbox, and has PostgreSQL take note. Once for each user. */
export async function fill(server, { client }, listId, count) {
  await server.database.sql(
    `insert into todos (id, owner_id, list_id, created_seq, change_seq, created_at, updated_at, version, priority, status, title, tags, search_text)
     select gen_random_uuid(), $1, $2, n, -n, now(), now(), 1, 0, 'PENDING', 'a', '{}', 'a' from generate_series(1, $3) as n`,
    [client.user.id, listId, count],
  );
  await server.database.sql('analyze todos');
}
