import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import type { BrowserContext, Locator, Page } from 'playwright-core';
import { openProfile } from '../chromium.ts';
import type { Options } from '../options.ts';
import { timeInput, timeStart, watchPaints } from '../paint.ts';
import { median, ms, printTable, progress, ratio, whole } from '../report.ts';
import type { Rig } from '../rig.ts';
import { type AppUser, seedAppUser } from '../web-data.ts';

const [SMALL, LARGE] = [1000, 10_000];
const TARGETS = { scriptBytes: 300_000, paintMs: 100, ratio: 2, startMs: 1000 };
const LOGIN_KEY = 'todoql:/app/:device:login';
const MONTH = '.day-grid[data-span="month"] .entry-chip';
const WORD = 'invoice';
/** The results may follow the letter by design, so their time is shown but has no target. */
const RESULTS = 'Search results for a first letter (no target)';

/** The milliseconds of each attempt, by the name of the action. */
type Times = Map<string, number[]>;

interface Measured {
  readonly scriptBytes: number;
  readonly actions: Times;
  readonly starts: Times;
}

const rowsOf = (view: string): string => `.rows[aria-label="${view}"] .todo-row`;

export async function web(rig: Rig, { rounds }: Options): Promise<void> {
  const small = await measure(rig, SMALL, rounds);
  const large = await measure(rig, LARGE, rounds);
  const misses: string[] = [];

  printTable('Script on the first screen', ['kB, gzipped'], [[ms(large.scriptBytes / 1000)]]);
  if (large.scriptBytes > TARGETS.scriptBytes) misses.push(`The script is over ${TARGETS.scriptBytes / 1000} kB.`);
  for (const [kind, title, mostMs] of [
    ['actions', 'From input to paint', TARGETS.paintMs],
    ['starts', 'From navigation to Today’s rows', TARGETS.startMs],
  ] as const) {
    const rows = [...large[kind]].map(([name, many]) => {
      const few = small[kind].get(name) ?? [];
      if (name !== RESULTS && median(many) > mostMs) misses.push(`${name}: over ${mostMs} ms.`);
      if (name !== RESULTS && kind === 'actions' && median(many) > TARGETS.ratio * median(few))
        misses.push(`${name}: over ${TARGETS.ratio} times as long as with ${whole(SMALL)} todos.`);
      const cells = [few, many].map((times) => `${ms(median(times))} / ${ms(Math.max(...times))}`);
      return [name, ...cells, ratio(median(many), median(few))];
    });
    printTable(`${title}, median / worst ms`, ['', `${whole(SMALL)} todos`, whole(LARGE), 'ratio'], rows);
  }
  if (misses.length > 0) throw new Error(`The app missed its targets.\n${misses.join('\n')}`);
}

async function measure(rig: Rig, count: number, rounds: number): Promise<Measured> {
  const server = await rig.startTodoQL(
    { ALLOW_REGISTRATION: 'true', ACCESS_TOKEN_TTL_SECONDS: '86400' },
    `web-${count}`,
  );
  const user = await seedAppUser(server.url, count);
  await rig.sql('vacuum analyze');
  const url = new URL('/app/', server.url).href;
  const profile = await openProfile(join(rig.folder, `profile-${count}`));
  try {
    await watchPaints(profile, { selector: rowsOf('Today') });
    await profile.addInitScript(([key, login]) => location.protocol === 'http:' && localStorage.setItem(key, login), [
      LOGIN_KEY,
      user.login,
    ] as const);
    const page = await profile.newPage();
    const scriptBytes = await firstStart(page, url, count);

    progress('Changing view, ticking and typing');
    const actions: Times = new Map([
      ...(await changeViews(page, user, rounds)),
      ...(await changeOptions(page, user, rounds)),
      ['Ticking in Today', await tick(rig, page, 'Today', rounds)],
      ['Ticking in the long list', await tick(rig, page, user.longList.name, rounds)],
      ['Typing in the add box', await typeTodo(rig, page, user, rounds)],
      ...(await search(rig, page, user, rounds)),
    ]);
    await page.close();

    progress('Starting again');
    const starts: Times = new Map([['A later start, online', await laterStarts(profile, url, rounds)]]);
    await server.stop();
    await profile.setOffline(true);
    starts.set('A later start, offline', await laterStarts(profile, url, rounds));
    return { scriptBytes, actions, starts };
  } finally {
    await profile.close();
  }
}

/** Waits until the app and all the todos are stored, and returns the gzipped size of the scripts that the page loaded. */
async function firstStart(page: Page, url: string, count: number): Promise<number> {
  const scripts = new Map<string, Promise<Buffer>>();
  page.on('response', (response) => {
    if (response.request().resourceType() === 'script') scripts.set(response.url(), response.body());
  });
  await timeStart(page, url);
  await page.evaluate(() => navigator.serviceWorker.ready.then(() => {}));
  await until('the first download', async () => (await page.evaluate(countStoredTodos)) === count);
  page.removeAllListeners('response');
  assert.ok(scripts.size > 0, 'The page loaded no script.');
  return (await Promise.all(scripts.values())).reduce((sum, body) => sum + gzipSync(body).length, 0);
}

/** Runs in the page. */
async function countStoredTodos(): Promise<number> {
  const resultOf = <Result>(request: IDBRequest<Result>): Promise<Result> =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
  const name = (await indexedDB.databases()).find((each) => each.name?.startsWith('todoql:'))?.name;
  const database = await resultOf(indexedDB.open(name ?? ''));
  return resultOf(database.transaction('todos').objectStore('todos').count()).finally(() => database.close());
}

