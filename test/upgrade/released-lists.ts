import { expect } from 'vitest';
import { Phone } from '../support/dav.ts';
import { FILES } from '../support/foreign-files.ts';
import {
  MARKDOWN,
  SPREADSHEET,
  TICKTICK,
  TODOIST_NESTED_REPEAT,
  WITH_STARTS_AND_SECTIONS,
} from '../support/more-foreign-files.ts';
import { RELEASED_FIELDS } from '../support/planner.ts';
import { comment, invite, share } from '../support/sharing.ts';
import { Mover } from '../support/transfer.ts';
import { expectStartDates, fillStarts } from './released-starts.ts';

// What 0.2.0 can store and 0.1.0 cannot: lists, members, comments, repeats, CalDAV's texts and import keys.

const TODOS = `id title status listId parentId assigneeId position dueDate dueTime timeZone dueAt version
  recurrence { rule from } nextOccurrence { id } comments(first: 10) { nodes { id text authorId createdAt } }`;
const LISTS = '{ lists { id name color role version members { role userId } } }';
const IMPORTED = [
  ...Object.values(FILES),
  TICKTICK,
  MARKDOWN,
  SPREADSHEET,
  TODOIST_NESTED_REPEAT,
  ...WITH_STARTS_AND_SECTIONS,
];

export async function fillLists(admin) {
  const newPhone = async () => Object.assign(new Phone(await admin.newUser()), { fields: RELEASED_FIELDS });
  const [ann, bob] = [await newPhone(), await newPhone()];
  const list = await ann.list('Home');
  await share(ann, list.id, bob);
  const { code } = await invite(ann, list.id, 'VIEWER');
  const { a, b } = await ann.tree({ a: { b: { c: {} } } }, { listId: list.id });
  await ann.edit(a, { assigneeId: bob.client.user.id });
  await comment(bob, b, 'From Bob');

  // In mid-series: the month is too short for the series' day, and two of three occurrences are left.
  const recurrence = { rule: 'FREQ=MONTHLY;COUNT=3' };
  const first = await ann.add({
    title: 'Rent',
    listId: list.id,
    dueDate: '2127-01-31',
    dueTime: '09:00',
    timeZone: 'Asia/Tokyo',
    recurrence,
  });
  const { nextOccurrence: rent } = await ann.complete(first);

  const chosen = `${ann.home}chosen-path/`;
  expect((await ann.send('MKCALENDAR', chosen)).status).toBe(201);
  await ann.save(chosen, 'own name', 'LOCATION:Shed', 'X-OWN:kept', 'DTSTART;VALUE=DATE:21270106', 'RRULE:FREQ=WEEKLY');
  // The release stores a relative alarm as a fixed time. Its text must stay as it is, also after the due date has moved.
  const alarm = ['BEGIN:VALARM', 'ACTION:DISPLAY', 'TRIGGER;RELATED=END:-PT15M', 'END:VALARM'];
  for (const uid of ['alarm', 'moved alarm']) await ann.save(chosen, uid, 'DUE:20200106T090000Z', ...alarm);
  await ann.edit(await ann.titled('moved alarm'), { dueDate: '2020-01-07' });
  await fillStarts(ann, chosen);
  await bob.save(bob.pathOf(list), 'leaves');
  const collections = [chosen, ann.pathOf(list)];
  const tokens = await Promise.all(collections.map(async (path) => (await ann.trySync(path)).token));
  await ann.move(await ann.titled('leaves'), { listId: null });

  const importer = new Mover(await admin.newUser());
  for (const file of IMPORTED) await importer.import(file);
  const archive = await new Mover(ann.client).export('TODOQL');
  return {
    ann: ann.client,
    bob: bob.client,
    importer: importer.client,
    code,
    first,
    rent,
    collections,
    tokens,
    archive,
  };
}

/** All that the API and CalDAV give of it. */
export async function listsOf(server, { ann, bob, importer, collections }) {
  const phone = new Phone(ann.at(server));
  const resources = {};
  for (const path of [...collections, phone.inbox])
    for (const [name, etag] of Object.entries(await phone.etags(path)))
      resources[path + name] = [etag, (await phone.get(path + name)).text];
  const users = [ann, bob, importer].map((user) => user.at(server));
  return {
    resources,
    todos: await Promise.all(users.map((user) => user.allTodos({ fields: TODOS }))),
    lists: await Promise.all(users.map((user) => user.data(LISTS))),
  };
}

/** An archive with a start date and a section, which 0.2.0 does not know. */
export async function newerArchive(admin) {
  const mover = new Mover(await admin.newUser());
  await mover.import('title,list,section,start date\nDig,Plot,Spring,2127-03-01', { keepSections: true });
  return mover.export('TODOQL');
}

export async function expectArchiveIsRead(admin, archive) {
  const report = await new Mover(await admin.newUser()).import(archive);
  expect(report).toMatchObject({ created: 1, listsCreated: 1, warnings: [] });
}

export async function expectSyncTokensWork(server, { ann, collections, tokens }) {
  const phone = new Phone(ann.at(server));
  const replies = await Promise.all(collections.map((path, index) => phone.trySync(path, tokens[index])));
  expect(replies).toMatchObject([
    { status: 207, rows: [] },
    { rows: [{ href: `${collections[1]}leaves.ics`, status: 404 }] },
  ]);
}

/** Uses what was stored, which changes it. */
export async function expectListsWork(server, { ann, importer, code, first, rent, archive }, admin) {
  await expectStartDates(ann.at(server));
  for (const file of IMPORTED)
    for (const keepSections of [false, true]) {
      const { created } = await new Mover(importer.at(server)).import(file, { keepSections });
      expect(created, String(file).slice(0, 80)).toBe(0);
    }

  const owner = new Mover(ann.at(server));
  const stranger = new Mover(await admin.newUser());
  expect(await stranger.import(archive)).toMatchObject({ warnings: [], created: (await owner.all()).length });
  expect(await owner.import(archive)).toMatchObject({ created: 0 });
  expect(await stranger.client.code(`mutation { acceptInvitation(code: "${code}") { id } }`)).toBe('OK');

  await owner.reopen(first);
  const { nextOccurrence: second } = await owner.complete(first);
  const { nextOccurrence: last } = await owner.complete(second);
  expect([second.dueDate, last.dueDate, (await owner.complete(last)).nextOccurrence]).toEqual([
    rent.dueDate,
    '2127-03-31',
    null,
  ]);
}
