import { expect, test } from 'vitest';
import { PASSWORD } from '../support/client.ts';
import { Planner } from '../support/planner.ts';
import { useServer } from '../support/server.ts';
import { idOf, share } from '../support/sharing.ts';

const server = useServer({ DATABASE_POOL_SIZE: '16' });

// Sixteen writes that take a second each.
const SLOW = Array.from({ length: 16 }, (_, n) => `slow${n}: createList(input: {name: "slow"}) { id }`).join(' ');

async function withTodo(fieldOf) {
  const user = await server.newUser();
  return [user, fieldOf((await user.createTodo()).id)];
}

async function withSharedList(fieldOf) {
  const [owner, guest] = [await Planner.on(server), await Planner.on(server)];
  const { id } = await owner.list();
  await share(owner, id, guest);
  return [owner.client, fieldOf(id, idOf(guest))];
}

test('a request has 15 s, unless it may rewrite or erase many thousands of todos', async () => {
  const requests = {
    createTodo: [await server.newUser(), 'createTodo(input: {title: "late"}) { id }'],
    updateTodos: await withTodo((id) => `updateTodos(ids: ["${id}"], input: {priority: LOW}) { id }`),
    deleteTodos: await withTodo((id) => `deleteTodos(ids: ["${id}"]) { id }`),
    emptyTrash: [await server.newUser(), 'emptyTrash'],
    deleteMe: [await server.newUser(), `deleteMe(password: "${PASSWORD}")`],
    deleteUser: [await server.admin(), `deleteUser(id: "${(await server.newUser()).user.id}") { id }`],
    deleteList: await withSharedList((list) => `deleteList(id: "${list}") { id }`),
    removeMember: await withSharedList((list, guest) => `removeMember(listId: "${list}", userId: "${guest}")`),
    setMemberRole: await withSharedList(
      (list, guest) => `setMemberRole(listId: "${list}", userId: "${guest}", role: OWNER) { id }`,
    ),
  };
  await server.database.sql(`
    create function slowly() returns trigger as 'begin perform pg_sleep(1); return null; end' language plpgsql;
    create trigger slowly after insert on lists for each row execute function slowly()`);

  const outcomes = Object.entries(requests).map(async ([name, [client, field]]) => [
    name,
    await client.code(`mutation { ${SLOW} ${field} }`),
  ]);
  expect(Object.fromEntries(await Promise.all(outcomes))).toEqual({
    createTodo: 'UNAVAILABLE',
    updateTodos: 'OK',
    deleteTodos: 'OK',
    emptyTrash: 'OK',
    deleteMe: 'OK',
    deleteUser: 'OK',
    deleteList: 'OK',
    removeMember: 'OK',
    setMemberRole: 'OK',
  });
  await expect.poll(() => server.database.sql(`select from todos where title = 'late'`)).toHaveLength(1);
});
