import { createContext, useContext } from 'react';
import type { Me } from '../api/logins.ts';
import type { Plan } from '../plan/plan.ts';
import { useObserved } from '../state/use-observed.ts';
import type { Session } from './session.ts';

export const SessionContext = createContext<Session | null>(null);

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (!session) throw new Error('This component needs a user who is logged in.');
  return session;
}

export function useMe(): Me {
  return useObserved(useSession().me);
}

export function usePlan(): Plan {
  return useObserved(useSession().store.plan);
}

export function useIsOffline(): boolean {
  return useObserved(useSession().sync.connection) === 'offline';
}
