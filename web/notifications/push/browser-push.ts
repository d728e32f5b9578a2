import { UserFacingError } from '../../ui/forms/use-action.ts';
import type { BrowserFacts } from './push-rules.ts';

const SUBSCRIBE_TIMEOUT_MS = 30_000;
const NO_SERVICE =
  'This browser could not reach its push service. Check your connection and the browser’s privacy settings, or use ntfy.';

export function hasPush(): boolean {
  return 'serviceWorker' in navigator && 'PushManager' in window && 'Notification' in window;
}

export function browserFacts(): BrowserFacts {
  return {
    isSecure: isSecureContext,
    hasPush: hasPush(),
    isDenied: hasPush() && Notification.permission === 'denied',
    isInstalled: matchMedia('(display-mode: standalone)').matches,
    userAgent: navigator.userAgent,
    touchPoints: navigator.maxTouchPoints,
  };
}

async function ownRegistration(): Promise<ServiceWorkerRegistration | undefined> {
  const registration = hasPush() ? await navigator.serviceWorker.getRegistration() : undefined;
  // Another app on this host may have a worker whose scope includes this app's path.
  return registration?.scope === new URL('.', location.href).href ? registration : undefined;
}

export async function currentSubscription(): Promise<PushSubscription | null> {
  // A browser ends the subscription when the permission is taken back.
  if (!hasPush() || Notification.permission !== 'granted') return null;
  return (await (await ownRegistration())?.pushManager.getSubscription()) ?? null;
}

/** Ends the subscription, and takes back the notifications that the device still shows. */
export async function unsubscribeBrowser(): Promise<void> {
  await (await currentSubscription())?.unsubscribe();
  for (const shown of (await (await ownRegistration())?.getNotifications()) ?? []) shown.close();
}

/** Replaces any subscription by a new one, since a browser refuses to change the key of one that exists. */
export async function subscribeBrowser(serverKey: string): Promise<PushSubscription> {
  const subscribe = async (): Promise<PushSubscription | undefined> => {
    await navigator.serviceWorker.ready;
    await (await currentSubscription())?.unsubscribe();
    return (await ownRegistration())?.pushManager.subscribe({ userVisibleOnly: true, applicationServerKey: serverKey });
  };
  // A browser whose push service is blocked may never answer.
  const timeout = new Promise<undefined>((resolve) => setTimeout(resolve, SUBSCRIBE_TIMEOUT_MS));
  const subscription = await Promise.race([subscribe().catch(() => undefined), timeout]);
  if (!subscription) throw new UserFacingError(NO_SERVICE);
  return subscription;
}
