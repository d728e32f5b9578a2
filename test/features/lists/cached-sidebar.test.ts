import { expect, test } from 'vitest';
import { addSections, ORGANISED, organise } from '../../support/sections.ts';
import { serverOn, useServer } from '../../support/server.ts';
import { household, idOf, newRole, removal } from '../../support/sharing.ts';

const server = useServer({ RUN_JOBS: 'false' });

const TODOS = 'nodes { id sectionId tags startDate upcomingDates(until: "2127-01-04") }';
const SIDEBAR = `{
  lists { ${ORGANISED} openCount }
  tags { name count openCount }
  shown: todos(filter: { archived: false }) { ${TODOS} }
  trash: todos(filter: { trashed: true }) { ${TODOS} }
}`;

test('no member’s cached sidebar is stale after an organising write on another server', async () => {
  const { owner, editor, viewer, listId } = await household(server);
  const uncached = await serverOn(server.database, { RUN_JOBS: 'false', RESPONSE_CACHE: 'false' });
  const caching = await serverOn(server.database, { RUN_JOBS: 'false' });
  const { kept, doomed } = await addSections(owner, listId, 'kept', 'doomed');
  const dueDate = '2127-01-01';
  const [repeat, trashed] = await owner.addMany([
    { sectionId: kept, tags: ['a'], startDate: dueDate, dueDate, recurrence: { rule: 'FREQ=DAILY' } },
    { sectionId: doomed, tags: ['b'] },
  ]);
  const own = await viewer.list();
  const admin = await server.admin();
  const writes = {
    nothing: () => undefined,
    skip: () => editor.call('skipOccurrence', { id: repeat.id, dueDate }),
    trash: () => editor.trash(trashed),
    'deleting a section with only trash': () => organise(editor, 'deleteSection', { id: doomed }),
    renameTag: () => owner.client.data('mutation { renameTag(from: "a", to: "c") }'),
    moveList: () => organise(viewer, 'moveList', { id: listId, afterId: own.id }),
    archiveList: () => organise(viewer, 'archiveList', { id: listId, archived: true }),
    deleteList: () => owner.call('deleteList', { id: listId }),
    restoreList: () => owner.call('restoreList', { id: listId }),
    handover: () => owner.client.data(newRole(listId, editor, 'OWNER')),
    'deleteTag by the heir': () => editor.client.data('mutation { deleteTag(name: "c") }'),
    removal: () => editor.client.data(removal(listId, owner)),
  };
  const expectFresh = async ({ client }, after) =>
    expect(await client.at(caching).data(SIDEBAR), after).toEqual(await client.at(uncached).data(SIDEBAR));

  for (const [name, write] of Object.entries(writes)) {
    await write();
    await Promise.all([owner, editor, viewer].map((member) => expectFresh(member, name)));
  }
  await admin.data(`mutation { deleteUser(id: "${idOf(editor)}") { id } }`);
  await expectFresh(viewer, 'erasing the owner');
  expect(await viewer.client.at(caching).data(SIDEBAR)).toMatchObject({ lists: [{ id: own.id }], tags: [] });
});
