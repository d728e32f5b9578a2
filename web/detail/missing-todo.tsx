import { CloudDownload, CloudOff, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { useIsOffline, useSession } from '../session/use-session.ts';
import { hrefOf } from '../shell/route.ts';
import { useObserved } from '../state/use-observed.ts';
import { EmptyState } from '../ui/page.tsx';

export function MissingTodo(): ReactNode {
  const isLoaded = useObserved(useSession().store.isLoaded);
  const isOffline = useIsOffline();
  if (!isLoaded && !isOffline) {
    return (
      <EmptyState icon={CloudDownload} title="Loading your todos">
        This one opens as soon as it arrives.
      </EmptyState>
    );
  }
  return (
    <EmptyState icon={isOffline ? CloudOff : SearchX} title="This todo is not here">
      It may be in <a href={hrefOf({ page: 'trash' })}>the trash</a>, or in a list that is not shared with you.
      {isOffline && ' If it is new, it appears when you are online again.'}
    </EmptyState>
  );
}
