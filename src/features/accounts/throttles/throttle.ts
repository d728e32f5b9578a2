import ipaddr from 'ipaddr.js';
import { digest } from '../../../core/secrets/digest.ts';

/** Allows `attempts` attempts within `minutes` of the first. All servers share the count, which is in PostgreSQL. */
export interface Throttle {
  readonly key: string;
  readonly attempts: number;
  readonly minutes: number;
}

/** The key is a hash of `subject`, which may hold a password that someone typed into the e-mail field by mistake. */
export function throttle(attempts: number, minutes: number, ...subject: string[]): Throttle {
  return { key: digest(JSON.stringify(subject)), attempts, minutes };
}

/** Limits the accounts that strangers make from one address. */
export function registrations(address: string): Throttle {
  return throttle(50, 60, 'register', networkOf(address));
}

/**
 * Returns the key that throttles treat as one client: an IPv4 address, or the /64 prefix of an IPv6 address. An IPv6
 * host can choose any address in its /64.
 */
export function networkOf(address: string): string {
  if (!address.includes(':') || !ipaddr.isValid(address)) return address;
  const parsed = ipaddr.process(address);
  return parsed instanceof ipaddr.IPv6 ? parsed.parts.slice(0, 4).join(':') : parsed.toString();
}
