import type { ReactNode } from 'react';
import { setArchived } from '../actions/list-actions.ts';
import type { List } from '../plan/plan.ts';
import { useSession } from '../session/use-session.ts';
import { Button } from '../ui/button.tsx';
import { Callout } from '../ui/page.tsx';
import './archived-note.css';

export function ArchivedNote({ list }: { list: List }): ReactNode {
  const session = useSession();
  return (
    <div className="column archived-note">
      <Callout>
        <p>You archived this list. Its todos stay out of Today, Upcoming and the calendar.</p>
        <Button variant="primary" onPress={() => setArchived(session, list, false)}>
          Unarchive
        </Button>
      </Callout>
    </div>
  );
}
