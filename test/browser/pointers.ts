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
