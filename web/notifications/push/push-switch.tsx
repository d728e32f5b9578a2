import { BellRing } from 'lucide-react';
import { type ReactNode, useEffect, useReducer } from 'react';
import { useSession } from '../../session/use-session.ts';
import { navigate } from '../../shell/route.ts';
import { useObserved } from '../../state/use-observed.ts';
import { Button } from '../../ui/button.tsx';
import { ActionButton } from '../../ui/forms/action-button.tsx';
import { Fault } from '../../ui/forms/form.tsx';
import { type Action, useAction } from '../../ui/forms/use-action.ts';
import { showToast } from '../../ui/overlays/toasts.tsx';
import { Callout } from '../../ui/page.tsx';
import { explainChannelFault } from '../channels/channel-words.ts';
import { browserFacts } from './browser-push.ts';
import { type Obstacle, obstacleTo } from './push-rules.ts';

const OBSTACLES: Readonly<Record<Obstacle, string>> = {
  plainHttp:
    'Push needs HTTPS, and this server is reached without it. Whoever runs the server can set that up. An ntfy topic works without HTTPS: add one below.',
  homeScreen:
    'On an iPhone or iPad, push works only once TodoQL is on the home screen. Tap Share, then Add to Home Screen. Open the new icon, log in, and turn push on there.',
  oldIos: 'Push needs iOS or iPadOS 16.4 or later. Update this device, or add an ntfy topic below.',
  noPush: 'This browser has no push, or has none in a private window. Use another, or add an ntfy topic below.',
  denied:
    'Notifications from TodoQL are blocked on this device. Allow them in the browser’s settings for this site, or in the device’s settings if the app is installed, and come back here.',
};

const OFFER_KEY = 'hasAnsweredPushOffer';

/** It is read again when the user comes back, perhaps from the browser's settings. */
function useObstacle(): Obstacle | null {
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  useEffect(() => {
    addEventListener('focus', redraw);
    return () => removeEventListener('focus', redraw);
  }, []);
  return obstacleTo(browserFacts());
}

function useTurningOn(): Omit<Action, 'run'> & { turnOn(): void } {
  const { push, device } = useSession();
  const { run, ...state } = useAction(explainChannelFault);
  const turnOn = (): unknown =>
    run(async () => {
      await push.turnOn();
      device.write(OFFER_KEY, true);
      showToast('Push is on for this device');
    });
  return { ...state, turnOn };
}

/** Turns push on, or says what it needs. While push is on, the device's channel stands for it. */
export function PushSwitch(): ReactNode {
  const isOn = useObserved(useSession().push.record) !== null;
  const obstacle = useObstacle();
  const { turnOn, isPending, fault } = useTurningOn();
  if (obstacle) return <Callout tone={obstacle === 'denied' ? 'warning' : 'plain'}>{OBSTACLES[obstacle]}</Callout>;
  if (isOn) return null;
  return (
    <>
      <div className="form-button">
        <ActionButton variant="primary" icon={BellRing} isPending={isPending} onPress={turnOn}>
          Turn on push on this device
        </ActionButton>
      </div>
      <Fault>{fault}</Fault>
    </>
  );
}

/** Offers push until the user has answered once on this device. */
export function PushOffer(): ReactNode {
  const { push, device } = useSession();
  const isOn = useObserved(push.record) !== null;
  const obstacle = useObstacle();
  const { turnOn, isPending, fault } = useTurningOn();
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  if (isOn || obstacle === 'denied' || device.read(OFFER_KEY)) return <Fault>{isOn ? null : fault}</Fault>;

  const answer = (): void => {
    device.write(OFFER_KEY, true);
    redraw();
  };
  const explainHow = (): void => {
    answer();
    navigate('#/settings/notifications');
  };
  return (
    <>
      <div className="push-offer">
        <p>Get notifications while TodoQL is closed?</p>
        <div className="cluster">
          <Button variant="quiet" onPress={answer}>
            No thanks
          </Button>
          {obstacle ? (
            <Button onPress={explainHow}>See how</Button>
          ) : (
            <ActionButton isPending={isPending} onPress={turnOn}>
              Turn on push
            </ActionButton>
          )}
        </div>
      </div>
      <Fault>{fault}</Fault>
    </>
  );
}
