import { describe, expect, test } from 'vitest';
import { PASSWORD } from '../support/client.ts';
import { removal, share } from '../support/sharing.ts';
import { addTodo, button, expectOutline, go, PHONE, row, secondTab, useApp } from './app.ts';
import { dayFromNow, expectStoredOutline, person } from './household.ts';

const { server, open } = useApp();

const tick = (page, title) => page.getByRole('checkbox', { name: `Complete ${title}`, exact: true }).click();

async function goOffline(page) {
  await page.context().setOffline(true);
  await page.getByRole('button', { name: /^Offline/ }).waitFor();
}

async function logIn(page, { client }) {
  await page.getByLabel('E-mail address').fill(client.user.email);
  await page.getByLabel('Password', { exact: true }).fill(PASSWORD);
  await button(page, 'Log in').click();
}

test('the app is installable, reloads offline, and sends what was done meanwhile', async () => {
  const ann = await person(server, 'Ann');
  await ann.tree({ a: {}, b: {} });
  const page = await open(ann.client, '#/inbox', { ...PHONE, serviceWorkers: 'allow' });
  await expectOutline(page, ['a', 'b']);
  await page.evaluate(() => navigator.serviceWorker.ready);
  const devTools = await page.context().newCDPSession(page);
  const { installabilityErrors } = await devTools.send('Page.getInstallabilityErrors');
  expect(installabilityErrors.map(({ errorId }) => errorId).filter((id) => id !== 'in-incognito')).toEqual([]);

  await goOffline(page);
  await addTodo(page, 'c');
  await tick(page, 'a');
  await button(page, 'Offline · 2 waiting').waitFor();
  await page.reload();
  await expectOutline(page, ['b', 'c']);
  await go(page, '#/settings');
  await page.getByRole('heading', { name: 'Settings' }).waitFor();
  expect(await ann.outline()).toBe('a b');
  await page.context().setOffline(false);
  await expectStoredOutline(ann, 'a✓ b c');
});

test('two tabs on plain HTTP share one outbox, and another user sees the result live', async () => {
  const [ann, ben] = [await person(server, 'Ann'), await person(server, 'Ben')];
  const list = await ann.list('Home');
  await share(ann, list.id, ben);
  const first = await open(ann.client, `#/list/${list.id}`, { plainHttp: true });
  const bens = await open(ben.client, `#/list/${list.id}`);
  await addTodo(first, 'a');
  await expectOutline(bens, ['a']);
  expect(await first.evaluate(() => isSecureContext)).toBe(false);

  const second = await secondTab(first);
  await expectOutline(second, ['a']);
  await goOffline(first);
  await addTodo(first, 'b');
  await expectOutline(second, ['a', 'b']);
  await addTodo(second, 'c');
  await expectOutline(first, ['a', 'b', 'c']);
  await second.close();
  await tick(bens, 'a');
  await first.context().setOffline(false);
  await expectOutline(bens, ['b', 'c']);
  await expectOutline(first, ['b', 'c']);
  expect(await ann.outline(list.id)).toBe('a✓ b c');
});

test('a todo typed for a list that has gone lands in the inbox, and a refusal is in view, in plain words', async () => {
  const [ann, ben] = [await person(server, 'Ann'), await person(server, 'Ben')];
  const list = await ben.list('Work');
  await ben.add({ title: 'theirs', listId: list.id });
  await share(ben, list.id, ann);
  const page = await open(ann.client, `#/list/${list.id}`, PHONE);
  await row(page, 'theirs').waitFor();
  await goOffline(page);
  await addTodo(page, 'mine');
  await tick(page, 'theirs');
  await ben.client.data(removal(list.id, ann));
  await page.context().setOffline(false);

  const notices = page.locator('.notices p');
  const expected = [
    '“mine” was put in your inbox. Its list was deleted, or you can no longer add to it.',
    'Could not complete “theirs”. It was deleted, or is no longer shared with you.',
  ];
  await expect.poll(() => notices.allTextContents()).toEqual(expected);
  await page.reload();
  await expect.poll(() => notices.count()).toBe(2);
  expect((await notices.last().boundingBox()).y).toBeLessThan(300);
  await button(page, 'Dismiss').first().click();
  await expect.poll(() => notices.count()).toBe(1);
  expect(await ann.outline()).toBe('mine');
});

test('a draft is not lost in silence: logging out asks first, and it becomes a notice if its todo goes', async () => {
  const ann = await person(server, 'Ann');
  const { a, b } = await ann.tree({ a: {}, b: {} });
  const page = await open(ann.client, `#/inbox?todo=${a.id}`, PHONE);
  await page.getByRole('textbox', { name: 'Add a comment' }).fill('half a thought');
  await go(page, '#/settings');
  await button(page, 'Log out').click();
  await page.getByText('Something that you typed').waitFor();
  await button(page, 'Cancel').click();

  await go(page, '#/inbox');
  await ann.trash(a);
  await expectOutline(page, ['b']);
  await go(page, `#/inbox?todo=${b.id}`);
  await page.reload();
  await expect.poll(() => page.locator('.notices blockquote').textContent()).toBe('half a thought');
  await button(page, 'Close the todo').click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
});

