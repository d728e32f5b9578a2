import type { ReactNode } from 'react';
import { useMedia } from '../shell/use-media.ts';
import { Callout } from '../ui/page.tsx';
import { Steps } from './steps.tsx';

const GUIDES = {
  'iPhone and iPad': [
    'Open this page in Safari.',
    'Tap Share, then Add to Home Screen.',
    'Open the new icon, and log in.',
  ],
  Android: ['Open this page in Chrome.', 'Open its menu, and tap Install app or Add to Home screen.'],
  Computer: [
    'In Chrome or Edge, click the install icon at the end of the address bar.',
    'In Safari, choose File, then Add to Dock.',
  ],
};

export function InstallSection(): ReactNode {
  const isInstalled = useMedia('(display-mode: standalone)');
  return (
    <>
      <p className="muted">
        {isInstalled
          ? 'TodoQL is installed on this device. Here is how to add it to another.'
          : 'Give TodoQL an icon and a window of its own. You need no app store.'}
      </p>
      {!isSecureContext && (
        <Callout tone="warning">
          This server is reached without HTTPS. Once TodoQL is open it keeps working offline, and you can add a shortcut
          to it. With HTTPS it would also start without a connection, install as a full app, and encrypt your password
          and todos on their way. Whoever runs the server can set that up.
        </Callout>
      )}
      <Steps guides={GUIDES} />
    </>
  );
}
