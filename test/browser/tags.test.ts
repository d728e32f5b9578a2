import { expect, test } from 'vitest';
import { share } from '../support/sharing.ts';
import { button, expectOutline, go, inspect, SIZES, useApp } from './app.ts';
import { expectStored, person } from './household.ts';

const { server, open } = useApp();

const expectTags = (page, lines) =>
  expect
    .poll(async () => (await page.locator('.item-text').allInnerTexts()).map((text) => text.replace(/\n+/, ': ')), {
      timeout: 20_000,
    })
    .toEqual(lines);

async function choose(page, tag, item) {
  await button(page, `Options for ${tag}`).click();
  await page.getByRole('menuitem', { name: item }).click();
}

test.each(SIZES)('tags are filtered, renamed, merged and deleted offline, with undo, on a %s', async (_, size) => {
  const ann = await person(server, 'Ann Okafor');
  await ann.addMany([
    { title: 'Stamps', tags: ['errand', 'café'] },
    { title: 'Parcel', tags: ['errands', 'errand'] },
    { title: 'Bread', tags: ['errands'], status: 'COMPLETED' },
  ]);
  const page = await open(ann.client, '#/browse', size);
  await page.getByRole('link', { name: 'Tags', exact: true }).click();
  await expectTags(page, ['café: 1 open', 'errand: 2 open', 'errands: 1 open · 1 completed']);
  await inspect(page, 'tags');
  await page.context().setOffline(true);
  await page.getByRole('searchbox', { name: 'Filter tags' }).fill('CAFE');
  await expectTags(page, ['café: 1 open']);
  await page.getByRole('searchbox', { name: 'Filter tags' }).clear();

  await choose(page, 'café', 'Rename or merge');
  await page.getByRole('textbox', { name: 'Name' }).fill(' Town ');
  await button(page, 'Rename').click();
  await page.locator('.tag-link:focus', { hasText: 'town' }).waitFor();
  await choose(page, 'errands', 'Rename or merge');
  await page.getByRole('textbox', { name: 'Name' }).fill('Errand');
  await page.getByText('“errands” will be merged into it').waitFor();
  await inspect(page, 'tag-merge');
  await button(page, 'Merge').click();
  await expectTags(page, ['errand: 2 open · 1 completed', 'town: 1 open']);
  await choose(page, 'errand', 'Delete tag');
  await button(page, 'Delete tag').click();
  await expectTags(page, ['town: 1 open']);
  await page.locator('.tag-link:focus', { hasText: 'town' }).waitFor();
  await button(page, 'Undo').click();
  await page.context().setOffline(false);
  await expectStored(ann, 'tags', { Stamps: ['town', 'errand'], Parcel: ['errand'], Bread: ['errand'] });

  await page.getByRole('main').getByRole('link', { name: 'town' }).click();
  await expectOutline(page, ['Stamps']);
});

test('other people’s todos keep a tag unless the user asks, and read-only ones always do', async () => {
  const [ann, ben] = [await person(server, 'Ann Okafor'), await person(server, 'Ben Lund')];
  for (const [title, role] of Object.entries({ Editable: 'EDITOR', Readable: 'VIEWER' })) {
    const list = await ben.call('createList', { input: { name: title } });
    await share(ben, list.id, ann, role);
    await ben.add({ title, listId: list.id, tags: ['shop'] });
  }
  await ann.add({ title: 'Own', tags: ['shop'] });
  const page = await open(ann.client);
  await go(page, '#/tags');
  await expectTags(page, ['shop: 3 open']);
  await choose(page, 'shop', 'Rename or merge');
  await page.getByRole('textbox', { name: 'Name' }).fill('store');
  await page
    .getByText(
      'This changes 1 todo. 1 todo in other people’s lists keeps the tag. 1 todo in lists that you can only read keeps the tag.',
    )
    .waitFor();
  await button(page, 'Rename').click();
  await expectStored(ann, 'tags', { Own: ['store'], Editable: ['shop'], Readable: ['shop'] });

  await choose(page, 'shop', 'Delete tag');
  await expect.poll(() => button(page, 'Delete tag').isDisabled()).toBe(true);
  await page.getByRole('checkbox', { name: 'Also change 1 todo in other people’s lists' }).check();
  await inspect(page, 'tag-delete');
  await button(page, 'Delete tag').click();
  await expectStored(ann, 'tags', { Own: ['store'], Editable: [], Readable: ['shop'] });
  await expectTags(page, ['shop: 1 open', 'store: 1 open']);
  await expect.poll(() => button(page, 'Options for shop').count()).toBe(0);
});
