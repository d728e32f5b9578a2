import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type BrowserContext, chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

export function findChromium(): string {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const path = process.env.CHROMIUM_PATH || onPath.find((candidate) => existsSync(candidate));
  if (!path) throw new Error('Found no browser. Put chromium on PATH, or set CHROMIUM_PATH to Chrome or Chromium.');
  return path;
}

/** Starts a browser whose profile is in `folder`, so that the app's storage is on disk, as it is for a user. */
export async function openProfile(folder: string): Promise<BrowserContext> {
  const profile = await chromium.launchPersistentContext(folder, {
    executablePath: findChromium(),
    args: ['--disable-gpu'],
    viewport: { width: 1280, height: 800 },
    locale: 'en-GB',
    timezoneId: 'UTC',
    // The run handles Ctrl-C itself, and Playwright ends the browser when the process exits.
    handleSIGINT: false,
  });
  profile.setDefaultTimeout(60_000);
  return profile;
}
