import type { ReactNode } from 'react';
import { memberOf, type Todo } from '../../plan/plan.ts';
import { useMe, usePlan } from '../../session/use-session.ts';

/** Says who gets a reminder that the user sets now, and where. */
export function DeliveryNote({ todo }: { todo: Todo }): ReactNode {
  const me = useMe();
  const assignee = memberOf(usePlan(), todo.listId, todo.assigneeId);
  return (
    <p className="muted">
      {assignee && assignee.userId !== me.id
        ? `The reminder goes to ${assignee.name}, who is assigned to this todo.`
        : 'The reminder appears under the bell. It also comes by push, ntfy or mail, if you have those turned on in Settings.'}
    </p>
  );
}
