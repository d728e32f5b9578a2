import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { ask } from '../client.ts';
import type { Rig } from '../rig.ts';
import type { User } from '../seed.ts';

const FULL_LIST = 50_000;
const SUBTASKS = 200;

export interface Places {
  readonly listId: string;
  readonly parentId: string;
  readonly inList: number;
}

/** Puts about half of a user's todos in a list, and some of the rest under one todo. Both lie spread among the others. */
export async function seedPlaces(rig: Rig, url: string, user: User, size: number): Promise<Places> {
  const [listId, parentId, inList] = [randomUUID(), randomUUID(), Math.min(Math.floor(size / 2), FULL_LIST)];
  const create = `mutation {
    createList(input: {id: "${listId}", name: "Half"}) { id }
    createTodo(input: {id: "${parentId}", title: "Parent"}) { id }
  }`;
  await ask(url, user.bearer, create);
  for (const [column, id, count] of [
    ['list_id', listId, inList],
    ['parent_id', parentId, SUBTASKS],
  ]) {
    await rig.sql(
      `update todos set ${column} = $1 where id in (select id from todos
        where owner_id = $2 and id <> $3 and list_id is null and deleted_at is null order by md5(id::text) limit $4)`,
      [id, user.id, parentId, count],
    );
  }
  await rig.sql('vacuum analyze todos');
  return { listId, parentId, inList };
}

/** The milliseconds that `deleteList` takes. */
export async function timeDeletion(rig: Rig, url: string, user: User, { listId }: Places): Promise<number> {
  const start = performance.now();
  await ask(url, user.bearer, `mutation { deleteList(id: "${listId}") { id } }`);
  const time = performance.now() - start;
  assert.deepEqual(await rig.sql('select from todos where list_id = $1', [listId]), []);
  return time;
}
