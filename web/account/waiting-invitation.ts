import { DeviceStorage } from '../state/device-storage.ts';

// Someone with no account may open a list's invitation first, and their welcome link afterwards in another tab.

export function rememberInvitation(href: string): void {
  new DeviceStorage('device').write('invitation', href);
}

/** Returns the address of the invitation that was opened before logging in, if any, and forgets it. */
export function takeInvitation(): string | null {
  const storage = new DeviceStorage('device');
  const href = storage.read<string>('invitation');
  storage.write('invitation', null);
  return href;
}
