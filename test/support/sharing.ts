import { expect } from 'vitest';
import { ALL_CHANGES, ALL_FIELDS, LIST_FIELDS, Planner } from './planner.ts';
import { byId, Replica } from './replica.ts';

export const ACCEPT = `mutation ($code: String!) { acceptInvitation(code: $code) { ${LIST_FIELDS} } }`;
export const COMMENT_FIELDS = 'id text authorId createdAt updatedAt';
export const ADD_COMMENT = `mutation ($todoId: ID!, $text: String!, $id: ID) {
  addComment(todoId: $todoId, text: $text, id: $id) { ${COMMENT_FIELDS} }
}`;

export const idOf = ({ client }) => client.user.id;
export const invitation = (listId, role = 'EDITOR') =>
  `mutation { createInvitation(listId: "${listId}", role: ${role}) { code invitation { id role expiresAt } } }`;
export const newRole = (listId, member, role) =>
  `mutation { setMemberRole(listId: "${listId}", userId: "${idOf(member)}", role: ${role}) { role } }`;
export const removal = (listId, member) => `mutation { removeMember(listId: "${listId}", userId: "${idOf(member)}") }`;

export async function invite(owner, listId, role = undefined) {
  return (await owner.client.data(invitation(listId, role))).createInvitation;
}

/** Makes one Planner a member of another's list, and returns the first. */
export async function share(owner, listId, guest, role = undefined) {
  await guest.client.data(ACCEPT, { code: (await invite(owner, listId, role)).code });
  return guest;
}

export async function comment({ client }, { id }, text = 'A comment') {
  return (await client.data(ADD_COMMENT, { todoId: id, text })).addComment;
}

/** A list with one member in each role. */
export async function household(server) {
  const [owner, editor, viewer] = await Promise.all([1, 2, 3].map(() => Planner.on(server)));
  const listId = (await owner.list()).id;
  await share(owner, listId, editor);
  await share(owner, listId, viewer, 'VIEWER');
  return { owner, editor, viewer, listId };
}

/** Gives each Planner a replica. The function that it returns catches them up, and compares them with the server. */
export async function mirror(...planners) {
  const replicas = await Promise.all(planners.map(({ client }) => new Replica(ALL_CHANGES).catchUp(client)));
  return async () => {
    for (const [index, { client }] of planners.entries()) {
      const { todos, lists } = await replicas[index].catchUp(client);
      expect(todos).toEqual(byId(await client.allTodos({ fields: ALL_FIELDS })));
      expect(lists).toEqual(byId((await client.data(`{ lists { ${LIST_FIELDS} } }`)).lists));
    }
  };
}
