import { ask } from './client.ts';
import { progress } from './report.ts';
import type { Rig } from './rig.ts';
import type { User } from './seed.ts';

const HOUSEHOLDS = 20;

/** The milliseconds that accepting takes. */
export async function join(url: string, owner: User, listId: string, guest: User): Promise<number> {
  const invite = `mutation { createInvitation(listId: "${listId}", role: EDITOR) { code } }`;
  const { code } = await ask<{ code: string }>(url, owner.bearer, invite);
  const start = performance.now();
  await ask(url, guest.bearer, `mutation { acceptInvitation(code: "${code}") { id } }`);
  return performance.now() - start;
}

/** For users who were seeded with lists. Each shares one with the four others of a household, and so sees 20, of which 5 are shared. */
export async function seedHouseholds(rig: Rig, url: string, users: readonly User[]): Promise<void> {
  progress('Sharing lists');
  const lists = await rig.sql<{ id: string; owner_id: string }>(`select id, owner_id from lists where name = 'List 0'`);
  for (const [index, owner] of users.entries()) {
    const listId = lists.find(({ owner_id }) => owner_id === owner.id)?.id ?? '';
    const housemates = users.filter((user, at) => user !== owner && at % HOUSEHOLDS === index % HOUSEHOLDS);
    for (const guest of housemates) await join(url, owner, listId, guest);
  }
  await rig.sql('vacuum analyze');
}
