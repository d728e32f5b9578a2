import { type ReactNode, useReducer } from 'react';
import { deviceZone, keepSameTime } from '../dates/calendar.ts';
import { cityOf } from '../dates/zone-names.ts';
import { useMe, useSession } from '../session/use-session.ts';
import { Button } from '../ui/button.tsx';
import { ActionButton } from '../ui/forms/action-button.tsx';
import { useAction } from '../ui/forms/use-action.ts';
import { changeZone, isZoneKept, keepZone } from './zone-choice.ts';

/** Offers the device's zone when the account has another, as after a journey. */
export function ZoneBanner(): ReactNode {
  const session = useSession();
  const { timeZone } = useMe();
  const { run, isPending, fault } = useAction();
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const here = deviceZone();
  if (keepSameTime(timeZone, here) || isZoneKept(session, timeZone)) return null;

  const keep = (): void => {
    keepZone(session, timeZone);
    redraw();
  };
  return (
    <div className="banner" role="status">
      <div>
        <p>
          This device is on {cityOf(here)} time, but your todos follow {cityOf(timeZone)} time.
        </p>
        {fault && <p className="fault">{fault}</p>}
      </div>
      <div className="cluster">
        <Button variant="quiet" onPress={keep}>
          Keep {cityOf(timeZone)}
        </Button>
        <ActionButton variant="primary" isPending={isPending} onPress={() => run(() => changeZone(session, here))}>
          Use {cityOf(here)}
        </ActionButton>
      </div>
    </div>
  );
}
