import { Api } from '../api/api.ts';
import type { Logins, Me } from '../api/logins.ts';
import { deviceZone } from '../dates/calendar.ts';
import { cityOf } from '../dates/zone-names.ts';
import { type LoginFragment, UpdateMeDocument } from '../generated/graphql.ts';
import { currentRoute, navigate } from '../shell/route.ts';
import { showToast } from '../ui/overlays/toasts.tsx';
import { takeInvitation } from './waiting-invitation.ts';
import { hasChosenUtc } from './zone-choice.ts';
import { adoptsDeviceZone } from './zones.ts';

export interface AccountProps {
  /** The anonymous client. */
  readonly api: Api;
  readonly logins: Logins;
}

/** Stores a new login. The zone is settled first, since the session at once sends ticks, whose days depend on it. */
export async function startLogin(
  { api, logins }: AccountProps,
  login: LoginFragment,
  { isInvited = false } = {},
): Promise<void> {
  const zones = {
    accountZone: login.user.timeZone,
    deviceZone: deviceZone(),
    isInvited,
    hasChosenUtc: hasChosenUtc(),
  };
  const moved = adoptsDeviceZone(zones) ? await adoptZone(api.url, login) : null;
  logins.logIn({ ...login, user: moved ?? login.user });
  const invitation = takeInvitation();
  if (currentRoute().page === 'welcome') navigate(invitation ?? '#/', { replace: true });
  if (moved) showToast(`Your todos now follow ${cityOf(moved.timeZone)} time, like this device.`);
}

/** Returns null on failure. The login goes ahead all the same, and `ZoneBanner` then offers the zone. */
function adoptZone(url: string, login: LoginFragment): Promise<Me | null> {
  return new Api(url, { read: () => login, write: () => {} })
    .request(UpdateMeDocument, { input: { timeZone: deviceZone() } })
    .then(
      ({ updateMe }) => updateMe,
      () => null,
    );
}
