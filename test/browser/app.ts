import { join } from 'node:path';
import axe from 'axe-core';
import { expect, onTestFinished } from 'vitest';
import { useServer } from '../support/server.ts';
import { PLAIN_HOST, useBrowser } from './chromium.ts';

export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true, deviceScaleFactor: 2 };
export const WIDE = { viewport: { width: 1280, height: 800 } };
/** For `test.each`. */
export const SIZES = [
  ['phone', PHONE],
  ['wide screen', WIDE],
];

const LOGIN_KEY = 'todoql:/app/:device:login';

/** A server and a browser for the tests of a file. The server serves the app as `npm run build:app` last built it. */
export function useApp(settings = {}, browserNeeds = {}) {
  const server = useServer(settings);
  const openProfile = useBrowser(browserNeeds);

  /**
   * Opens the app at `hash` in a fresh profile, logged in as `user` unless that is null. `options` are Playwright's, and
   * `plainHttp`, `now`, and `prepare`, which gets the profile before its first page loads.
   * The test fails if a page throws, breaks its CSP or asks another host than the server and `alsoAsks`.
   */
  async function open(user, hash = '', { plainHttp = false, now, prepare, alsoAsks, ...options } = {}) {
    const origin = plainHttp ? server.url.replace('127.0.0.1', PLAIN_HOST) : server.url;
    const origins = user ? [{ origin, localStorage: [{ name: LOGIN_KEY, value: await loginOf(user) }] }] : [];
    const { context, openTab, faults, ...seen } = await openProfile({
      ...WIDE,
      locale: 'en-GB',
      timezoneId: 'UTC',
      // Storing the app for use offline takes time, so only the tests of that allow it.
      serviceWorkers: 'block',
      reducedMotion: 'reduce',
      storageState: { cookies: [], origins },
      ...options,
    });
    onTestFinished(() => {
      expect(faults).toEqual([]);
      expect([...seen.origins].filter((each) => each !== alsoAsks)).toEqual([origin]);
    });
    if (now) await context.clock.install({ time: now });
    await prepare?.(context);
    return openTab(`${origin}/app/${hash}`);
  }
  return { server, open };
}

async function loginOf(user) {
  const { me } = await user.data('{ me { id name email emailConfirmed hasPassword ssoLinked role timeZone } }');
  const { accessToken, refreshToken } = user.tokens;
  return JSON.stringify({ user: me, tokens: { accessToken, refreshToken } });
}

export async function secondTab(page) {
  const tab = await page.context().newPage();
  await tab.goto(page.url());
  return tab;
}

export function go(page, hash) {
  return page.evaluate((wanted) => {
    location.hash = wanted;
  }, hash);
}

export function button(scope, name) {
  return scope.getByRole('button', { name, exact: true });
}

/** The row of a todo in the list on the screen. */
export function row(page, title) {
  return page.locator('.todo-row').filter({ has: page.locator('.todo-title').getByText(title, { exact: true }) });
}

/** The titles of the rows on the screen, with a dash for each level of nesting. */
export function outline(page) {
  return page
    .locator('.todo-row')
    .evaluateAll((rows) =>
      rows.map(
        (each) => '-'.repeat(each.style.getPropertyValue('--depth')) + each.querySelector('.todo-title').textContent,
      ),
    );
}

export async function expectOutline(page, titles) {
  await expect.poll(() => outline(page), { timeout: 20_000 }).toEqual(titles);
}

export async function addTodo(page, title) {
  await page.getByRole('textbox', { name: 'Add a todo' }).fill(title);
  await page.keyboard.press('Enter');
}

/**
 * Checks the screen, in light and dark: axe must find nothing, and nothing may stick out sideways. If `SCREENSHOTS`
 * names a folder, pictures are saved there.
 */
export async function inspect(page, name) {
  const size = page.viewportSize().width < 768 ? 'phone' : 'wide';
  // On a phone, React Aria keeps a dialog with a focused field transparent while it waits for the keyboard.
  await page.waitForFunction(() =>
    [...document.querySelectorAll('.dialog')].every((dialog) => dialog.checkVisibility({ opacityProperty: true })),
  );
  // After typing, React Aria names the active option half a second late, so that a screen reader is not cut short.
  // Until then a search field may name an option that the search has removed.
  await page.waitForFunction(() =>
    [...document.querySelectorAll('[aria-activedescendant]')].every((field) => field.ariaActiveDescendantElement),
  );
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${size}-${colorScheme}.png`) });
    // Only colours differ in the dark, so the other rules run once.
    const options = {
      resultTypes: ['violations'],
      preload: false,
      ...(colorScheme === 'dark' && { runOnly: ['color-contrast'] }),
    };
    const { violations } = await page.evaluate((given) => window.axe.run(given), options);
    const found = violations.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
    );
    expect(found, `${name}, ${size}, ${colorScheme}`).toEqual([]);
  }
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
    page.viewportSize().width,
  );
}
