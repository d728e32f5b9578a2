import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { preview } from '../../examples/web/node_modules/vite/dist/node/index.js';
import { PASSWORD } from '../support/client.ts';
import { ROOT } from '../support/process.ts';
import { startServer, useServer } from '../support/server.ts';
import { useBrowser } from './chromium.ts';

const EXAMPLE = join(ROOT, 'examples/web');
const npm = (args, env = {}) => promisify(execFile)('npm', args, { cwd: EXAMPLE, env: { ...process.env, ...env } });

// The app speaks to `api`, which a test may restart. The other device speaks to `server`, on the same database.
// Jobs are of no concern here, and their timers would see the clock jump.
const server = useServer({ RUN_JOBS: 'false' });
const openProfile = useBrowser();
let api;
let site;

async function startApi() {
  const PORT = api ? new URL(api.url).port : '0';
  api = await startServer({ DATABASE_URL: server.database.url, PORT, RUN_JOBS: 'false' });
}

beforeAll(async () => {
  await startApi();
  await npm(['run', 'build'], { VITE_TODOQL_URL: `${api.url}/graphql`, NODE_ENV: 'production' });
  site = await preview({ root: EXAMPLE, configFile: false, preview: { host: '127.0.0.1', port: 0 } });
}, 180_000);

afterAll(() => Promise.all([site?.close(), api?.close()]));

const button = (page, name) => page.getByRole('button', { name, exact: true });
const titles = (page) => page.locator('li .title span').allTextContents();
const status = (page) => page.getByRole('status').textContent();
const stored = async (client) => (await client.allTodos()).map(({ title, status }) => `${title} ${status}`);

async function logIn(page, email, password = PASSWORD) {
  await page.getByLabel('E-mail').fill(email);
  await page.getByLabel('Password').fill(password);
  await button(page, 'Log in').click();
}

async function enter(field, text) {
  await field.fill(text);
  await field.press('Enter');
}

const add = (page, title) => enter(page.getByLabel('New todo'), title);

async function rename(page, from, to) {
  await button(page, `Edit ${from}`).click();
  await enter(page.getByLabel('Title', { exact: true }), to);
}

/** The app, logged in as a new user who has these todos. `other` is that user on another device. */
async function openApp(todos = [], options = {}) {
  const other = await server.newUser();
  const created = await other.createTodos(todos.map((title) => ({ title })));
  const profile = await openProfile(options);
  onTestFinished(() => expect(profile.faults).toEqual([]));
  const openTab = () => profile.openTab(site.resolvedUrls.local[0]);
  const page = await openTab();
  await logIn(page, other.user.email);
  await expect.poll(() => status(page)).toBe('Live');
  return { ...profile, openTab, page, other, created };
}

