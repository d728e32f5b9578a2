import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { pdf, png, upload } from '../support/files.ts';
import { Planner } from '../support/planner.ts';
import { comment, idOf, removal, share } from '../support/sharing.ts';
import { button, go, inspect, PHONE, row, SIZES, useApp } from './app.ts';

const { server, open } = useApp();

const FIELDS = `title description status priority tags dueDate dueTime timeZone recurrence { rule from } remindAt
  remindBefore assigneeId listId version attachments { filename size } subtasks { nodes { title status } }`;

const stored = async ({ client }, { id }) => (await client.data(`{ todo(id: "${id}") { ${FIELDS} } }`)).todo;
const expectStored = (user, todo, fields) =>
  expect.poll(() => stored(user, todo), { timeout: 20_000 }).toMatchObject(fields);

const panel = (page) => page.locator('.panel');
const textbox = (page, name) => panel(page).getByRole('textbox', { name, exact: true });
const field = (page, name) => panel(page).getByRole('button', { name: new RegExp(`^${name}(:|$)`) });
const choose = (page, name) => page.getByRole('menuitem', { name }).click();
const shown = (scope, text) => scope.getByText(text).first().waitFor();
const file = (name, buffer = png()) => ({ name, buffer, mimeType: 'image/png' });

async function openPanel(user, todo, options = {}) {
  const page = await open(user.client, `#/${todo.listId ? `list/${todo.listId}` : 'inbox'}?todo=${todo.id}`, options);
  await page.locator('.detail-title').waitFor();
  return page;
}

async function alone(input = {}, options = {}) {
  const user = await Planner.on(server);
  const todo = await user.add({ title: 'Milk', ...input });
  return { user, todo, page: await openPanel(user, todo, options) };
}

async function family(role) {
  const [ann, bob] = await Promise.all(
    ['Ann Lee', 'Bob Ray'].map(async (name) => new Planner(await server.newUser({ name }))),
  );
  const listId = (await ann.list('Family')).id;
  await share(ann, listId, bob, role);
  return { ann, bob, listId };
}

async function fullTodo({ ann, bob, listId }) {
  const todo = await ann.add({
    listId,
    title: 'Plan the summer trip to Lisbon with the grandparents',
    description: 'Ask about **step-free** rooms.\n\n- Near a tram stop\n- See https://example.com/lisbon',
    priority: 'HIGH',
    tags: ['travel', 'summer'],
    dueDate: '2099-04-09',
    dueTime: '09:30',
    timeZone: 'Europe/Lisbon',
    recurrence: { rule: 'FREQ=YEARLY;BYMONTH=4;BYDAY=2TH' },
    remindBefore: 60,
    assigneeId: idOf(bob),
  });
  const [train] = await ann.addMany(['Book the train', 'Find a flat'].map((title) => ({ title, parentId: todo.id })));
  await ann.complete(train);
  await upload(ann.client, todo.id, png(), 'map.png');
  await upload(ann.client, todo.id, pdf(), 'tickets.pdf');
  await comment(ann, todo, 'The night train has *two* berths left.');
  return todo;
}

