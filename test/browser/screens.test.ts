import { expect, test } from 'vitest';
import { addTodo, button, go, inspect, row, SIZES, useApp } from './app.ts';
import { furnishedHousehold, person } from './household.ts';

const { server, open } = useApp();

async function visit(page, hash, heading) {
  await go(page, hash);
  await page.getByRole('heading', { level: 1, name: heading }).waitFor();
}

test.each(SIZES)('axe finds nothing in any view, on a %s', async (_name, size) => {
  const { ann, home } = await furnishedHousehold(server);
  const page = await open(ann.client, '', size);
  const views = [
    ['today', '#/today', 'Today', 'Take out the bins'],
    ['upcoming', '#/upcoming', 'Upcoming', 'Book the night train'],
    ['inbox', '#/inbox', 'Inbox', 'Call the dentist'],
    ['assigned', '#/assigned', 'Assigned to me', 'Order the cake'],
    ['completed', '#/completed', 'Logbook', 'Water the plants'],
    ['tag', '#/tag/errand', 'errand', 'Order the cake'],
    ['search', '#/search/the', 'Search', 'Pay the electricity bill'],
    ['trash', '#/trash', 'Trash', 'Return the drill'],
    ['list', `#/list/${home.id}`, 'Home', 'Mend the garden gate'],
  ];
  for (const [name, hash, heading, title] of views) {
    await visit(page, hash, heading);
    await page.getByText(title, { exact: true }).waitFor();
    await inspect(page, name);
  }
  if (size.isMobile) {
    await page.getByRole('link', { name: 'Browse' }).click();
    await page.getByRole('link', { name: 'Lisbon trip' }).waitFor();
    await inspect(page, 'browse');
  }
});

test.each(SIZES)('axe finds nothing in the dialogs and bars, on a %s', async (_name, size) => {
  const { ann, home } = await furnishedHousehold(server);
  const page = await open(ann.client, `#/list/${home.id}`, size);
  const inDialog = async (name) => {
    await page.locator('.dialog').waitFor();
    await inspect(page, name);
    await button(page, 'Close').click();
  };
  await page.getByRole('textbox', { name: 'Add a todo' }).fill('Descale the kettle');
  await inspect(page, 'adding');
  await button(page, 'View options').click();
  await inspect(page, 'view-menu');
  await page.getByRole('menuitem', { name: 'Rename or colour' }).click();
  await inDialog('list-dialog');

  await button(page, 'View options').click();
  await page.getByRole('menuitem', { name: 'Select todos' }).click();
  await row(page, 'Take out the bins').click();
  await inspect(page, 'selection');
  for (const name of ['Date', 'Priority', 'Tag', 'Assign', 'Move']) {
    await button(page, name).click();
    await inDialog(`pick-${name.toLowerCase()}`);
  }
  await button(page, 'Date').click();
  await page.getByRole('button', { name: 'Tomorrow' }).click();
  await page.getByRole('alertdialog').waitFor();
  await inDialog('this-or-all');
  await page.keyboard.press('Control+k');
  await inDialog('palette');
  await page.keyboard.press('?');
  await inDialog('shortcuts');
});

test.each(SIZES)(
  'a new user meets helpful empty states, and sees what waits and what was refused, on a %s',
  async (_name, size) => {
    const ann = await person(server, 'Ann');
    const list = await ann.list('Garden');
    const page = await open(ann.client, '', size);
    await page.getByText('Nothing left for today').waitFor();
    await inspect(page, 'empty');
    for (const [hash, text] of [
      ['#/inbox', 'Your inbox is clear'],
      ['#/upcoming', 'Nothing is planned'],
      ['#/assigned', 'Nothing is assigned to you'],
      ['#/completed', 'Nothing is completed yet'],
      ['#/trash', 'The trash is empty'],
      ['#/search', 'Find any todo'],
      ['#/list/nonsense', 'This list is gone'],
      ['#/%E0%A4%A', 'There is no such page'],
      [`#/list/${list.id}`, 'Nothing to do here'],
    ]) {
      await go(page, hash);
      await page.getByRole('heading', { name: text }).waitFor();
    }

    await page.context().setOffline(true);
    await addTodo(page, 'Prune the roses');
    await button(page, 'Offline · 1 waiting').click();
    await expect
      .poll(() => page.getByRole('dialog').getByRole('listitem').allTextContents())
      .toEqual(['Add “Prune the roses”']);
    await inspect(page, 'waiting');
    await button(page, 'Close').click();
    await ann.call('deleteList', { id: list.id });
    await page.context().setOffline(false);
    await page.getByText('was put in your inbox').waitFor();
    await inspect(page, 'notice');
  },
);