describe('the example app', () => {
  test('has generated types that match the schema', async () => {
    await expect(npm(['run', 'generate', '--', '--check'])).resolves.toBeDefined();
  });

  test('adds, edits, completes, searches, deletes and undoes', async () => {
    const { page, other, origins } = await openApp();
    await add(page, 'Buy milk');
    await add(page, 'Book the café');
    await rename(page, 'Buy milk', 'Buy oat milk');
    await page.getByRole('checkbox', { name: 'Buy oat milk' }).check();
    await expect.poll(() => stored(other)).toEqual(['Book the café PENDING', 'Buy oat milk COMPLETED']);

    await page.getByLabel('Search').fill('CAFE book');
    await expect.poll(() => titles(page)).toEqual(['Book the café']);
    await page.getByLabel('Search').clear();

    await button(page, 'Delete Buy oat milk').click();
    await expect.poll(() => stored(other)).toEqual(['Book the café PENDING']);
    await button(page, 'Undo').click();
    await expect.poll(() => stored(other)).toEqual(['Book the café PENDING', 'Buy oat milk COMPLETED']);
    await page.reload();
    await expect.poll(() => titles(page)).toEqual(['Book the café', 'Buy oat milk']);
    expect(origins).toEqual(new Set([new URL(page.url()).origin, api.url]));
  });

  test('shows changes live, from a second tab and from another device', async () => {
    const { page, openTab, other } = await openApp();
    const second = await openTab();
    await add(page, 'From the first tab');
    await expect.poll(() => titles(second)).toEqual(['From the first tab']);
    await expect.poll(() => Promise.all([page, second].map(status))).toEqual(['Live', 'Live']);

    await other.createTodo({ title: 'From a phone' });
    for (const tab of [page, second]) {
      await expect.poll(() => titles(tab)).toEqual(['From a phone', 'From the first tab']);
    }
  });

  test('sends offline edits when the connection returns, and keeps what another device did meanwhile', async () => {
    const { page, context, other, created } = await openApp(['Shared', 'Gone']);
    await context.setOffline(true);
    await add(page, 'Draft');
    await rename(page, 'Draft', 'Final');
    await rename(page, 'Shared', 'Renamed here');
    await rename(page, 'Gone', 'Too late');
    await expect.poll(() => status(page)).toBe('Offline · 4 to send');
    expect(await titles(page)).toEqual(['Final', 'Too late', 'Renamed here']);
    await other.updateTodo(created[0].id, { status: 'COMPLETED' });
    await other.deleteTodo(created[1].id);

    await context.setOffline(false);
    await expect.poll(() => status(page)).toBe('Live');
    expect(await stored(other)).toEqual(['Final PENDING', 'Renamed here COMPLETED']);
    expect(await titles(page)).toEqual(['Final', 'Renamed here']);
    expect(await page.getByRole('alert').textContent()).toContain('“Gone” was not saved.');
  });

  test('makes one todo of a create whose reply was lost', async () => {
    const { page, other } = await openApp();
    let creates = 0;
    await page.route(`${api.url}/graphql`, async (route) => {
      if (!route.request().postData()?.includes('createTodo') || ++creates > 1) return route.continue();
      await route.fetch();
      await route.abort();
    });
    await add(page, 'Once');
    await expect.poll(async () => [creates, await status(page)]).toEqual([2, 'Live']);
    expect(await stored(other)).toEqual(['Once PENDING']);
  });

  test('keeps its outbox through a reload while the server is down, and is live again after', async () => {
    const { page, other } = await openApp();
    await api.close();
    try {
      await expect.poll(() => status(page)).toBe('Offline');
      await add(page, 'Kept');
      await page.reload();
      await expect.poll(() => status(page)).toBe('Offline · 1 to send');
    } finally {
      await startApi();
    }
    await expect.poll(() => status(page)).toBe('Live');
    await other.createTodo({ title: 'Later' });
    await expect.poll(() => titles(page)).toEqual(['Later', 'Kept']);
  });

  test('loads everything again, over several pages, when its cursor is no longer honoured', async () => {
    const { page, context, other, created } = await openApp(['Erased']);
    await context.setOffline(true);
    // As after a restore from a backup, which has no trace of the todo.
    await server.database.sql('delete from todos where id = $1', [created[0].id]);
    await server.database.sql('update users set feed_epoch = gen_random_uuid() where id = $1', [other.user.id]);
    for (const size of [500, 1]) await other.createTodos(Array(size).fill({ title: 'Restored' }));
    await context.setOffline(false);
    await expect.poll(() => titles(page)).toEqual(Array(501).fill('Restored'));
  });

  test('stays logged in and live in two tabs when the access token expires', async () => {
    const { page, openTab, other } = await openApp();
    const second = await openTab();
    await expect.poll(() => status(second)).toBe('Live');
    vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true, now: Date.now() + 16 * 60_000 });
    onTestFinished(() => void vi.useRealTimers());

    const later = await other.logIn(other.user.email);
    for (const title of ['One', 'Two']) {
      await later.createTodo({ title });
      for (const tab of [page, second]) await expect.poll(() => titles(tab)).toContain(title);
    }
  });

  test('logs out in every tab, refuses a wrong password, and shows the next user only their own todos', async () => {
    const { page, openTab } = await openApp(['Private']);
    const second = await openTab();
    await button(second, 'Log out').click();
    const next = await server.newUser();
    await next.createTodo({ title: 'Mine' });

    await logIn(page, next.user.email, 'not the password');
    await expect.poll(() => page.getByRole('alert').textContent()).toMatch(/password/);
    await logIn(page, next.user.email);
    for (const tab of [page, second]) await expect.poll(() => titles(tab)).toEqual(['Mine']);
  });

  test('asks for the password once the login has been ended elsewhere', async () => {
    const { page, other } = await openApp(['Private']);
    await other.data('mutation { logout(everywhere: true) }');
    await expect.poll(() => page.getByLabel('Password').isVisible()).toBe(true);
  });

  test('works by keyboard alone', async () => {
    const { page, other } = await openApp();
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await page.reload();
    await expect.poll(() => status(page)).toBe('Live');
    await press('Tab', ...'Tea', 'Enter');
    await press('Tab', 'Tab', 'Tab', 'Space');
    await press('Tab', 'Enter', 'End', ...'xx', 'Escape');
    await press('Enter', 'End', ...'pot', 'Enter');
    await expect.poll(() => stored(other)).toEqual(['Teapot COMPLETED']);
    await press('Tab', 'Enter');
    await expect.poll(() => stored(other)).toEqual([]);
    await press('Enter', ...'Cup', 'Enter');
    await expect.poll(() => stored(other)).toEqual(['Cup PENDING', 'Teapot COMPLETED']);
  });

  test('fits a phone, even with the longest title', async () => {
    const long = 'W'.repeat(200);
    const { page } = await openApp([long, `${long.slice(1)}!`], { viewport: { width: 320, height: 568 } });
    await button(page, `Delete ${long}`).click();
    await button(page, 'Undo').waitFor();
    const outside = await page
      .locator('main *')
      .evaluateAll((all) =>
        all.filter((one) => one.getBoundingClientRect().right > innerWidth).map((one) => one.tagName),
      );
    expect(outside).toEqual([]);
  });
});
