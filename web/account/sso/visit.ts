import type { Api } from '../../api/api.ts';
import { ApiError } from '../../api/api-error.ts';
import { explain } from '../../api/explain.ts';
import { BeginSsoDocument } from '../../generated/graphql.ts';
import { DeviceStorage } from '../../state/device-storage.ts';

/** Why the browser goes to the identity provider. It is stored while the browser is there. */
export interface Purpose {
  /** True to link the user who is logged in, and false to log in. */
  readonly isLinking?: boolean;
  /** The code of an invitation, which then links the account in place of a password. */
  readonly code?: string;
  /** The user who is logged in, and who links or must prove it again. */
  readonly userId?: string;
  /** The page to open afterwards. By default, the present one. */
  readonly returnTo?: string;
}

interface Visit extends Purpose {
  readonly ticket: string;
  readonly state: string | null;
  readonly returnTo: string;
}

export interface Answer extends Visit {
  readonly callbackUrl: string;
}

let answer: Answer | null = null;

export async function goToProvider(api: Api, purpose: Purpose): Promise<void> {
  const { url, ticket } = (await api.request(BeginSsoDocument)).beginSso;
  const returnTo = purpose.returnTo ?? (/^#\/(sso|welcome)|^$/.test(location.hash) ? '#/' : location.hash);
  const state = new URL(url).searchParams.get('state');
  new DeviceStorage('device').write('ssoVisit', { ...purpose, ticket, state, returnTo } satisfies Visit);
  location.assign(url);
}

/** The provider's answer comes in the query. This takes it out of the address, so that a reload does not repeat it. */
export function receiveSsoAnswer(): void {
  const query = new URLSearchParams(location.search);
  if (!query.has('state') && !query.has('error')) return;
  const storage = new DeviceStorage('device');
  const stored = storage.read<Visit>('ssoVisit');
  // The answer to an older visit, from another tab or the history, must not use up the newest.
  const visit = !query.has('state') || query.get('state') === stored?.state ? stored : null;
  if (visit) storage.write('ssoVisit', null);
  answer = visit && { ...visit, callbackUrl: location.href };
  history.replaceState(null, '', `${location.pathname}${visit?.isLinking ? '#/settings/sso' : '#/sso'}`);
}

/** The answer with which this page was loaded, until `forgetAnswer`. */
export function currentAnswer(): Answer | null {
  return answer;
}

export function forgetAnswer(): void {
  answer = null;
}

/** The server words these refusals for users, and only it knows which advice fits. */
export function explainSsoFault(error: unknown): string {
  const isWorded =
    error instanceof ApiError && ['INVALID_CREDENTIALS', 'FORBIDDEN', 'CONFLICT', 'UNAVAILABLE'].includes(error.code);
  return isWorded ? error.message : explain(error);
}
