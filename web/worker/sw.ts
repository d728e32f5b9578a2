import { cleanupOutdatedCaches, createHandlerBoundToURL, precacheAndRoute } from 'workbox-precaching';
import { NavigationRoute, registerRoute } from 'workbox-routing';
import { isAppWindow, type OpenRequest, readPush } from './push-message.ts';

declare const self: ServiceWorkerGlobalScope;

// The build replaces the argument with the list of the app's files.
precacheAndRoute(self.__WB_MANIFEST);
cleanupOutdatedCaches();
registerRoute(new NavigationRoute(createHandlerBoundToURL('index.html')));

self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()));

// A new version waits until the user presses Reload, which sends this message.
self.addEventListener('message', ({ data }) => {
  if (data?.type === 'SKIP_WAITING') void self.skipWaiting();
});

self.addEventListener('push', (event) => {
  const { title, body, tag, route } = readPush(event.data?.text());
  event.waitUntil(self.registration.showNotification(title, { body, tag, data: route, icon: 'icon-192.png' }));
});

self.addEventListener('notificationclick', (event) => {
  event.notification.close();
  event.waitUntil(openApp(event.notification.data));
});

async function openApp(route: string): Promise<unknown> {
  const { scope } = self.registration;
  // The window that had the focus last comes first.
  const windows = await self.clients.matchAll({ type: 'window', includeUncontrolled: true });
  const open = windows.find(({ url }) => isAppWindow(url, scope));
  const openNew = (): Promise<unknown> => self.clients.openWindow(scope + route);
  if (!open) return openNew();
  // The page changes its own route, since `navigate` may reload it.
  open.postMessage({ type: 'OPEN', route } satisfies OpenRequest);
  return open.focus().catch(openNew);
}
