import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import { addSections } from '../support/sections.ts';
import { button } from './app.ts';

/** A list that reads `a | Plan: b c | Doing: | Done: d`, with the subtask `s` under `c`. */
export async function sectionedList(planner) {
  const { id: listId } = await planner.list('Home');
  const sections = await addSections(planner, listId, 'Plan', 'Doing', 'Done');
  const c = randomUUID();
  await planner.addMany([
    { title: 'd', sectionId: sections.Done },
    { title: 'b', sectionId: sections.Plan },
    { title: 'a', listId },
    { id: c, title: 'c', sectionId: sections.Plan },
    { title: 's', parentId: c },
  ]);
  return { listId, sections, hash: `#/list/${listId}` };
}

const POLL = { timeout: 20_000, interval: 100 };

/** Waits until the server has these sections and top-level todos, in the notation of `sectionedList`. */
export async function expectStoredSections(planner, listId, text) {
  const read = async () => {
    const { lists } = await planner.client.data('{ lists { id sections { id name } } }');
    const todos = (await planner.all()).filter((todo) => todo.listId === listId && !todo.parentId);
    const titlesIn = (id) => todos.filter(({ sectionId }) => sectionId === id).map(({ title }) => title);
    const { sections } = lists.find(({ id }) => id === listId);
    return [titlesIn(null), ...sections.map(({ id, name }) => [`${name}:`, ...titlesIn(id)])]
      .map((part) => part.join(' '))
      .join(' | ')
      .trim();
  };
  await expect.poll(read, POLL).toBe(text);
}

/** Waits until the list or the board on the screen reads so, in the same notation. Subtasks are left out. */
export async function expectSections(page, text) {
  const read = () =>
    page.locator('.section-heading bdi, .todo-row[style*="--depth: 0"] .todo-title').evaluateAll((elements) =>
      elements
        .map(({ tagName, textContent }) => (tagName === 'BDI' ? `| ${textContent}:` : textContent))
        .join(' ')
        .replace('| No section:', '')
        .trim(),
    );
  await expect.poll(read, POLL).toBe(text);
}

export const heading = (page, name) =>
  page.locator('.section-heading').filter({ has: page.getByText(name, { exact: true }) });

/** Picks an item from the menu of the button with this label, and waits until the menu has closed. */
export async function pickFrom(page, label, name) {
  await button(page, label).click();
  await page.getByRole('menu').getByText(name, { exact: true }).click();
  await page.locator('.popover').waitFor({ state: 'detached' });
}

export const chooseOption = (page, name) => pickFrom(page, 'View options', name);

export async function typeName(page, name) {
  await page.getByRole('textbox', { name: 'Name' }).fill(name);
  await page.keyboard.press('Enter');
  await page.locator('.scrim').waitFor({ state: 'detached' });
}
