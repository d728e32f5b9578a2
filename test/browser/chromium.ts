import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe'];
/** The same engine with no browser window around it, which is far quicker. It cannot show notifications. */
const SHELL = 'chromium-headless-shell';

/** A name for loopback that the browser does not trust as it trusts localhost, like a home server on plain HTTP. */
export const PLAIN_HOST = 'todo.home.test';
const ARGS = ['--disable-gpu', '--disable-quic', `--host-resolver-rules=MAP ${PLAIN_HOST} 127.0.0.1`];

function findBrowser(names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const path = process.env.CHROMIUM_PATH || onPath.find((candidate) => existsSync(candidate));
  if (!path) throw new Error('Found no browser. Put chromium on PATH, or set CHROMIUM_PATH to Chrome or Chromium.');
  return path;
}

/** One browser for the tests of a file. Returns the function that opens a fresh profile in it. */
export function useBrowser({ notifications = false } = {}) {
  let browser;
  beforeAll(async () => {
    const executablePath = findBrowser(notifications ? NAMES : [SHELL, ...NAMES]);
    browser = await chromium.launch({ executablePath, args: ARGS });
  });
  afterAll(() => browser?.close());

  /** Its tabs share their storage. `faults` lists uncaught errors and CSP violations, and `origins` all that was asked. */
  return async function openProfile(options = {}) {
    const context = await browser.newContext(options);
    onTestFinished(() => context.close());
    context.setDefaultTimeout(20_000);
    const faults = [];
    const origins = new Set();
    context.on('request', (request) => {
      if (request.url().startsWith('http')) origins.add(new URL(request.url()).origin);
    });
    context.on('weberror', (event) => faults.push(event.error().message));
    // The console, unlike the page's own event, also hears of violations in workers.
    context.on('console', (message) => {
      if (/Content.Security.Policy/i.test(message.text())) faults.push(message.text());
    });
    const openTab = async (url) => {
      const page = await context.newPage();
      await page.goto(url);
      return page;
    };
    return { context, openTab, faults, origins };
  };
}
