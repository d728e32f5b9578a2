import { type KeyboardEvent, useLayoutEffect, useState } from 'react';
import { moveToDay } from '../../actions/date-actions.ts';
import { useSession } from '../../session/use-session.ts';
import { entryOf } from '../entries.ts';
import { dayByArrow } from '../period.ts';

/** Gives the focus to a todo of the chosen day, or to the day itself if the grid does not show that todo. */
export function focusChosenDay(todoId?: string): void {
  const cell = document.querySelector('.day-cell[data-chosen=true]');
  const chip = todoId ? cell?.querySelector<HTMLElement>(`[data-todo="${todoId}"]`) : null;
  (chip ?? cell?.querySelector('button'))?.focus();
}

/** The arrows go from day to day. With Alt, they take the focused todo along. */
export function useGridKeys(chosenDay: string, onChoose: (day: string) => void): (event: KeyboardEvent) => void {
  const session = useSession();
  const [followed, setFollowed] = useState<{ day: string; todoId?: string } | null>(null);
  useLayoutEffect(() => {
    if (followed?.day !== chosenDay) return;
    focusChosenDay(followed.todoId);
    setFollowed(null);
  }, [followed, chosenDay]);

  const follow = (day: string, todoId?: string): void => {
    setFollowed({ day, todoId });
    onChoose(day);
  };
  const carry = async (todoId: string, day: string): Promise<void> => {
    const current = () => session.store.plan.get().todos.get(todoId);
    const before = current();
    if (before) await moveToDay(session, [before], day);
    const after = current();
    // A repeat asks a question first, which the user may cancel.
    if (after && entryOf(after, session.me.get().timeZone)?.day === day) follow(day, todoId);
  };

  return (event) => {
    const target = event.target as HTMLElement;
    const day = dayByArrow(target.closest('td')?.dataset.day ?? chosenDay, event.key);
    const todoId = target.dataset.todo;
    if (!day || event.shiftKey || event.ctrlKey || event.metaKey || (event.altKey && !todoId)) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.altKey && todoId) void carry(todoId, day);
    else follow(day);
  };
}
