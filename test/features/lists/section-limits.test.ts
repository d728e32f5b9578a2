import { expect, test } from 'vitest';
import { Planner } from '../../support/planner.ts';
import { Replica } from '../../support/replica.ts';
import { listMutation, ORGANISED_CHANGES, organise } from '../../support/sections.ts';
import { useServer } from '../../support/server.ts';
import { idOf } from '../../support/sharing.ts';
import { statementsDuring } from '../../support/statements.ts';
import { watchBySocket } from '../../support/streams.ts';

const server = useServer({ RUN_JOBS: 'false', RESPONSE_CACHE: 'false' });

/** A user whose lists and sections are made by SQL. */
async function userWith(lists, sections) {
  const user = await Planner.on(server);
  const rows = await server.database.sql(
    `with raised as (update users set change_counter = change_counter + $2 where id = $1 returning change_counter),
     made as (
       insert into lists (id, owner_id, change_seq, name, version, created_at, updated_at)
       select gen_random_uuid(), $1, change_counter + 1 - n, 'a', 1, now(), now() from raised, generate_series(1, $2) as n
       returning id),
     filled as (
       insert into sections (id, list_id, name, position)
       select gen_random_uuid(), id, n, n from made, generate_series(0, $3::int - 1) as n)
     select id from made`,
    [idOf(user), lists, sections],
  );
  return Object.assign(user, { listId: rows[0].id });
}

test('a list has 100 sections at most, and a retry still succeeds at the limit', async () => {
  const ann = await userWith(1, 99);
  const { listId } = ann;
  const codes = await Promise.all(
    [1, 2, 3].map(() => ann.client.code(listMutation('createSection', { listId, name: 'a' }))),
  );
  expect(codes.sort()).toEqual(['LIMIT_EXCEEDED', 'LIMIT_EXCEEDED', 'OK']);
  const { sections } = await organise(ann, 'archiveList', { id: listId, archived: false });
  expect((await organise(ann, 'createSection', { listId, ...sections.at(-1) })).sections).toEqual(sections);
  expect(sections).toHaveLength(100);
});

test('500 lists with their sections take two statements, and one if they have none', async () => {
  for (const [count, statements] of [
    [3, 2],
    [0, 1],
  ]) {
    const { client } = await userWith(500, count);
    const read = async () => {
      const { lists } = await client.data('{ lists { id name archived position sections { id name } } }');
      expect(lists.map(({ sections }) => sections.map(({ name }) => name).join(''))).toEqual(
        Array(500).fill('012'.slice(0, count)),
      );
    };
    await read();
    expect(await statementsDuring(server, read)).toHaveLength(statements);
  }
});

test('a page of the feed ends at 5,000 sections, and the next has the rest', async () => {
  const { client } = await userWith(53, 100);
  const copy = new Replica(ORGANISED_CHANGES);
  expect(await copy.pull(client)).toMatchObject({ lists: { length: 50 }, hasMore: true });
  expect(await copy.pull(client)).toMatchObject({ lists: { length: 3 }, hasMore: false });
  expect(copy.lists.flatMap(({ sections }) => sections)).toHaveLength(5300);
});

test('a reply has 50,000 sections at most, and each event of a subscription counts anew', async () => {
  const ann = await userWith(1, 100);
  const aliased = (count, field) => Array.from({ length: count }, (_, n) => `a${n}: ${field}`).join(' ');
  await ann.addMany(Array(51).fill({ listId: ann.listId }));
  const fields = `list { ${aliased(10, 'sections { name }')} }`;
  expect(await ann.client.code(`{ todos(first: 51) { nodes { ${fields} } } }`)).toBe('LIMIT_EXCEEDED');

  const query = `subscription { todoChanges { cursor todos { ${fields} } } }`;
  const stream = watchBySocket(ann.client, null, { query });
  await expect.poll(() => stream.events).toHaveLength(1);
  for (const length of [2, 3]) {
    await ann.addMany(Array(26).fill({ listId: ann.listId }));
    await expect.poll(() => stream.ended ?? stream.events.length).toBe(length);
  }
  expect(stream.events[2].todos.at(-1).list.a9).toHaveLength(100);
  stream.close();
});
