import { expect, test } from 'vitest';
import { Phone, phonesOf, setting, xml } from '../../support/dav.ts';
import { useServer } from '../../support/server.ts';
import { household } from '../../support/sharing.ts';

const server = useServer({ RUN_JOBS: 'false' });
const named = (name) => xml('C:mkcalendar', setting(`<D:displayname>${name}</D:displayname>`));
const deletedIdOf = async ({ client }) => (await client.data('{ deletedLists { listId } }')).deletedLists[0].listId;

test('a list that an app deleted is restored at its path, with the same names and ETags', async () => {
  const ann = await Phone.on(server);
  const path = `${ann.home}shopping/`;
  await ann.send('MKCALENDAR', path, named('Shopping'));
  await ann.save(path, 'milk', 'LOCATION:Shop');
  await ann.save(path, 'oat', 'RELATED-TO:milk');
  const [etags, syncInbox] = [await ann.etags(path), await ann.follow(ann.inbox)];
  expect((await ann.delete(path)).status).toBe(204);
  expect(await ann.call('restoreList', { id: await deletedIdOf(ann) })).toMatchObject({ name: 'Shopping' });
  expect(await ann.etags(path)).toEqual(etags);
  await syncInbox();
});

test('a restored list gets its default path if another list has taken its own', async () => {
  const ann = await Phone.on(server);
  const path = `${ann.home}shopping/`;
  await ann.send('MKCALENDAR', path, named('Old'));
  await ann.delete(path);
  await ann.send('MKCALENDAR', path, named('New'));
  const list = await ann.call('restoreList', { id: await deletedIdOf(ann) });
  const nameAt = async (at) => (await ann.find(at, 0, 'D:displayname'))[0].displayname;
  expect([await nameAt(path), await nameAt(ann.pathOf(list))]).toEqual(['New', 'Old']);
});

test('sync tokens from before the deletion are refused, since a todo may have left the list unreported', async () => {
  const { owner, editor, list } = phonesOf(await household(server));
  const [taken, kept] = await owner.addMany([{ listId: list.id }, { listId: list.id }]);
  const tokens = await Promise.all(
    [owner, editor].map(async (phone) => (await phone.trySync(phone.pathOf(list))).token),
  );
  await owner.call('deleteList', list);
  await owner.restore(taken);
  await owner.call('restoreList', list);
  for (const [index, phone] of [owner, editor].entries()) {
    const path = phone.pathOf(list);
    expect(await phone.trySync(path, tokens[index])).toMatchObject({ status: 403, condition: 'valid-sync-token' });
    expect(Object.keys(await phone.etags(path))).toEqual([`${kept.id}.ics`]);
  }
});
