import { describe, expect, test } from 'vitest';
import { PASSWORD } from '../../support/client.ts';
import { Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';
import { ACCEPT, newRole, removal } from '../../support/sharing.ts';

const BAD = 'INVALID_CREDENTIALS';
const CREATE = `mutation ($id: ID!, $uses: Int) {
  createInvitation(listId: $id, role: VIEWER, uses: $uses) { code invitation { id usesLeft } }
}`;
const PREVIEW = 'query ($code: String!) { invitation(code: $code) { listName ownerName role } }';
const server = useServer({ RUN_JOBS: 'false' });

const people = (length) => Promise.all(Array.from({ length }, () => Planner.on(server)));

async function linkWith(uses) {
  const owner = new Planner(await server.newUser({ name: 'Ann' }));
  const { id } = await owner.list('Shopping');
  const { code, invitation } = (await owner.client.data(CREATE, { id, uses })).createInvitation;
  return {
    owner,
    listId: id,
    code,
    invitation,
    accept: ({ client }) => client.code(ACCEPT, { code }),
    preview: async ({ client }) => (await client.data(PREVIEW, { code })).invitation,
    revoke: () => owner.client.data(`mutation { revokeInvitation(id: "${invitation.id}") { usesLeft } }`),
    async usesLeft() {
      const { list } = await owner.client.data(`{ list(id: "${id}") { invitations { usesLeft } } }`);
      return list.invitations.map(({ usesLeft }) => usesLeft);
    },
  };
}

describe('uses', () => {
  test('are 1 by default, and from 1 to 19', async () => {
    const { owner, listId: id, invitation } = await linkWith(undefined);
    const given = async (uses) => (await owner.client.data(CREATE, { id, uses })).createInvitation.invitation.usesLeft;
    expect([invitation.usesLeft, await given(null), await given(19)]).toEqual([1, 1, 19]);
    for (const uses of [0, -1, 20])
      expect(await owner.client.error(CREATE, { id, uses })).toMatchObject({
        code: 'VALIDATION_ERROR',
        issues: [{ path: ['uses'] }],
      });
  });

  test('go down with each new member, but not with a retry, which works after the last use too', async () => {
    const [link, [bob, cy, late]] = [await linkWith(2), await people(3)];
    expect(await Promise.all([bob, bob, bob, link.owner].map(link.accept))).toEqual(Array(4).fill('OK'));
    expect(await link.usesLeft()).toEqual([1]);
    expect([await link.accept(cy), await link.usesLeft()]).toEqual(['OK', []]);
    expect(await Promise.all([bob, cy, late].map(link.accept))).toEqual(['OK', 'OK', BAD]);
  });

  test('let in three of six who race for three', async () => {
    const link = await linkWith(3);
    const codes = await Promise.all((await people(6)).map(link.accept));
    expect(codes.sort()).toEqual([BAD, BAD, BAD, 'OK', 'OK', 'OK']);
    const { list } = await link.owner.client.data(`{ list(id: "${link.listId}") { members { role } } }`);
    expect(list.members.map(({ role }) => role)).toEqual(['OWNER', 'VIEWER', 'VIEWER', 'VIEWER']);
  });

  test('end with a revocation, which leaves the members', async () => {
    const [link, [bob, late]] = [await linkWith(5), await people(2)];
    await link.accept(bob);
    expect(await link.revoke()).toEqual({ revokeInvitation: { usesLeft: 4 } });
    expect([await link.accept(bob), await link.accept(late)]).toEqual(['OK', BAD]);
  });

  test.each(
    Object.entries({
      'is removed': ({ owner, listId }, member) => owner.client.data(removal(listId, member)),
      leaves: ({ listId }, member) => member.client.data(removal(listId, member)),
      'is erased': (_link, member) => member.client.data(`mutation { deleteMe(password: "${PASSWORD}") }`),
    }),
  )('end when one who used the link %s, and other links and members stay', async (how, go) => {
    const [link, [bob, cy, late]] = [await linkWith(5), await people(3)];
    await link.owner.client.data(CREATE, { id: link.listId, uses: 7 });
    await Promise.all([bob, cy].map(link.accept));
    await go(link, bob);
    expect(await link.usesLeft()).toEqual([7]);
    expect(await Promise.all([bob, cy, late].map(link.accept))).toEqual([
      how === 'is erased' ? 'UNAUTHENTICATED' : BAD,
      'OK',
      BAD,
    ]);
  });
});

describe('a preview', () => {
  test('names the list, its present owner and the role, and uses nothing up', async () => {
    const [link, bob] = [await linkWith(1), new Planner(await server.newUser({ name: 'Bob' }))];
    expect(await link.preview(bob)).toEqual({ listName: 'Shopping', ownerName: 'Ann', role: 'VIEWER' });
    expect([await link.usesLeft(), await bob.client.data('{ lists { id } }')]).toEqual([[1], { lists: [] }]);

    await link.accept(bob);
    await link.owner.call('updateList', { id: link.listId, input: { name: 'Food' } });
    await link.owner.client.data(newRole(link.listId, bob, 'OWNER'));
    expect(await link.preview(bob)).toMatchObject({ listName: 'Food', ownerName: 'Bob' });
  });

  test('refuses a wrong, used, revoked or expired code as acceptInvitation does', async () => {
    const [used, revoked, expired] = await Promise.all([1, 1, 1].map(linkWith));
    const [bob, { client }] = await people(2);
    await used.accept(bob);
    await revoked.preview({ client });
    await revoked.revoke();
    await server.database.sql('update invitations set expires_at = $2 where id = $1', [
      expired.invitation.id,
      new Date(0),
    ]);
    const { message } = await client.error(ACCEPT, { code: 'wrong' });
    for (const { code } of [{ code: '\0' }, used, revoked, expired])
      expect(await client.error(PREVIEW, { code })).toMatchObject({ code: BAD, message });
  });

  test('shares the count of wrong codes with acceptInvitation, and a right code does not count', async () => {
    const [link, [bob]] = [await linkWith(1), await people(1)];
    const times = (length, query, code) => Promise.all(Array.from({ length }, () => bob.client.code(query, { code })));
    expect(await times(21, PREVIEW, link.code)).toEqual(Array(21).fill('OK'));
    expect([...(await times(10, PREVIEW, 'wrong')), ...(await times(10, ACCEPT, 'wrong'))]).toEqual(
      Array(20).fill(BAD),
    );
    expect([...(await times(1, PREVIEW, link.code)), await link.accept(bob)]).toEqual(['RATE_LIMITED', 'RATE_LIMITED']);
  });
});
