import { lazy, type ReactNode, Suspense } from 'react';
import { Screen } from '../shell/screen.tsx';

// A list's activity is seldom opened, so it is not in the first download.
export const loadActivity = () => import('./activity-screen.tsx');
const ActivityScreen = lazy(async () => ({ default: (await loadActivity()).ActivityScreen }));

export function LazyActivity({ listId }: { listId: string }): ReactNode {
  return (
    <Suspense fallback={<Screen title="Activity">{null}</Screen>}>
      <ActivityScreen listId={listId} />
    </Suspense>
  );
}