describe('the title and notes', () => {
  test('are kept however the panel closes, and a visit alone sends nothing', async () => {
    const { user, todo, page } = await alone({ description: 'Oat' });
    await user.add({ title: 'Bread' });
    await textbox(page, 'Title').click();
    await shown(panel(page), 'Oat');
    await panel(page).getByText('Oat').click();
    await button(page, 'Close the todo').click();
    const ways = {
      button: () => button(page, 'Close the todo').click(),
      back: () => page.goBack(),
      another: () => row(page, 'Bread').locator('.todo-body').click(),
      escape: async () => {
        await page.keyboard.press('Escape');
        await page.keyboard.press('Escape');
        await panel(page).waitFor({ state: 'detached' });
      },
      reload: () => page.reload(),
    };
    let { version } = todo;
    for (const [title, close] of Object.entries(ways)) {
      await page.locator(`[data-todo="${todo.id}"] .todo-body`).click();
      await textbox(page, 'Title').fill(title);
      await close();
      await expectStored(user, todo, { title, version: ++version });
    }

    await panel(page).getByText('Oat').click();
    await page.keyboard.type(', not soy');
    const url = page.url();
    await page.close({ runBeforeUnload: true });
    const again = await page.context().newPage();
    await again.goto(url);
    await button(again, 'Close the todo').click();
    await expectStored(user, todo, { description: 'Oat, not soy' });
  });

  test('save as one step to undo, and a blank title is not saved', async () => {
    const { user, todo, page } = await alone({ description: 'Oat' }, { plainHttp: true });
    await textbox(page, 'Title').fill(' ');
    await page.keyboard.press('Enter');
    await expect.poll(() => textbox(page, 'Title').inputValue()).toBe('Milk');
    await textbox(page, 'Title').fill('Milk');
    await page.keyboard.type(' and eggs\n');
    await expectStored(user, todo, { title: 'Milk and eggs' });
    await page.keyboard.press('z');
    await expectStored(user, todo, { title: 'Milk' });

    await panel(page).getByText('Oat').click();
    await textbox(page, 'Notes').fill('');
    await page.keyboard.press('Escape');
    await expectStored(user, todo, { description: null });
  });

  test('do not move a button away from the click that leaves them', async () => {
    const { user, todo, page } = await alone();
    await textbox(page, 'Notes').fill('a\n\n\n\n\n\n\n**b**');
    await field(page, 'Priority').click();
    await choose(page, 'High');
    await expectStored(user, todo, { priority: 'HIGH', description: 'a\n\n\n\n\n\n\n**b**' });
    await panel(page).locator('strong').waitFor();
  });

  test.each(SIZES)('are kept, and neither cut nor sent, if too long, on a %s', async (_, size) => {
    const { user, todo, page } = await alone({}, size);
    const long = 'Word '.repeat(41).trim();
    await textbox(page, 'Title').fill(long);
    await page.keyboard.press('Enter');
    await shown(page, '4 characters too long');
    await inspect(page, 'detail-too-long');
    await button(page, 'Close the todo').click();
    await shown(page, 'The title is too long to save');
    await button(page, 'Open').click();
    await page.reload();
    await expect.poll(() => textbox(page, 'Title').inputValue()).toBe(long);
    expect(await stored(user, todo)).toMatchObject({ title: 'Milk', version: todo.version });
  });

  test('outlast another member’s change, and stay on screen if the list is unshared', async () => {
    const { ann, bob, listId } = await family();
    const todo = await ann.add({ title: 'Milk', listId });
    const page = await openPanel(bob, todo);
    await textbox(page, 'Add a comment').fill('Which shop?');
    await textbox(page, 'Title').fill('Oat milk');
    await ann.edit(todo, { title: 'Soy milk', description: 'Two litres' });
    await shown(panel(page), 'Two litres');
    await expect.poll(() => textbox(page, 'Title').inputValue()).toBe('Oat milk');

    await ann.client.data(removal(listId, bob));
    await shown(page, 'This todo is not here');
    await page.locator('.notices blockquote').waitFor();
    await page.reload();
    await expect.poll(() => page.locator('.notices blockquote').textContent()).toBe('Oat milk\n\nWhich shop?');
  });
});

test('beside the list, keys step through the rows, and closing returns the focus', async () => {
  const { user, page } = await alone();
  await user.add({ title: 'Bread' });
  await row(page, 'Bread').waitFor();
  await page.keyboard.press('j');
  await panel(page).getByRole('heading', { name: 'Bread' }).waitFor();
  await page.keyboard.press('ArrowUp');
  await panel(page).getByRole('heading', { name: 'Milk' }).waitFor();
  await page.keyboard.press('Escape');
  await page.keyboard.press('Enter');
  await page.locator('.detail:focus').waitFor();
  await page.keyboard.press('Escape');
  await expect.poll(() => page.locator('.todo-body:focus').textContent()).toContain('Milk');
});

