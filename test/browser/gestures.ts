import { row } from './app.ts';

/** A point in an element: `down` is the share of its height, and `right` is in pixels from the usual place. */
export async function pointIn(locator, down = 0.5, right = 0) {
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + Math.min(150, width / 2) + right, y: y + height * down };
}

export function mouseOf({ mouse }) {
  return {
    press: ({ x, y }) =>
      mouse
        .move(x, y)
        .then(() => mouse.down())
        .then(() => mouse.move(x, y + 10, { steps: 2 })),
    move: ({ x, y }) => mouse.move(x, y, { steps: 4 }),
    release: () => mouse.up(),
  };
}

export async function fingerOf(page) {
  const session = await page.context().newCDPSession(page);
  const touch = (type, ...touchPoints) => session.send('Input.dispatchTouchEvent', { type, touchPoints });
  return {
    press: (point) => touch('touchStart', point),
    move: (point) => touch('touchMove', { ...point, y: point.y + 1 }).then(() => touch('touchMove', point)),
    release: () => touch('touchEnd'),
  };
}

/** Drags an element, or the row with this title. */
export async function drag(page, pointer, source, target, ...offsets) {
  await pointer.press(await pointIn(typeof source === 'string' ? row(page, source) : source));
  await page.locator('.drag-card').waitFor();
  await pointer.move(await pointIn(target, ...offsets));
  await page.locator('.drop-line, [data-over=true]:visible').waitFor();
  // The line may still be where an earlier move put it, until the page has drawn the last one.
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  await pointer.release();
  await page.locator('.drag-card').waitFor({ state: 'detached' });
}

export async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

export const expectFocusOn = (page, title) => row(page, title).locator(':focus').waitFor();
