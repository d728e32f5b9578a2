import { expect, test } from 'vitest';
import { Planner } from '../support/planner.ts';
import { comment, removal, share } from '../support/sharing.ts';
import { button, inspect, SIZES, useApp } from './app.ts';

const { server, open } = useApp();

async function sharedTodo() {
  const [ann, bob] = await Promise.all(
    ['Ann Lee', 'Bob Ray'].map(async (name) => new Planner(await server.newUser({ name }))),
  );
  const listId = (await ann.list('Family')).id;
  await share(ann, listId, bob);
  return { ann, bob, todo: await ann.add({ title: 'Book the train', listId }) };
}

const openAs = ({ client }, todo, options) => open(client, `#/list/${todo.listId}?todo=${todo.id}`, options);
const texts = (page) => page.locator('.comment .markdown').allTextContents();
const expectTexts = (page, wanted) => expect.poll(() => texts(page), { timeout: 20_000 }).toEqual(wanted);
const newComment = (page) => page.getByRole('textbox', { name: 'Add a comment' });
const commentWith = (page, text) => page.locator('.comment').filter({ hasText: text });

async function write(page, text) {
  await newComment(page).fill(text);
  await button(page, 'Send').click();
}

async function act(page, text, action) {
  await button(commentWith(page, text), 'More for this comment').click();
  await page.getByRole('menuitem', { name: action }).click();
}

test('two members see each other’s comments at once, and only the owner deletes another’s', async () => {
  const { ann, bob, todo } = await sharedTodo();
  const [anns, bobs] = await Promise.all([openAs(ann, todo), openAs(bob, todo, { plainHttp: true })]);
  await write(anns, 'Night train?');
  await expectTexts(bobs, ['Night train?']);
  await expect.poll(() => commentWith(bobs, 'Night').textContent()).toContain('Ann Lee');
  await expect.poll(() => commentWith(bobs, 'Night').getByRole('button').count()).toBe(0);

  await write(bobs, 'Yes');
  await act(bobs, 'Yes', 'Edit');
  await bobs.locator('.comment-editor textarea:focus').waitFor();
  await bobs.keyboard.type(', **please**');
  await bobs.keyboard.press('Control+Enter');
  await expectTexts(anns, ['Night train?', 'Yes, please']);
  await ann.client.data(removal(todo.listId, bob));
  await anns.getByText('Shared with Bob Ray').waitFor({ state: 'detached' });
  await commentWith(anns, 'Bob Ray').waitFor();
  await act(anns, 'please', 'Delete');
  await button(anns.getByRole('alertdialog'), 'Delete').click();
  await expectTexts(anns, ['Night train?']);
});

test('comments are read and written offline, and do not flicker when they are sent', async () => {
  const { ann, bob, todo } = await sharedTodo();
  await comment(bob, todo, 'First');
  const page = await openAs(ann, todo);
  await expectTexts(page, ['First']);
  await button(page, 'Close the todo').click();
  await page.context().setOffline(true);
  await page.locator('.todo-body').click();
  await write(page, 'Second');
  await expectTexts(page, ['First', 'Second']);

  const element = await commentWith(page, 'Second').elementHandle();
  await comment(bob, todo, 'Meanwhile');
  await page.context().setOffline(false);
  await expectTexts(page, ['First', 'Meanwhile', 'Second']);
  expect(await element.evaluate((each) => each.isConnected)).toBe(true);
});

test('drafts outlast a reload, and an edit outlasts its comment', async () => {
  const { ann, bob, todo } = await sharedTodo();
  const { id } = await comment(bob, todo, 'Mine');
  const page = await openAs(bob, todo);
  await act(page, 'Mine', 'Edit');
  await page.getByRole('textbox', { name: 'Edit the comment' }).fill('Mine, edited');
  await newComment(page).fill('a'.repeat(20_001));
  await page.keyboard.press('Control+Enter');
  await page.getByText('1 character too long').waitFor();
  await ann.client.data(`mutation { deleteComment(id: "${id}") { id } }`);
  await page.reload();
  await expect.poll(() => newComment(page).inputValue()).toHaveLength(20_001);
  await button(page, 'Save').click();
  await expect.poll(() => page.locator('.notices blockquote').textContent()).toBe('Mine, edited');
});

test('earlier comments are shown on request, and a new one pushes none away', async () => {
  const { ann, bob, todo } = await sharedTodo();
  const numbers = Array.from({ length: 55 }, (_, index) => `Number ${index}`);
  for (const text of numbers) await comment(bob, todo, text);
  const page = await openAs(ann, todo);
  await expectTexts(page, numbers.slice(-20));
  await comment(bob, todo, 'Latest');
  await expectTexts(page, [...numbers.slice(-20), 'Latest']);
  await button(page, 'Show earlier').click();
  await expectTexts(page, [...numbers, 'Latest']);
  await expect.poll(() => button(page, 'Show earlier').count()).toBe(0);
});

test.each(SIZES)('any text is shown safely, at its time in the account’s zone, on a %s', async (_, size) => {
  const { ann, bob, todo } = await sharedTodo();
  await ann.client.data('mutation { updateMe(input: { timeZone: "Asia/Tokyo" }) { id } }');
  const { createdAt } = await comment(bob, todo, '>'.repeat(20_000));
  await comment(bob, todo, '<b>bold</b> ![a picture](https://example.com/a.png) [run](javascript:alert(1))');
  await comment(
    ann,
    todo,
    '# Trains\n\n| Day | Leaves |\n|---|--:|\n| Friday | 21:25 |\n\n> Book early\n\n- [x] `seats`',
  );
  await comment(ann, todo, 'To be edited');
  const page = await openAs(ann, todo, { ...size, timezoneId: 'Asia/Tokyo' });
  await button(page, 'Show all').click();
  await expect
    .poll(async () => (await texts(page)).slice(0, 2))
    .toEqual(['>'.repeat(20_000), '<b>bold</b> a picture [run](javascript:alert(1))']);
  await button(page, 'Show less').click();
  const links = await page.locator('.markdown a').evaluateAll((all) => all.map(({ href, rel }) => [href, rel]));
  expect(links).toEqual([['https://example.com/a.png', 'noopener noreferrer']]);
  const time = new Date(createdAt).toLocaleTimeString('en-GB', { timeStyle: 'short', timeZone: 'Asia/Tokyo' });
  await expect.poll(() => page.locator('.comment time').first().textContent()).toContain(time);

  await act(page, 'To be edited', 'Edit');
  await newComment(page).fill('Shall I book it?');
  await inspect(page, 'comments');
  await act(page, 'Trains', 'Delete');
  await page.getByRole('alertdialog').waitFor();
  await inspect(page, 'comments-delete');
});
