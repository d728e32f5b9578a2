import { randomUUID } from 'node:crypto';
import { beforeEach, describe, expect, test } from 'vitest';
import { tickTickOf } from '../../support/more-foreign-files.ts';
import { useServer } from '../../support/server.ts';
import { share } from '../../support/sharing.ts';
import { Mover, unzip, zipOf } from '../../support/transfer.ts';

const server = useServer({ RUN_JOBS: 'false' });
const KEEP = { keepSections: true };
const HOME = { ...KEEP, name: 'Home [1].csv' };
const todoist = (...rows) => `TYPE,CONTENT,INDENT,DATE\n${rows.join('\n')}\n`;
const PROJECT = todoist(
  'task,a,1',
  'section,Ideas',
  'section,Doing',
  'task,b,1',
  'task,c,2',
  'task,d,2,every day',
  'section,Done',
);

let ann;
beforeEach(async () => {
  ann = await Mover.on(server);
});
const tagsOf = async (mover) => Object.fromEntries((await mover.read()).map(({ title, tags }) => [title, tags.join()]));
const archiveList = (mover, id) => mover.client.data(`mutation { archiveList(id: "${id}", archived: true) { id } }`);

describe('keepSections', () => {
  test('makes Todoist’s sections in their order, the empty ones too, and no tags', async () => {
    expect((await ann.import(PROJECT, HOME)).warnings).toEqual([expect.stringContaining('cannot be a subtask')]);
    expect(await ann.boards()).toEqual(['Home: a | Ideas: | Doing: b d | Done:']);
    expect(await tagsOf(ann)).toEqual({ a: '', b: '', c: '', d: '' });
  });

  test('is off by default: Todoist’s sections are tags, and a CSV’s are in comments', async () => {
    await ann.import(PROJECT, { name: HOME.name });
    await ann.import('title,list,section\ne,Home,Doing');
    expect(await ann.boards()).toEqual(['Home: a b d e']);
    expect(await tagsOf(ann)).toEqual({ a: '', b: 'doing', c: 'doing', d: 'doing', e: '' });
    expect((await ann.read()).at(-1).notes).toEqual(['Section: Doing']);

    expect(await ann.import(PROJECT, HOME)).toMatchObject({ created: 0, skipped: 4 });
    expect(await ann.boards()).toEqual(['Home: a b d e']);
  });

  test('gives each project of a backup its own, also if it has no tasks', async () => {
    const files = {
      'Plan [1].csv': todoist('section,A', 'section,B'),
      'Work [2].csv': todoist('section,B', 'task,a,1'),
    };
    await ann.import(await zipOf(files), KEEP);
    await ann.import(todoist('section,C'), HOME);
    expect(await ann.boards()).toEqual(['Plan: | A: | B:', 'Work: | B: a', 'Home: | C:']);
  });

  test.each([
    [
      'TickTick’s columns',
      tickTickOf(
        { Title: 'b', 'Column Name': 'Two', 'Column Order': 5 },
        { Title: 'a', 'Column Name': 'One', 'Column Order': -9 },
      ),
    ],
    ['a CSV’s column', 'Name,Projects,Section/Column\na,Boat,One\nb,Boat,Two'],
    ['Markdown’s subheadings', '# Boat\n## Preface\n## One\n- [ ] a\n  - [ ] c\n### Two\n- [ ] b'],
  ])('makes sections of %s', async (_name, file) => {
    expect((await ann.import(file, KEEP)).warnings).toEqual([]);
    expect(await ann.boards()).toEqual(['Boat: | One: a | Two: b']);
    expect(Object.values(await tagsOf(ann)).join('')).toBe('');
  });

  test('reuses a list’s sections by name, and a file with nothing new changes none', async () => {
    const [, doing] = await ann.addSections((await ann.list('Home')).id, 'Mine', 'DOING');
    await ann.import(PROJECT, HOME);
    await ann.import(`${PROJECT}task,e,1`, HOME);
    expect(await ann.boards()).toEqual(['Home: a | Mine: | DOING: b d | Ideas: | Done: e']);
    await ann.client.data(`mutation { deleteSection(id: "${doing}") { id } }`);
    await ann.import(PROJECT, HOME);
    expect(await ann.boards()).toEqual(['Home: a b d | Mine: | Ideas: | Done: e']);
  });

  test('brings a shared list’s new sections on its owner’s feed, unless it is a dry run', async () => {
    const bob = await Mover.on(server);
    const listId = (await bob.list('Ours')).id;
    await share(bob, listId, ann);
    const { cursor } = (await bob.client.data('{ changes { cursor } }')).changes;
    const changes = async () =>
      (await bob.client.data(`{ changes(since: "${cursor}") { lists { version sections { name } } todos { title } } }`))
        .changes;
    const file = todoist('section,Doing', 'task,a,1');
    const report = await ann.import(file, { ...KEEP, listId, dryRun: true });
    expect(await changes()).toEqual({ lists: [], todos: [] });
    expect(await ann.import(file, { ...KEEP, listId })).toEqual(report);
    expect(await changes()).toMatchObject({ lists: [{ sections: [{ name: 'Doing' }] }], todos: [{ title: 'a' }] });
    expect(await bob.boards()).toEqual(['Ours: | Doing: a']);
  });

  test('falls back to tags in the inbox', async () => {
    const { warnings } = await ann.import(todoist('section,Ideas', 'section,Doing', 'task,a,1', 'task,b,2'), KEEP);
    expect(warnings).toEqual(
      ['Ideas', 'Doing'].map((name) => expect.stringContaining(`section "${name}": The inbox has no sections`)),
    );
    expect(await tagsOf(ann)).toEqual({ a: 'doing', b: 'doing' });
  });

  test('falls back to tags, or a comment, once a list has 100', async () => {
    await ann.addSections((await ann.list('Home')).id, 'Mine');
    const sections = Array.from({ length: 100 }, (_, index) => `section,S${index + 1}`);
    const long = 'x'.repeat(60);
    const { warnings } = await ann.import(
      todoist(...sections, 'task,a,1', `section,${long}`, 'task,b,1', 'section,mine', 'task,c,1'),
      HOME,
    );
    expect(warnings).toEqual(
      [/"S100": A list has 100/, /A list has 100/, /does not fit in 20 tags/].map((text) =>
        expect.stringMatching(text),
      ),
    );
    expect(await ann.boards()).toEqual([expect.stringMatching(/^Home: a b \| Mine: c \| S1: .* S99:$/)]);
    expect(await ann.read()).toMatchObject([{ tags: ['s100'] }, { tags: [], notes: [`Tags: ${long}`] }, { tags: [] }]);
  });

  test('cuts a long name, and finds that section again', async () => {
    const file = (title) => `title,list,section\n${title},Home,\0${'🥕'.repeat(120)}`;
    expect((await ann.import(file('a'), KEEP)).warnings).toEqual([expect.stringContaining('Its name does not fit')]);
    await ann.import(file('b'), KEEP);
    expect(await ann.boards()).toEqual([`Home: | \ufffd${'🥕'.repeat(98)}…: a b`]);
  });

  test('tags a subtask that names another section than the todo above it', async () => {
    const file = 'title,parent,list,section\na,,Home,One\nb,a,,\nc,b,,one\nd,a,,Two\ne,gone,Home,Three';
    expect((await ann.import(file, KEEP)).warnings).toEqual([
      expect.stringContaining('"gone" is not in the file'),
      expect.stringMatching(/^line 5: A subtask cannot be in the section "Two"/),
    ]);
    expect(await ann.boards()).toEqual(['Home: | One: a | Three: e']);
    expect(await tagsOf(ann)).toMatchObject({ b: '', c: '', d: 'two' });
  });
});