test('fields change offline, and never on an arrow key', async () => {
  const { ann, bob, listId } = await family();
  const todo = await ann.add({ title: 'Milk', listId, tags: ['old'] });
  const page = await openPanel(ann, todo);
  await page.context().setOffline(true);
  for (const name of ['List', 'Assignee', 'Status']) {
    await field(page, name).click();
    await page.getByRole('menu').waitFor();
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Escape');
  }
  await expect.poll(() => page.getByRole('button', { name: /^Undo/ }).count()).toBe(0);

  await field(page, 'Status').click();
  await choose(page, 'In progress');
  await field(page, 'Status').and(page.locator(':focus')).waitFor();
  await field(page, 'Assignee').click();
  await choose(page, 'Bob Ray');
  await field(page, 'Tag').click();
  await page.getByPlaceholder('Find or make a tag').fill('Shop');
  await choose(page, 'Make the tag');
  await button(page, 'Remove the tag old').click();
  await field(page, 'Date').click();
  await page.getByLabel('Date', { exact: true }).fill('2099-04-09');
  await page.getByLabel('Time', { exact: true }).fill('09:30');
  await button(page, 'Save').click();
  await field(page, 'Time zone').click();
  await choose(page, 'another zone');
  await page.getByPlaceholder('Find a city').fill('new york');
  await choose(page, 'New York');
  await shown(panel(page), /Fixed to 0?9:30 New York time/);
  await shown(panel(page), '13:30');
  await page.context().setOffline(false);
  const due = { dueDate: '2099-04-09', dueTime: '09:30:00', timeZone: 'America/New_York' };
  await expectStored(ann, todo, { ...due, status: 'IN_PROGRESS', assigneeId: idOf(bob), tags: ['shop'] });

  await field(page, 'Time zone').click();
  await choose(page, 'wherever you are');
  await field(page, 'List').click();
  await choose(page, 'Inbox');
  await expectStored(ann, todo, { ...due, timeZone: null, listId: null });
});

describe('a repeat', () => {
  test('takes today if there is no date, and asks "this one, or all" when its date changes', async () => {
    const { user, todo, page } = await alone({}, { now: '2099-04-09T12:00:00Z' });
    await field(page, 'Repeat').click();
    await choose(page, 'Every week on Thursday');
    await expectStored(user, todo, { dueDate: '2099-04-09', recurrence: { rule: 'FREQ=WEEKLY;BYDAY=TH' } });
    await field(page, 'Date').click();
    await page.getByRole('button', { name: /^Tomorrow/ }).click();
    await button(page, 'This and all later ones').click();
    await shown(panel(page), 'Every week on Friday');
    await field(page, 'Repeat').click();
    await choose(page, 'Do not repeat');
    await expectStored(user, todo, { dueDate: '2099-04-10', recurrence: null });
  });

  test('from another app is said in words, and keeps what the user does not change', async () => {
    const rule = 'FREQ=MONTHLY;INTERVAL=1;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1';
    const { user, todo, page } = await alone({ dueDate: '2099-04-30', recurrence: { rule } });
    await shown(panel(page), 'Every month on the last weekday');
    await field(page, 'Repeat').click();
    await choose(page, 'Custom');
    await button(page, 'Save').click();
    await field(page, 'Repeat').click();
    await choose(page, 'Custom');
    await page.getByLabel('Every').fill('2');
    await page.getByLabel('Ends').selectOption('On a day');
    await page.getByLabel('Last day').fill('0026-01-01');
    await button(page, 'Save').click();
    await shown(page, 'That is the year 26');
    await page.getByLabel('Last day').fill('2101-01-01');
    await button(page, 'Save').click();
    const recurrence = { rule: `${rule.replace('INTERVAL=1', 'INTERVAL=2')};UNTIL=21010101` };
    await expectStored(user, todo, { recurrence, version: todo.version + 1 });
  });
});

