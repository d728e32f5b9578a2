import { expect } from 'vitest';
import { PASSWORD } from '../support/client.ts';
import { button } from './app.ts';

export function field(scope, label) {
  return scope.getByLabel(label, { exact: true });
}

/** Fills fields by their labels, and presses a button. */
export async function submit(scope, values, action) {
  for (const [label, value] of Object.entries(values)) await field(scope, label).fill(value);
  await button(scope, action).click();
}

export function logIn(page, email, password = PASSWORD) {
  return submit(page, { 'E-mail address': email, Password: password }, 'Log in');
}

export function heading(page, name) {
  return page.getByRole('heading', { name, exact: true });
}

/** Waits for a refusal, which must be within the screen. */
export async function expectRefusal(page, text) {
  const alert = page.getByRole('alert').filter({ hasText: text });
  await alert.waitFor();
  const { y, height } = await alert.boundingBox();
  expect(y).toBeGreaterThanOrEqual(0);
  expect(Math.floor(y + height)).toBeLessThanOrEqual(page.viewportSize().height);
}

export async function chooseFromMenu(page, trigger, item) {
  await button(page, trigger).click();
  await page.getByRole('menuitem', { name: item, exact: true }).click();
}

/** Answers the question that stands before something that cannot be undone, and waits for it to close. */
export async function agree(page, action) {
  await button(page.getByRole('alertdialog'), action).click();
  await page.getByRole('alertdialog').waitFor({ state: 'detached' });
}
