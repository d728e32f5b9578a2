import { expect } from 'vitest';
import { LIST_FIELDS } from './planner.ts';
import { byId, Replica } from './replica.ts';

/** A list's fields, with its sections and the member's own placement. */
export const ORGANISED = `${LIST_FIELDS} archived position sections { id name }`;
export const ORGANISED_CHANGES = `todos { id sectionId } lists { ${ORGANISED} } deletedIds deletedListIds cursor hasMore`;

/** The text of a mutation that returns a list. An argument that is undefined is left out. */
export function listMutation(name, args) {
  const given = Object.entries(args).filter(([, value]) => value !== undefined);
  return `mutation { list: ${name}(${given.map(([key, value]) => `${key}: ${JSON.stringify(value)}`)}) { ${ORGANISED} } }`;
}

/** Sends such a mutation, and returns the list. */
export async function organise({ client }, name, args) {
  return (await client.data(listMutation(name, args))).list;
}

/** Adds sections with these names, and returns their ids by name. */
export async function addSections(member, listId, ...names) {
  const ids = {};
  for (const name of names) ids[name] = (await organise(member, 'createSection', { listId, name })).sections.at(-1).id;
  return ids;
}

/** A member's lists in that member's order. It fails if two have the same position. */
export async function listsOf({ client }) {
  const { lists } = await client.data(`{ lists { ${ORGANISED} } }`);
  expect(new Set(lists.map(({ position }) => position)).size, 'positions are distinct').toBe(lists.length);
  return lists.sort((one, other) => (one.position < other.position ? -1 : 1));
}

/** Gives each member a replica. The function that it returns catches them up, and compares their lists with the server's. */
export async function mirrorLists(...members) {
  const replicas = await Promise.all(members.map(({ client }) => new Replica(ORGANISED_CHANGES).catchUp(client)));
  return async () => {
    for (const [index, member] of members.entries())
      expect((await replicas[index].catchUp(member.client)).lists).toEqual(byId(await listsOf(member)));
  };
}
