import { expect } from 'vitest';

/** Runs in the page. Chromium would subscribe at Google's push service, so its two methods lead to the test instead. */
function replacePushManager() {
  if (!('PushManager' in window)) return;
  const subscriptionOf = (input) =>
    input && {
      endpoint: input.endpoint,
      toJSON: () => ({ endpoint: input.endpoint, keys: { p256dh: input.p256dh, auth: input.auth } }),
      unsubscribe: () => window.testPush('unsubscribe'),
    };
  PushManager.prototype.subscribe = async (options) => subscriptionOf(await window.testPush('subscribe', options));
  PushManager.prototype.getSubscription = async () => subscriptionOf(await window.testPush('get'));
}

/** A browser whose subscriptions are at a mock push service. Pass its `options` to `open`. */
export class PushDevice {
  /** The mock's side of the present subscription, or null. */
  subscription = null;

  constructor(service) {
    const calls = {
      get: () => {},
      subscribe: ({ userVisibleOnly, applicationServerKey }) => {
        if (!userVisibleOnly) throw new Error('Browsers refuse silent pushes.');
        this.subscription ??= service.subscribe(applicationServerKey);
      },
      unsubscribe: () => this.expire(),
    };
    const prepare = async (context) => {
      await context.exposeFunction('testPush', (name, options) => {
        calls[name](options);
        return this.subscription?.input ?? null;
      });
      await context.addInitScript(replacePushManager);
    };
    this.options = { serviceWorkers: 'allow', permissions: ['notifications'], prepare };
  }

  expire() {
    if (this.subscription) this.subscription.status = 410;
    this.subscription = null;
  }

  /** Waits for a decrypted push that has this text. */
  async received(text) {
    const find = () => this.subscription.messages.find(({ title, body }) => `${title} ${body}`.includes(text));
    await expect.poll(find, { timeout: 30_000 }).toBeDefined();
    return find();
  }
}

/** Hands a payload to the app's worker, as the browser does with a push that it has decrypted, and waits for its notification. */
export async function deliverPush(page, data) {
  const scope = await page.evaluate(async () => (await navigator.serviceWorker.ready).scope);
  const [worker] = page.context().serviceWorkers();
  // Chromium may lose a notification if its list is read while it is being shown, so the test must not poll for it.
  await worker.evaluate(() => {
    self.hasShown = new Promise((resolve) => {
      self.registration.showNotification = (...content) => {
        const showing = ServiceWorkerRegistration.prototype.showNotification.apply(self.registration, content);
        resolve(showing);
        return showing;
      };
    });
  });
  const devTools = await page.context().newCDPSession(page);
  const found = new Promise((resolve) =>
    devTools.on('ServiceWorker.workerRegistrationUpdated', ({ registrations }) => {
      const own = registrations.find(({ scopeURL }) => scopeURL === scope);
      if (own) resolve(own.registrationId);
    }),
  );
  await devTools.send('ServiceWorker.enable');
  const message = { origin: new URL(scope).origin, registrationId: await found, data };
  await devTools.send('ServiceWorker.deliverPushMessage', message);
  await worker.evaluate(() => self.hasShown);
  await devTools.detach();
}

/** The notifications that the device shows. */
export function shown(page) {
  return page.evaluate(async () =>
    (await (await navigator.serviceWorker.ready).getNotifications()).map(({ title, body }) => ({ title, body })),
  );
}

/**
 * Sends the worker the event of a tap on the notification with this tag. A browser lets a worker focus or open a
 * window only after a real tap, so those two calls are recorded, and returned.
 */
export function tap(context, tag) {
  return context.serviceWorkers()[0].evaluate(async (wanted) => {
    const calls = [];
    self.clients.openWindow = async (url) => calls.push(`open ${url}`);
    WindowClient.prototype.focus = async () => calls.push('focus');
    const [notification] = await self.registration.getNotifications({ tag: wanted });
    const event = new NotificationEvent('notificationclick', { notification });
    await new Promise((resolve) => self.dispatchEvent(Object.assign(event, { waitUntil: resolve })));
    return calls;
  }, tag);
}
