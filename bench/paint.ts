/// <reference lib="dom" />
import type { BrowserContext, Page } from 'playwright-core';

/** What the page must show: an element that `selector` finds, with `text` as its value or within its text. */
export interface Effect {
  readonly selector: string;
  readonly text?: string;
}

declare global {
  interface Window {
    isShown(effect: Effect): boolean;
    /** Resolves with the page's clock at the end of the first frame that shows the effect. */
    whenPainted(effect: Effect): Promise<number>;
    startPainted: Promise<number>;
    inputPainted: Promise<number>;
  }
}

/** Gives every page the means to time a paint. Each page's load is timed until it shows `started`. */
export async function watchPaints(context: BrowserContext, started: Effect): Promise<void> {
  await context.addInitScript((firstEffect) => {
    const TIMEOUT_MS = 60_000;
    window.isShown = ({ selector, text = '' }) =>
      [...document.querySelectorAll(selector)].some((element) =>
        element instanceof HTMLInputElement ? element.value === text : element.textContent.includes(text),
      );
    window.whenPainted = async (effect) => {
      const deadline = performance.now() + TIMEOUT_MS;
      do {
        if (performance.now() > deadline) throw new Error(`The page never showed ${JSON.stringify(effect)}.`);
        await new Promise(requestAnimationFrame);
      } while (!window.isShown(effect));
      // A task that is queued during a frame's callbacks runs after that frame's layout and paint.
      return scheduler.postTask(() => performance.now(), { priority: 'user-blocking' });
    };
    window.startPainted = window.whenPainted(firstEffect);
    window.startPainted.catch(() => {});
  }, started);
}

/** Returns the milliseconds from the page's navigation until it painted what `watchPaints` was given. */
export async function timeStart(page: Page, url: string): Promise<number> {
  await page.goto(url, { waitUntil: 'commit' });
  return page.evaluate(() => window.startPainted);
}

/** Returns the milliseconds from the input event that `act` causes until the effect is painted. */
export async function timeInput(
  page: Page,
  event: 'click' | 'keydown',
  effect: Effect,
  act: () => Promise<void>,
): Promise<number> {
  await page.evaluate(
    async ([type, wanted]) => {
      // The work that the previous action left must not count towards this one.
      // Headless Chromium may never report idle time on a page that draws no frames.
      await new Promise((resolve) => requestIdleCallback(resolve, { timeout: 1000 }));
      if (window.isShown(wanted)) throw new Error(`The page shows ${JSON.stringify(wanted)} before the action.`);
      const input = new Promise<Event>((resolve) => addEventListener(type, resolve, { capture: true, once: true }));
      window.inputPainted = input.then(async ({ timeStamp }) => (await window.whenPainted(wanted)) - timeStamp);
    },
    [event, effect] as const,
  );
  await act();
  return page.evaluate(() => window.inputPainted);
}
