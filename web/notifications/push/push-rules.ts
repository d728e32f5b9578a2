import type { NotificationKind } from '../../generated/graphql.ts';

/** What decides whether a browser can receive pushes. */
export interface BrowserFacts {
  readonly isSecure: boolean;
  readonly hasPush: boolean;
  readonly isDenied: boolean;
  /** True if the app was opened from the home screen, or in a window of its own. */
  readonly isInstalled: boolean;
  readonly userAgent: string;
  readonly touchPoints: number;
}

export type Obstacle = 'plainHttp' | 'homeScreen' | 'oldIos' | 'noPush' | 'denied';

/** Returns the first thing that must change before push can work, or null if it can be turned on. */
export function obstacleTo(browser: BrowserFacts): Obstacle | null {
  const isIos = ['iPhone', 'iPad'].includes(systemOf(browser) ?? '');
  if (!browser.isSecure) return 'plainHttp';
  if (isIos && !browser.isInstalled) return 'homeScreen';
  if (!browser.hasPush) return isIos ? 'oldIos' : 'noPush';
  return browser.isDenied ? 'denied' : null;
}

// A user agent also names the browsers and systems that it descends from, so the first match counts.
const BROWSERS = {
  Edge: /Edg\w*\//,
  Opera: /OPR\//,
  'Samsung Internet': /SamsungBrowser/,
  Firefox: /Firefox|FxiOS/,
  Chrome: /Chrome|CriOS/,
  Safari: /Safari/,
};
const SYSTEMS = {
  iPhone: /iPhone/,
  iPad: /iPad/,
  Android: /Android/,
  Chromebook: /CrOS/,
  Mac: /Macintosh/,
  Windows: /Windows/,
  Linux: /Linux/,
};

type Identity = Pick<BrowserFacts, 'userAgent' | 'touchPoints'>;

function firstMatch(patterns: Readonly<Record<string, RegExp>>, text: string): string | undefined {
  return Object.entries(patterns).find(([, pattern]) => pattern.test(text))?.[0];
}

function systemOf({ userAgent, touchPoints }: Identity): string | undefined {
  const system = firstMatch(SYSTEMS, userAgent);
  // An iPad says that it is a Mac.
  return system === 'Mac' && touchPoints > 1 ? 'iPad' : system;
}

/** Such as "Firefox on Android". */
export function deviceName(identity: Identity): string {
  return [firstMatch(BROWSERS, identity.userAgent), systemOf(identity)].filter(Boolean).join(' on ') || 'A browser';
}

/** What the device remembers while push is on. */
export interface PushRecord {
  readonly channelId: string;
  readonly endpoint: string;
  readonly serverKey: string;
  /** The login that added the channel. */
  readonly loginId: string | undefined;
  /** A channel that is put back gets these again. */
  readonly kinds: readonly NotificationKind[];
}

export interface PushFacts extends Pick<PushRecord, 'serverKey' | 'loginId'> {
  readonly isPermitted: boolean;
  /** The endpoint of the browser's subscription, if it has one. */
  readonly endpoint: string | undefined;
  readonly hasChannel: boolean;
}

/** `add` gives the server the present subscription again. `resubscribe` first replaces that subscription. */
export type Repair = 'none' | 'add' | 'resubscribe' | 'turnOff';

/** Says what to do about push that was on, now that the browser and the server have been asked. */
export function repairOf(record: PushRecord, now: PushFacts): Repair {
  if (!now.isPermitted) return 'turnOff';
  if (now.endpoint !== record.endpoint || now.serverKey !== record.serverKey) return 'resubscribe';
  // The server ends a channel with the login that added it.
  if (now.loginId !== record.loginId) return 'add';
  // Nothing has changed here, so the user has removed the channel on another device.
  return now.hasChannel ? 'none' : 'turnOff';
}