function linkTo(page: Page, view: string): Locator {
  return page.locator('.sidebar a').filter({ has: page.getByText(view, { exact: true }) });
}

async function changeViews(page: Page, { longList }: AppUser, rounds: number): Promise<Times> {
  const views = [longList.name, 'Upcoming', 'Logbook', 'Calendar', 'Today'].map((view) => ({
    view,
    times: [] as number[],
  }));
  for (let round = 0; round < rounds; round++)
    for (const { view, times } of views)
      times.push(
        await timeInput(page, 'click', { selector: view === 'Calendar' ? MONTH : rowsOf(view) }, () =>
          linkTo(page, view).click(),
        ),
      );
  return new Map(views.map(({ view, times }) => [`Opening ${view === longList.name ? 'the long list' : view}`, times]));
}

/** Each round leaves the long list as it was: a list, in its own order. */
async function changeOptions(page: Page, { longList }: AppUser, rounds: number): Promise<Times> {
  const inOrder = (order: string): string => `[data-order="${order}"] .todo-row`;
  const changes = [
    { name: 'Showing the long list as a board', option: 'Show as board', selector: '.board .todo-row' },
    { name: 'Showing the board as a list', option: 'Show as list', selector: inOrder('own') },
    { name: 'Ordering the long list by title', option: 'Title', selector: inOrder('title') },
    { name: 'Going back to its own order', option: 'Own order', selector: inOrder('own') },
  ].map((change) => ({ ...change, times: [] as number[] }));
  await linkTo(page, longList.name).click();
  for (let round = 0; round < rounds; round++)
    for (const { option, selector, times } of changes) {
      await page.getByRole('button', { name: 'View options' }).click();
      const item = page.getByRole('menu').getByText(option, { exact: true });
      await item.waitFor();
      times.push(await timeInput(page, 'click', { selector }, () => item.click()));
    }
  return new Map(changes.map(({ name, times }) => [name, times]));
}

async function tick(rig: Rig, page: Page, view: string, rounds: number): Promise<number[]> {
  await linkTo(page, view).click();
  const times: number[] = [];
  for (let round = 0; round < rounds; round++) {
    const id = await page.locator(rowsOf(view)).first().getAttribute('data-todo');
    const box = `[data-todo="${id}"] .todo-check`;
    times.push(await timeInput(page, 'click', { selector: `${box}[aria-checked="true"]` }, () => page.click(box)));
    await page.locator(box).waitFor({ state: 'detached' });
    await untilStored(rig, `id = $1 and status = 'COMPLETED'`, id);
  }
  return times;
}

/** Types a word in the field that has the focus, and returns each letter's time. */
async function typeWord(page: Page, selector: string, word: string): Promise<number[]> {
  const times: number[] = [];
  let text = '';
  for (const letter of word) {
    text += letter;
    times.push(await timeInput(page, 'keydown', { selector, text }, () => page.keyboard.press(letter)));
  }
  return times;
}

async function typeTodo(rig: Rig, page: Page, user: AppUser, rounds: number): Promise<number[]> {
  const title = 'milk'.repeat(rounds);
  await page.focus('#new-todo');
  const times = await typeWord(page, '#new-todo', title);
  await page.keyboard.press('Enter');
  await untilStored(rig, 'title = $1 and owner_id = $2', title, user.id);
  return times;
}

async function search(rig: Rig, page: Page, { id }: AppUser, rounds: number): Promise<Times> {
  const matching = await rig.sql<{ status: string }>(
    `select status from todos where owner_id = $1 and concat(title, ' ', description) ilike $2`,
    [id, `%${WORD}%`],
  );
  // The completed results have a heading, which is a row too.
  const rowCount = matching.length + Number(matching.some(({ status }) => status === 'COMPLETED'));
  const [letters, results] = [[] as number[], [] as number[]];
  const clear = async (): Promise<void> => {
    await page.fill('#search', '');
    await page.locator(rowsOf('Search')).first().waitFor({ state: 'detached' });
  };
  await linkTo(page, 'Search').click();
  for (let round = 0; round < rounds; round++) {
    await clear();
    results.push(await timeInput(page, 'keydown', { selector: rowsOf('Search') }, () => page.keyboard.press('e')));
    await clear();
    letters.push(...(await typeWord(page, '#search', WORD)));
    const shown = (): Promise<string | null> => page.locator('.rows > li').first().getAttribute('aria-setsize');
    await until(`${rowCount} rows of results`, async () => Number(await shown()) === rowCount);
  }
  return new Map([
    ['Typing in search', letters],
    [RESULTS, results],
  ]);
}

async function laterStarts(profile: BrowserContext, url: string, rounds: number): Promise<number[]> {
  const times: number[] = [];
  for (let round = 0; round < rounds; round++) {
    const page = await profile.newPage();
    times.push(await timeStart(page, url));
    await page.close();
  }
  return times;
}

function untilStored(rig: Rig, condition: string, ...values: unknown[]): Promise<void> {
  const isStored = async (): Promise<boolean> =>
    (await rig.sql(`select from todos where ${condition}`, values)).length === 1;
  return until(`a todo with ${condition}`, isStored);
}

async function until(what: string, isDone: () => Promise<boolean>): Promise<void> {
  for (const deadline = Date.now() + 120_000; !(await isDone()); await sleep(100))
    assert.ok(Date.now() < deadline, `Gave up waiting for ${what}.`);
}
