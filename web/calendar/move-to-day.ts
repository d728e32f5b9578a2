import { drop } from '../dragging/dropping.ts';
import type { Todo } from '../plan/plan.ts';
import type { Workspace } from '../rows/workspace.ts';
import { entryOf } from './entries.ts';

/** Changes the day on which todos stand, just as dropping them on a day of Upcoming does. */
export async function moveToDay(workspace: Workspace, named: readonly Todo[], day: string): Promise<void> {
  const { timeZone } = workspace.session.me.get();
  const todos = named.filter((todo) => entryOf(todo, timeZone)?.day !== day);
  if (todos.length > 0) await drop(workspace, { todos, by: 'pointer', target: { kind: 'day', day } });
}