test('an import says so if it puts todos in an archived list', async () => {
  await archiveList(ann, (await ann.list('Old')).id);
  expect((await ann.import('a +old\nb +old')).warnings).toEqual([
    expect.stringMatching(/^list "Old": .*still archived/),
  ]);
});

describe('our archive', () => {
  async function organised() {
    const listId = (await ann.list('Home')).id;
    const [first, , twin] = await ann.addSections(listId, 'Same', 'Empty', 'Same');
    const [, , trashed] = await ann.addMany([
      { title: 'a', sectionId: twin },
      { title: 'b', sectionId: first },
      { title: 'c', sectionId: twin },
    ]);
    await ann.trash(trashed);
    return { listId, first, twin };
  }

  test('keeps sections, and the user’s own order and archive of lists, after the lists that are there', async () => {
    const [bob, cy] = [await Mover.on(server), await Mover.on(server)];
    await organised();
    await ann.addSections((await ann.list('Blank')).id, 'Only');
    const shared = (await bob.list('Shared')).id;
    await bob.add({ title: 'd', listId: shared });
    await share(bob, shared, ann);
    await ann.add({ title: 'e', listId: (await ann.list('Attic')).id });
    await ann.client.data(`mutation { moveList(id: "${shared}") { id } }`);
    await archiveList(ann, shared);

    await cy.list('Zoo');
    const archive = await ann.export('TODOQL');
    expect(await cy.import(archive)).toMatchObject({ created: 5, listsCreated: 4, warnings: [] });
    expect(await cy.import(archive)).toMatchObject({ created: 0, listsCreated: 0, warnings: [] });
    await cy.restore((await cy.all({ trashed: true }))[0]);
    expect(await cy.boards()).toEqual([
      'Zoo:',
      'Shared: d',
      'Home: | Same: b | Empty: | Same: a c',
      'Blank: | Only:',
      'Attic: e',
    ]);
    const { lists } = await cy.client.data('{ lists { name archived } }');
    expect(lists.filter(({ archived }) => archived)).toEqual([{ name: 'Shared', archived: true }]);
  });

  test('puts a lost todo back in its section, which it knows by id', async () => {
    const { twin } = await organised();
    const archive = await ann.export('TODOQL');
    await ann.client.data(`mutation { emptyTrash renameSection(id: "${twin}", name: "Renamed") { id } }`);
    expect(await ann.import(archive)).toMatchObject({ created: 1 });
    await ann.restore((await ann.all({ trashed: true }))[0]);
    expect(await ann.boards()).toEqual(['Home: | Same: b | Empty: | Renamed: a c']);
  });

  test('that is damaged in its sections or lists is refused, and nothing is stored', async () => {
    const { listId, first, twin } = await organised();
    const files = await unzip(await ann.export('TODOQL'));
    const bob = await Mover.on(server);
    const [own] = await bob.addSections((await bob.list('Own')).id, 'Mine');
    const edited = (name, from, to) => ({ ...files, [name]: String(files[name]).replace(from, to) });
    const { 'sections.jsonl': _, ...lacking } = files;
    for (const [damaged, cause] of [
      [lacking, /lacks "sections.jsonl"/],
      [edited('sections.jsonl', /.*\n$/, ''), /does not hold the 3 sections/],
      [edited('sections.jsonl', twin, first), /line 3: .* twice/],
      [edited('sections.jsonl', listId, randomUUID()), /line 1: .* has no list/],
      [edited('sections.jsonl', '"Empty"', '7'), /line 2: sections.jsonl, name/],
      [edited('todos.jsonl', first, own), /line 2: .* has no section/],
      [edited('todos.jsonl', `"${listId}"`, 'null'), /line 1: .* has no section/],
      [edited('todos.jsonl', '"startDate":null', '"startDate":"2127-02-30"'), /line 1: todos.jsonl, startDate/],
      [edited('todoql.json', '"archived": false', '"archived": "no"'), /lists, 0, archived/],
    ])
      expect(await bob.tryImport(await zipOf(damaged))).toMatchObject({
        code: 'VALIDATION_ERROR',
        message: expect.stringMatching(cause),
      });
    expect([await bob.boards(), await bob.all()]).toEqual([['Own: | Mine:'], []]);

    const { warnings } = await bob.import(await zipOf(edited('sections.jsonl', '"Empty"', '" "')));
    expect(warnings).toEqual([expect.stringContaining('has become "Unnamed"')]);
  });
});