test('a reminder comes before the due time, or at a time on the account’s clocks', async () => {
  const user = new Planner(await server.newUser({ timeZone: 'Asia/Tokyo' }));
  const todo = await user.add({ dueDate: '2099-04-09' });
  const page = await openPanel(user, todo, { timezoneId: 'Asia/Tokyo' });
  await field(page, 'Reminder').click();
  await shown(page, 'appears under the bell');
  await page.getByRole('button', { name: /^1 day before, at 0?9:00/ }).click();
  await expectStored(user, todo, { remindBefore: 1440, remindAt: '2099-04-08T00:00:00.000Z' });
  await field(page, 'Reminder').click();
  await button(page, 'At a day and time…').click();
  await page.getByLabel('Time', { exact: true }).fill('18:00');
  await button(page, 'Save').click();
  await expectStored(user, todo, { remindBefore: null, remindAt: '2099-04-08T09:00:00.000Z' });
  await page.keyboard.press('z');
  await expectStored(user, todo, { remindBefore: 1440 });
  await field(page, 'Reminder').click();
  await button(page, 'No reminder').click();
  await expectStored(user, todo, { remindBefore: null, remindAt: null });
});

test('on a phone, subtasks are added, ticked, opened, moved and deleted', async () => {
  const { user, todo, page } = await alone({}, PHONE);
  const expectSubtasks = (...nodes) => expectStored(user, todo, { subtasks: { nodes } });
  await textbox(page, 'Add a subtask').tap();
  await page.keyboard.type('Oat\nSoy\nRi');
  await panel(page).getByRole('checkbox', { name: 'Complete Oat' }).tap();
  await expectSubtasks({ title: 'Oat', status: 'COMPLETED' }, { title: 'Soy', status: 'PENDING' });

  await button(panel(page), 'Soy').tap();
  await panel(page).getByRole('heading', { name: 'Soy' }).waitFor();
  await expect.poll(() => field(page, 'Repeat').count()).toBe(0);
  await panel(page).getByRole('link', { name: 'Milk' }).tap();
  await expect.poll(() => textbox(page, 'Add a subtask').inputValue()).toBe('Ri');
  await page.keyboard.press('Escape');
  await row(page, 'Soy').locator('.todo-body').tap();
  await button(page, 'More').tap();
  await choose(page, 'Take out of its parent');
  await expectSubtasks({ title: 'Oat' });
  await button(panel(page), 'Undo: move “Soy”').tap();
  await expectSubtasks({ title: 'Oat' }, { title: 'Soy' });
  await button(page, 'More').tap();
  await choose(page, 'Delete');
  await expectSubtasks({ title: 'Oat' });
});

