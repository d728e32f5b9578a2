import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Planner } from '../support/planner.ts';
import { button, inspect, SIZES, useApp } from './app.ts';
import { expectRefusal, field } from './forms.ts';

const { server, open } = useApp();

function chooseFile(page, name, text) {
  return page.locator('input[type=file]').setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });
}

test.each(SIZES)('on a %s, an import asks what it must, shows a preview, and only then adds', async (_, size) => {
  const ann = await Planner.on(server);
  const listId = (await ann.list('Home')).id;
  const sheet = 'Title,Due,Shop\nMilk,03/04/2031,Corner\nBread,,\n';
  const page = await open(ann.client, '#/settings/import', { ...size, plainHttp: true });
  await button(page, 'Choose a file').waitFor();
  await inspect(page, 'import');

  await chooseFile(page, 'shopping.csv', sheet);
  await field(page, 'In this file, 03/04 means').selectOption('March 4 (month first)');
  await field(page, 'Add to').selectOption('Home');
  await page.getByText('This will add 2 todos.').waitFor();
  await page.getByText('A todo has no field for it').waitFor();
  await inspect(page, 'import-preview');
  expect(await ann.client.allTodos()).toEqual([]);

  await button(page, 'Import').click();
  await page.getByText('Added 2 todos.').waitFor();
  await inspect(page, 'import-done');
  expect(await ann.client.allTodos({ fields: 'title dueDate listId' })).toEqual([
    { title: 'Bread', dueDate: null, listId },
    { title: 'Milk', dueDate: '2031-03-04', listId },
  ]);
});

test('a file that cannot be read is explained, and one that is dropped is previewed', async () => {
  const page = await open(await server.newUser(), '#/settings/import');
  await chooseFile(page, 'other.json', '{"things": []}');
  await expectRefusal(page, 'This file is JSON, but not that of Taskwarrior or Google Tasks.');
  await field(page, 'Read it as').waitFor();
  expect(await page.getByRole('main').innerText()).not.toContain('--format');

  // React Aria ignores a dropped file that a script made, so this one comes from the disk.
  const folder = await mkdtemp(join(tmpdir(), 'todoql-drop-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const path = join(folder, 'trip.md');
  await writeFile(path, '# Trip\n- [ ] Pack\n- [ ] Go\n');
  const session = await page.context().newCDPSession(page);
  const { x, y } = await page.locator('.drop-zone').boundingBox();
  const data = { items: [], files: [path], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await session.send('Input.dispatchDragEvent', { type, x: x + 20, y: y + 20, data });
  await page.getByText('This will add 2 todos and 1 new list.').waitFor();
  await expect.poll(() => field(page, 'In this file, 03/04 means').count()).toBe(0);
});

test.each(SIZES)('on a %s, one list is exported in the chosen format', async (_, size) => {
  const ann = await Planner.on(server);
  await ann.add({ title: 'Bins', listId: (await ann.list('Home')).id });
  await ann.add({ title: 'A secret' });
  const page = await open(ann.client, '#/settings/export', size);
  await field(page, 'What to export').selectOption('Home');
  await field(page, 'Kind of file').selectOption('todo.txt');
  await inspect(page, 'export');
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Download').click()]);
  expect(download.suggestedFilename()).toMatch(/\.txt$/);
  expect(await readFile(await download.path(), 'utf8')).toMatch(/^[^\n]*Bins \+Home\s*$/);
});

test('an import makes sections of Todoist’s', async () => {
  const ann = await Planner.on(server);
  await ann.list('Home');
  const page = await open(ann.client, '#/settings/import');
  await chooseFile(page, 'Home.csv', 'TYPE,CONTENT,INDENT\nsection,Shed,\ntask,Sweep,1\n');
  await field(page, 'Add to').selectOption('Home');
  await button(page, 'Import').click();
  await page.getByText('Added 1 todo').waitFor();
  const { lists } = await ann.client.data('{ lists { sections { id name } } }');
  expect(lists).toMatchObject([{ sections: [{ name: 'Shed' }] }]);
  expect(await ann.client.allTodos({ fields: 'sectionId tags' })).toEqual([
    { sectionId: lists[0].sections[0].id, tags: [] },
  ]);
});
