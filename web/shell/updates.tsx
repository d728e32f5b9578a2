import { registerSW } from 'virtual:pwa-register';
import type { ReactNode } from 'react';
import { Observable } from '../state/observable.ts';
import { useObserved } from '../state/use-observed.ts';
import { Button } from '../ui/button.tsx';

const CHECK_EVERY_MS = 60 * 60 * 1000;
const installUpdate = new Observable<(() => Promise<void>) | null>(null);

/** Stores the app for use offline, where the browser allows that. A new version waits until the user reloads. */
export function startServiceWorker(): void {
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
