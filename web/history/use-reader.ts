import { useNow } from '../session/use-now.ts';
import { useMe, usePlan } from '../session/use-session.ts';
import type { Reader } from './phrase.ts';

export function useReader(): Reader {
  const { id: userId, timeZone: zone } = useMe();
  return { plan: usePlan(), userId, zone, today: useNow().day };
}
