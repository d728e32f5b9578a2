import { registerSW } from 'virtual:pwa-register';
import type { ReactNode } from 'react';
import { Observable } from '../state/observable.ts';
import { useObserved } from '../state/use-observed.ts';
import { Button } from '../ui/button.tsx';
import { dismissModals } from '../ui/overlays/modals.tsx';
import type { OpenRequest } from '../worker/push-message.ts';
import { navigate } from './route.ts';

const CHECK_EVERY_MS = 60 * 60 * 1000;
const installUpdate = new Observable<(() => Promise<void>) | null>(null);

/**
 * Stores the app for use offline and receives pushes, where the browser allows that. A new version waits until the user
 * reloads.
 */
export function startServiceWorker(): void {
  navigator.serviceWorker?.addEventListener('message', ({ data }: MessageEvent<OpenRequest>) => {
    if (data.type !== 'OPEN') return;
    dismissModals();
    navigate(data.route);
  });
  const install = registerSW({
    onNeedRefresh: () => installUpdate.set(install),
    // An installed app may stay open for weeks, and a browser looks for a new version only when a page loads.
    onRegisteredSW: (_url, registration) => setInterval(() => registration?.update().catch(() => {}), CHECK_EVERY_MS),
  });
}

export function UpdateBanner(): ReactNode {
  const install = useObserved(installUpdate);
  return (
    install && (
      <div className="banner" role="status">
        <p>A new version of TodoQL is ready.</p>
        <Button variant="primary" onPress={() => install()}>
          Reload
        </Button>
      </div>
    )
  );
}
