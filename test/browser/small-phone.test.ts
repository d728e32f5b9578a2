import { expect, test } from 'vitest';
import { button, go, PHONE, row, useApp } from './app.ts';
import { person } from './household.ts';

const { server, open } = useApp();

const SMALL_PHONE = { ...PHONE, viewport: { width: 320, height: 568 } };

test('Enter picks a tag after a correction, and Settings does not offer to undo that', async () => {
  const ann = await person(server, 'Ann');
  await ann.add({ title: 'Call mum' });
  const page = await open(ann.client, '#/inbox', SMALL_PHONE);
  await row(page, 'Call mum').getByText('Call mum').tap();
  await button(page, 'Tag').tap();
  await page.getByPlaceholder('Find or make a tag').pressSequentially('familyy');
  await page.keyboard.press('Backspace');
  await page.keyboard.press('Enter');
  await button(page, 'Remove the tag family').waitFor();

  await go(page, '#/settings/password');
  await button(page, 'Change password').waitFor();
  expect(await page.getByRole('button', { name: /^Undo:/ }).count()).toBe(0);
});

test('a filter’s query stays in view while its last terms are pressed', async () => {
  const ann = await person(server, 'Ann');
  const page = await open(ann.client, '#/edit-filter', SMALL_PHONE);
  await button(page, 'subtask').tap();
  const query = page.getByLabel('Show todos that are');
  await expect.poll(() => query.inputValue()).toBe('subtask');
  expect((await query.boundingBox()).y).toBeGreaterThan(0);
});
