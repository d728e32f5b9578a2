import { deviceZone } from '../dates/calendar.ts';
import { UpdateMeDocument } from '../generated/graphql.ts';
import type { Session } from '../session/session.ts';
import { DeviceStorage } from '../state/device-storage.ts';
import { isUtc } from './zones.ts';

/** This is kept for the device and names no user, because it must outlast logging out. */
export function hasChosenUtc(): boolean {
  return new DeviceStorage('device').read<boolean>('hasChosenUtc') ?? false;
}

/** True if the user has chosen this zone while the device was in its present one. */
export function isZoneKept(session: Session, zone: string): boolean {
  return session.device.read<string>('keptZone') === `${zone} ${deviceZone()}`;
}

export function keepZone(session: Session, zone: string): void {
  session.device.write('keptZone', `${zone} ${deviceZone()}`);
  new DeviceStorage('device').write('hasChosenUtc', isUtc(zone) || null);
}

export async function changeZone(session: Session, timeZone: string): Promise<void> {
  const { updateMe } = await session.api.request(UpdateMeDocument, { input: { timeZone } });
  keepZone(session, updateMe.timeZone);
  session.logins.updateUser(updateMe);
}
