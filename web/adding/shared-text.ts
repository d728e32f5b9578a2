import { LIMITS, storable } from '../plan/limits.ts';
import { hrefOf } from '../shell/route.ts';

/** A todo that another app has offered. */
export interface Shared {
  readonly title: string;
  readonly notes: string;
}

/** Apps put a link in `url` or at the end of `text`, and many send no `title`. Nothing that they send is dropped. */
export function sharedIn(query: URLSearchParams): Shared | null {
  const parts = ['title', 'text', 'url'].map((name) => storable(query.get(name) ?? '')).filter(Boolean);
  const whole = parts
    .filter(
      (part, index) => !parts.slice(1, index).some((other) => other.includes(part)) && parts.indexOf(part) === index,
    )
    .join('\n');
  if (!whole) return null;
  const [, first = '', rest = ''] = /^(.+?)(?:\s*\n|\s+(?=https?:\/\/\S+(?:\n|$))|$)(.*)$/s.exec(whole) ?? [];
  const letters = [...first];
  return letters.length <= LIMITS.title
    ? { title: first, notes: rest.trim() }
    : { title: `${letters.slice(0, LIMITS.title - 1).join('')}…`, notes: whole };
}

/**
 * The manifest's share target opens the app with a query. This moves the text into the fragment, which outlasts logging
 * in, and which a reload does not send.
 */
export function receiveShare(): void {
  const shared = sharedIn(new URLSearchParams(location.search));
  if (shared)
    history.replaceState(
      null,
      '',
      location.pathname + hrefOf({ page: 'share', argument: `${shared.title}\n${shared.notes}` }),
    );
}
