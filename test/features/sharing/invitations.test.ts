import { describe, expect, test } from 'vitest';
import { Planner } from '../../support/planner.ts';
import { useServer } from '../../support/server.ts';
import { ACCEPT, household, idOf, invitation, invite, removal, share } from '../../support/sharing.ts';

const server = useServer({ TRUST_PROXY: 'loopback', RUN_JOBS: 'false' });
const accept = ({ client }, { code }) => client.code(ACCEPT, { code });
const listOf = async ({ client }, id) =>
  (await client.data(`{ list(id: "${id}") { members { userId name email role } invitations { id role expiresAt } } }`))
    .list;

test('a code makes a member of the one who pastes it, and is stored only as a hash', async () => {
  const [ann, bob] = [await Planner.on(server), await Planner.on(server)];
  const list = await ann.list();
  const { code, invitation } = await invite(ann, list.id, 'VIEWER');
  expect(Math.round((Date.parse(invitation.expiresAt) - Date.now()) / 3_600_000)).toBe(7 * 24);
  expect(await listOf(ann, list.id)).toMatchObject({ members: [{ role: 'OWNER' }], invitations: [invitation] });
  expect(JSON.stringify(await server.database.sql('select * from invitations'))).not.toContain(code);

  expect(await bob.client.data(ACCEPT, { code: ` ${code.toUpperCase()}\n` })).toEqual({
    acceptInvitation: { ...list, role: 'VIEWER' },
  });
  const members = [
    [ann, 'OWNER'],
    [bob, 'VIEWER'],
  ].map(
    ([
      {
        client: { user },
      },
      role,
    ]) => ({ userId: user.id, name: user.name, email: user.email, role }),
  );
  expect(await listOf(ann, list.id)).toEqual({ members, invitations: [] });
  await invite(ann, list.id);
  expect(await listOf(bob, list.id)).toEqual({ members, invitations: [] });
});

test('a wrong, used, revoked or expired code is refused alike, and so is one’s own after a removal', async () => {
  const { owner, listId } = await household(server);
  const [used, revoked, expired] = [
    await invite(owner, listId),
    await invite(owner, listId),
    await invite(owner, listId),
  ];
  const [former, stranger] = [await Planner.on(server), await Planner.on(server)];
  await accept(former, used);
  const revoke = `mutation { revokeInvitation(id: "${revoked.invitation.id}") { id } }`;
  expect([await owner.client.code(revoke), await owner.client.code(revoke)]).toEqual(['OK', 'NOT_FOUND']);
  await server.database.sql(`update invitations set expires_at = now() - interval '1 s' where id = $1`, [
    expired.invitation.id,
  ]);

  const errors = [];
  for (const { code } of [{ code: 'wrong' }, used, revoked, expired])
    errors.push(await stranger.client.error(ACCEPT, { code }));
  await owner.client.data(removal(listId, former));
  errors.push(await former.client.error(ACCEPT, { code: used.code }));
  expect(new Set(errors.map(({ code, message }) => `${code} ${message}`))).toEqual(
    new Set([expect.stringMatching(/^INVALID_CREDENTIALS/)]),
  );
  expect((await listOf(owner, listId)).invitations).toEqual([]);
});

test('a member who sends their own code or an open one keeps their role, and uses nothing up', async () => {
  const [ann, bob] = [await Planner.on(server), await Planner.on(server)];
  const { id } = await ann.list();
  const [own, open] = [await invite(ann, id, 'VIEWER'), await invite(ann, id, 'EDITOR')];
  const roles = [];
  for (const [{ client }, { code }] of [
    [bob, own],
    [bob, own],
    [bob, open],
    [ann, open],
  ])
    roles.push((await client.data(ACCEPT, { code })).acceptInvitation.role);
  expect(roles).toEqual(['VIEWER', 'VIEWER', 'VIEWER', 'OWNER']);
  expect((await listOf(ann, id)).invitations).toEqual([open.invitation]);
});

test('of five who send one code at once, one gets in', async () => {
  const [ann, ...others] = await Promise.all(Array.from({ length: 6 }, () => Planner.on(server)));
  const created = await invite(ann, (await ann.list()).id);
  const codes = await Promise.all(others.map((other) => accept(other, created)));
  expect(codes.sort()).toEqual([...Array(4).fill('INVALID_CREDENTIALS'), 'OK']);
});

test('after 20 wrong codes an account must wait, from whichever address', async () => {
  const [ann, bob] = [await Planner.on(server), await Planner.on(server)];
  const created = await invite(ann, (await ann.list()).id);
  const clients = Array.from({ length: 25 }, (_, host) => bob.client.with({ 'x-forwarded-for': `192.0.2.${host}` }));
  const codes = await Promise.all(clients.map((client) => accept({ client }, { code: 'wrong' })));
  expect(codes.sort()).toEqual([...Array(20).fill('INVALID_CREDENTIALS'), ...Array(5).fill('RATE_LIMITED')]);
  expect([await accept(bob, created), await accept(await Planner.on(server), created)]).toEqual(['RATE_LIMITED', 'OK']);
});

describe('a list', () => {
  test('has 50 open invitations at most, none of them for an owner', async () => {
    const ann = await Planner.on(server);
    const { id } = await ann.list();
    const codes = await Promise.all(Array.from({ length: 51 }, () => ann.client.code(invitation(id))));
    expect(codes.filter((code) => code !== 'OK')).toEqual(['LIMIT_EXCEEDED']);
    expect(await ann.client.code(invitation(id, 'OWNER'))).toBe('VALIDATION_ERROR');
  });

  test('has 20 members at most, however they race', async () => {
    const [ann, ...others] = await Promise.all(Array.from({ length: 21 }, () => Planner.on(server)));
    const { id } = await ann.list();
    const codes = await Promise.all(others.map(async (other) => accept(other, await invite(ann, id))));
    expect(codes.filter((code) => code !== 'OK')).toEqual(['LIMIT_EXCEEDED']);
    expect(await listOf(ann, id)).toMatchObject({ members: { length: 20 }, invitations: { length: 1 } });
  });

  test('counts among the 500 of each member', async () => {
    const [ann, bob] = [await Planner.on(server), await Planner.on(server)];
    await server.database.sql(
      `insert into lists (id, owner_id, change_seq, name, version, created_at, updated_at)
       select gen_random_uuid(), $1, -n, 'a', 1, now(), now() from generate_series(1, 499) as n`,
      [idOf(bob)],
    );
    await share(ann, (await ann.list()).id, bob);
    expect(await bob.code('createList', { input: { name: 'a' } })).toBe('LIMIT_EXCEEDED');
    expect(await accept(bob, await invite(ann, (await ann.list()).id))).toBe('LIMIT_EXCEEDED');
  });
});