test('an undo whose reply is lost is sent again, and is no failure', async () => {
  const ann = await person(server, 'Ann');
  await ann.add({ title: 'a' });
  const page = await open(ann.client, '#/inbox');
  let isLost = false;
  await page.route('**/graphql', async (route) => {
    if (isLost || !route.request().postData()?.includes('restoreTodo')) return route.continue();
    isLost = true;
    await route.fetch();
    await route.abort();
  });
  await row(page, 'a').locator('.todo-body').press('Delete');
  await expectStoredOutline(ann, '');
  await button(page, 'Undo').click();
  await addTodo(page, 'b');
  await expectStoredOutline(ann, 'a b');
  await expectOutline(page, ['a', 'b']);
  expect(isLost).toBe(true);
  await expect.poll(() => page.locator('.notices').textContent()).toBe('');
});

test('an upload that never ends can be dropped, and the edits behind it then go', async () => {
  const ann = await person(server, 'Ann');
  const { id } = await ann.add({ title: 'a' });
  const page = await open(ann.client, `#/inbox?todo=${id}`);
  await page.route(
    '**/graphql',
    (route) => route.request().headers()['content-type'].startsWith('multipart') || route.continue(),
  );
  const buffer = Buffer.from('%PDF-1.4\n');
  await page.locator('input[type=file]').setInputFiles({ name: 'scan.pdf', mimeType: 'application/pdf', buffer });
  await page.getByText('sending…').waitFor();
  await addTodo(page, 'b');
  await button(page, '2 waiting').click();
  await button(page, 'Do not send scan.pdf').click();
  await expectStoredOutline(ann, 'a b');
  await page.getByRole('heading', { name: 'Nothing is waiting' }).waitFor();
});

test('the trash works offline', async () => {
  const ann = await person(server, 'Ann');
  const { old } = await ann.tree({ old: {}, fresh: {} });
  await ann.trash(old);
  const page = await open(ann.client, '#/trash');
  await button(page, 'Restore old').waitFor();
  await go(page, '#/inbox');
  await expectOutline(page, ['fresh']);
  await goOffline(page);
  await row(page, 'fresh').locator('.todo-body').press('Delete');
  await go(page, '#/trash');
  await button(page, 'Restore fresh').waitFor();
  await button(page, 'Restore old').click();
  await go(page, '#/inbox');
  await expectOutline(page, ['old']);
  await page.context().setOffline(false);
  await expectStoredOutline(ann, 'old');
});

test('unsent edits outlast an ended login, and the next user neither sees nor sends them', async () => {
  const [ann, ben] = [await person(server, 'Ann'), await person(server, 'Ben')];
  await ben.add({ title: 'Ben’s' });
  const page = await open(ann.client, '#/inbox');
  await page.getByText('Your inbox is clear').waitFor();
  await goOffline(page);
  await addTodo(page, 'Ann’s');
  await page.getByRole('textbox', { name: 'Add a todo' }).fill('half a thought');
  await ann.client.data('mutation { logout(everywhere: true) }');
  await page.context().setOffline(false);

  await logIn(page, ben);
  await expectOutline(page, ['Ben’s']);
  await expect.poll(() => page.getByRole('textbox', { name: 'Add a todo' }).inputValue()).toBe('');
  await addTodo(page, 'more');
  await expectStoredOutline(ben, 'Ben’s more');
  await ben.client.data('mutation { logout(everywhere: true) }');

  await logIn(page, ann);
  await expectOutline(page, ['Ann’s']);
  await expect.poll(() => page.getByRole('textbox', { name: 'Add a todo' }).inputValue()).toBe('half a thought');
  const again = await server.anonymous.logIn(ann.client.user.email);
  await expect.poll(() => again.allTodos({ fields: 'title' })).toEqual([{ title: 'Ann’s' }]);
});

describe('days', () => {
  // Etc/GMT+7 is seven hours behind UTC all year, so at 02:00 UTC it is the evening before.
  const WEST = 'Etc/GMT+7';

  test('Today turns at the user’s midnight', async () => {
    const ann = await person(server, 'Ann', { timeZone: WEST });
    await ann.addMany([
      { title: 'Monday’s', dueDate: '2030-04-01' },
      { title: 'Tuesday’s', dueDate: '2030-04-02' },
      { title: 'Berlin’s', dueDate: '2030-04-02', dueTime: '05:00', timeZone: 'Europe/Berlin' },
    ]);
    const page = await open(ann.client, '#/today', { timezoneId: WEST, now: '2030-04-02T06:50:00Z' });
    await expectOutline(page, ['Berlin’s', 'Monday’s']);
    await row(page, 'Berlin’s').getByText('20:00').waitFor();
    await page.clock.fastForward('11:00');
    await expectOutline(page, ['Berlin’s', 'Monday’s', 'Tuesday’s']);
    await page.getByRole('heading', { name: 'Overdue' }).waitFor();
  });

  test('a daily chore that is ticked offline in the evening, and sent days later, skips no day', async () => {
    const ann = await person(server, 'Ann', { timeZone: WEST });
    await ann.add({ title: 'Dishes', dueDate: dayFromNow(-4), recurrence: { rule: 'FREQ=DAILY' } });
    const page = await open(ann.client, '#/today', { timezoneId: WEST, now: `${dayFromNow(-3)}T02:00:00Z` });
    await row(page, 'Dishes').waitFor();
    await goOffline(page);
    await tick(page, 'Dishes');
    await page.context().setOffline(false);
    await expect
      .poll(() => ann.all())
      .toMatchObject([
        { status: 'COMPLETED', completedAt: expect.stringContaining(`${dayFromNow(-3)}T02:0`) },
        { status: 'PENDING', dueDate: dayFromNow(-3) },
      ]);
  });
});
