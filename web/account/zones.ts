import { keepSameTime } from '../dates/calendar.ts';

// Browsers still list these cities under their former names.
const PRESENT_NAMES: Readonly<Record<string, string>> = {
  Calcutta: 'Kolkata',
  Godthab: 'Nuuk',
  Katmandu: 'Kathmandu',
  Kiev: 'Kyiv',
  Rangoon: 'Yangon',
  Saigon: 'Ho Chi Minh City',
};

export function cityOf(zone: string): string {
  const city = zone.slice(zone.lastIndexOf('/') + 1).replaceAll('_', ' ');
  return PRESENT_NAMES[city] ?? city;
}

/** Such as "New York, America". */
export function zoneLabel(zone: string): string {
  return zone.includes('/') ? `${cityOf(zone)}, ${zone.split('/')[0]}` : zone;
}

export function isUtc(zone: string): boolean {
  return zone === 'UTC' || zone === 'Etc/UTC';
}

interface Arrival {
  readonly accountZone: string;
  readonly deviceZone: string;
  /** An invited person has the zone of the admin who invited them. */
  readonly isInvited: boolean;
  readonly hasChosenUtc: boolean;
}

/** True if the account's zone is one that nobody chose, and the device knows better. */
export function adoptsDeviceZone({ accountZone, deviceZone, isInvited, hasChosenUtc }: Arrival): boolean {
  return (isInvited || (isUtc(accountZone) && !hasChosenUtc)) && !keepSameTime(accountZone, deviceZone);
}