describe('files', () => {
  test('are checked, wait offline, arrive once each, and are deleted after a question', async () => {
    const { user, todo, page } = await alone();
    await page.context().setOffline(true);
    const name = 'a "b"\u202e.png';
    await page
      .locator('input[type=file]')
      .setInputFiles([
        file(name),
        file(name),
        file('text.png', Buffer.from('text')),
        file('big.png', Buffer.alloc(10 * 2 ** 20 + 1)),
      ]);
    await shown(page, '“text.png” is not a JPEG');
    await shown(page, '“big.png” is larger than 10 MB');
    await button(page, 'OK').click();
    await shown(panel(page), 'waiting to be sent');
    await page.context().setOffline(false);
    await expectStored(user, todo, { attachments: [{ filename: "a 'b'.png" }, { filename: "a 'b' (2).png" }] });
    const widths = () => page.locator('.file img').evaluateAll((images) => images.map((each) => each.naturalWidth));
    await expect.poll(widths).toEqual([1, 1]);
    await expect.poll(() => page.locator('.file').count()).toBe(2);

    await button(page, "Delete a 'b'.png").click();
    await button(page.getByRole('alertdialog'), 'Delete').click();
    await expectStored(user, todo, { attachments: [{ filename: "a 'b' (2).png" }] });
  });

  test('can be dropped and pasted, and their links are renewed', async () => {
    const { user, todo, page } = await alone({}, { now: Date.now() });
    await page.locator('.detail').evaluate(
      (area, bytes) => {
        const data = new DataTransfer();
        data.items.add(new File([new Uint8Array(bytes)], 'image.png'));
        area.dispatchEvent(new DragEvent('drop', { dataTransfer: data }));
        document.dispatchEvent(new ClipboardEvent('paste', { clipboardData: data }));
      },
      [...png()],
    );
    await expectStored(user, todo, { attachments: [{ filename: 'image.png' }, { filename: 'image (2).png' }] });
    const link = page.getByRole('link', { name: /^image \(2\)/ });
    await link.waitFor();
    const renewal = page.waitForResponse((response) => response.request().postData()?.includes('FileLinks'));
    await page.clock.fastForward('05:00');
    await renewal;
    expect((await fetch(await link.getAttribute('href'))).status).toBe(200);
  });
});

describe.each(SIZES)('on a %s', (_, size) => {
  test('a full todo and its dialogs pass inspection', async () => {
    const people = await family();
    const page = await openPanel(people.ann, await fullTodo(people), size);
    await shown(panel(page), 'berths');
    await inspect(page, 'detail-full');
    const inspectAndClose = async (name) => {
      await page.locator('.scrim, .popover').waitFor();
      await inspect(page, `detail-${name}`);
      await page.keyboard.press('Escape');
      await page.locator('.scrim, .popover').waitFor({ state: 'detached' });
    };
    await button(page, 'More').click();
    await inspectAndClose('menu');
    for (const name of ['Time zone', 'Repeat', 'Reminder', 'Status']) {
      await field(page, name).click();
      await inspectAndClose(name.toLowerCase().replace(' ', '-'));
    }
    for (const [name, step] of Object.entries({ lead: 'Another time before…', moment: 'At a day and time…' })) {
      await field(page, 'Reminder').click();
      await button(page, step).click();
      await inspectAndClose(`reminder-${name}`);
    }
    await field(page, 'Repeat').click();
    await choose(page, 'Custom');
    await inspect(page, 'detail-repeat-kept');
    await page.getByLabel('Unit').selectOption('week');
    await button(page, 'Mon').click();
    await inspect(page, 'detail-repeat-weekly');
    await page.getByLabel('Unit').selectOption('month');
    await page.getByLabel('On', { exact: true }).selectOption('A weekday of the month');
    await page.getByLabel('Ends').selectOption('On a day');
    await inspectAndClose('repeat-monthly');

    await page.context().setOffline(true);
    await page.locator('input[type=file]').setInputFiles([file('tram.png'), file('notes.txt', Buffer.from('text'))]);
    await inspectAndClose('files-refused');
    await textbox(page, 'Add a comment').click();
    await inspect(page, 'detail-offline');
  });

  test('a viewer can only read, and a missing todo is explained', async () => {
    const people = await family('VIEWER');
    const page = await openPanel(people.bob, await fullTodo(people), size);
    await shown(panel(page), 'berths');
    await expect
      .poll(() => page.locator('.detail :is(input, textarea, button):enabled').allTextContents())
      .toEqual(['Book the train', 'Find a flat']);
    await inspect(page, 'detail-viewer');
    await go(page, `#/inbox?todo=${(await people.bob.add({ title: 'Buy milk' })).id}`);
    await textbox(page, 'Title').waitFor();
    await inspect(page, 'detail-new');
    await go(page, `#/inbox?todo=${randomUUID()}`);
    await shown(page, 'This todo is not here');
    await inspect(page, 'detail-missing');
  });
});
