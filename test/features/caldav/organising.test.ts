import { beforeEach, describe, expect, test } from 'vitest';
import { Phone, phonesOf, setting, vtodo, xml } from '../../support/dav.ts';
import { addSections, listsOf, mirrorLists, organise } from '../../support/sections.ts';
import { useServer } from '../../support/server.ts';
import { household } from '../../support/sharing.ts';

const server = useServer({ RUN_JOBS: 'false' });
let ann;
beforeEach(async () => {
  ann = await Phone.on(server);
});

describe('the order of lists', () => {
  const lists = {};
  beforeEach(async () => {
    for (const name of ['a', 'b', 'c', 'd']) lists[name] = await ann.list(name);
  });

  const numbering = (order) => setting(`<A:calendar-order>${order}</A:calendar-order>`);
  const moveList = (name, after) => organise(ann, 'moveList', { id: lists[name].id, afterId: lists[after]?.id });
  const inApi = async (phone = ann) => (await listsOf(phone)).map(({ name }) => name).join(' ');

  /** Sends one request for each list, as apps do. */
  async function number(orders, phone = ann) {
    for (const [name, order] of Object.entries(orders)) {
      const [row] = await phone.rows('PROPPATCH', phone.pathOf(lists[name]), xml('D:propertyupdate', numbering(order)));
      expect(row.statuses).toEqual({ 'calendar-order': 200 });
    }
  }

  async function numbers() {
    const rows = (await ann.find(ann.home, 1, 'D:displayname', 'A:calendar-order')).slice(1);
    return Object.fromEntries(rows.map((row) => [row.displayname, Number(row['calendar-order'])]));
  }

  async function inApp() {
    const sorted = Object.entries(await numbers()).sort(([, one], [, other]) => one - other);
    return sorted.map(([name]) => name).join(' ');
  }

  test.each(['abcd', 'dcba', 'bdac', 'cadb'])('follows an app’s numbers that arrive as %s', async (arrival) => {
    const expectMirrored = await mirrorLists(ann);
    const send = (orders) => number(Object.fromEntries([...arrival].map((name) => [name, orders[name]])));
    await send({ c: 0, a: 1, d: 2, b: 3 });
    expect(await inApi()).toBe('c a d b');
    await moveList('b');
    const orders = { d: -5, c: 0, b: 3, a: 70 };
    await send(orders);
    expect([await inApi(), await numbers()]).toEqual(['d c b a', { Inbox: -6, ...orders }]);
    await expectMirrored();
  });

  test('reaches apps from `moveList`, but changes no number that an app has set', async () => {
    await moveList('d', 'a');
    expect(await inApp()).toBe('Inbox a d b c');
    await number({ a: 10, d: 20 });
    await moveList('c', 'a');
    expect(await inApp()).toBe('Inbox a c d b');
    await moveList('d');
    expect(await numbers()).toMatchObject({ a: 10, d: 20 });
  });

  test('keeps the place of a list whose number suited the app, so that it sent none', async () => {
    await number({ a: 0, c: 2 });
    await moveList('b', 'a');
    expect(await numbers()).toMatchObject({ b: 1 });
    await number({ a: 2, c: 0 });
    expect([await inApi(), await inApp()]).toEqual(['c b a d', 'Inbox c b a d']);
  });

  test('takes in a list that an app makes with a number, and moves no other', async () => {
    await number({ a: 10, b: 20, c: 30, d: 40 });
    await moveList('c', 'd');
    for (const [name, order] of Object.entries({ y: 15, x: 5 }))
      await ann.send('MKCALENDAR', `${ann.home}${name}/`, xml('C:mkcalendar', numbering(order)));
    expect([await inApi(), await numbers()]).toMatchObject(['x a y b d c', { x: 5, y: 15 }]);
  });

  test('is a viewer’s own to set', async () => {
    const { owner, viewer, list } = phonesOf(await household(server));
    for (const member of [owner, viewer]) await member.list('own');
    lists.shared = list;
    await number({ shared: 9000 }, viewer);
    expect([await inApi(viewer), await inApi(owner)]).toEqual(['own A list', 'A list own']);
    const reader = await viewer.withToken('READ');
    const { text } = await reader.send('PROPPATCH', reader.pathOf(list), xml('D:propertyupdate', numbering(1)));
    expect([text, await inApi(viewer)]).toEqual([expect.stringContaining('need-privileges'), 'own A list']);
  });
});

describe('a task in a section', () => {
  let [list, path, sections, todo] = [];
  beforeEach(async () => {
    ann.fields = 'id title listId parentId sectionId';
    list = await ann.list();
    path = ann.pathOf(list);
    sections = await addSections(ann, list.id, 'Now', 'Later');
    await ann.save(path, 'a');
    todo = await ann.move(await ann.titled('a'), { sectionId: sections.Now });
  });

  test('keeps its ETag through changes of sections, and is still served when its list is archived', async () => {
    const other = await ann.add({ title: 'b', sectionId: sections.Now });
    const etags = await ann.etags(path);
    for (const each of [todo, other]) await ann.move(each, { sectionId: sections.Later });
    await organise(ann, 'renameSection', { id: sections.Later, name: 'Soon' });
    await organise(ann, 'deleteSection', { id: sections.Later });
    await organise(ann, 'archiveList', { id: list.id, archived: true });
    expect([Object.keys(etags).length, await ann.etags(path)]).toEqual([2, etags]);
    expect(await ann.find(ann.home, 1, 'D:displayname')).toContainEqual(expect.objectContaining({ href: path }));
  });

  test('stays there when an app edits it, and reorders it beside a task of another section', async () => {
    await ann.save(path, 'b', 'X-APPLE-SORT-ORDER:1');
    await ann.move(await ann.titled('b'), { sectionId: sections.Later });
    await ann.save(path, 'a', 'PRIORITY:1', 'X-APPLE-SORT-ORDER:2');
    expect(await ann.all()).toMatchObject([{ sectionId: sections.Later }, { title: 'a', sectionId: sections.Now }]);
  });

  test('leaves it as a subtask', async () => {
    await ann.save(path, 'b');
    await ann.save(path, 'a', 'RELATED-TO:b');
    expect(await ann.titled('a')).toMatchObject({ parentId: (await ann.titled('b')).id, sectionId: null });
  });

  test('leaves it in another list', async () => {
    await ann.put(`${ann.inbox}a.ics`, vtodo('a', 'SUMMARY:a'));
    expect(await ann.titled('a')).toMatchObject({ id: todo.id, listId: null, sectionId: null });
  });
});
