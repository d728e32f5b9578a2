import { keepSameTime } from '../dates/calendar.ts';
import { cityOf } from '../dates/zone-names.ts';

/** Such as "New York, America". */
export function zoneLabel(zone: string): string {
  return zone.includes('/') ? `${cityOf(zone)}, ${zone.split('/')[0]}` : zone;
}

export function isUtc(zone: string): boolean {
  return zone === 'UTC' || zone === 'Etc/UTC';
}

interface LoginZones {
  readonly accountZone: string;
  readonly deviceZone: string;
  /** An invited person has the zone of the admin who invited them. */
  readonly isInvited: boolean;
  readonly hasChosenUtc: boolean;
}

/** True if the account should take the device's zone: the user was invited, or still has the default UTC. */
export function adoptsDeviceZone({ accountZone, deviceZone, isInvited, hasChosenUtc }: LoginZones): boolean {
  return (isInvited || (isUtc(accountZone) && !hasChosenUtc)) && !keepSameTime(accountZone, deviceZone);
}
