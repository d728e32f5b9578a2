import { type ReactNode, useEffect, useMemo, useState } from 'react';
import { skipOccurrences } from '../../actions/date-actions.ts';
import { formatDate } from '../../dates/date-words.ts';
import { loadedLaterDays, loadLaterDays } from '../../dates/load-later-days.ts';
import type { Todo } from '../../plan/plan.ts';
import { useNow } from '../../session/use-now.ts';
import { useMe, useSession } from '../../session/use-session.ts';
import { Button } from '../../ui/button.tsx';
import { isRepeatedClick } from '../../ui/repeated-click.ts';
import { listed } from '../../ui/words.ts';
import { focusPanel } from '../use-panel-focus.ts';

const SHOWN_DAYS = 3;

/** Names the next days of a repeat, and offers to skip to the first of them. */
export function NextOccurrences({ todo, canEdit }: { todo: Todo; canEdit: boolean }): ReactNode {
  const session = useSession();
  const { timeZone } = useMe();
  const today = useNow().day;
  const [code, setCode] = useState(loadedLaterDays);
  // If the code cannot be loaded, the line stays empty, and the rest of the todo works.
  useEffect(() => void loadLaterDays().then(setCode, () => {}), []);
  const days = useMemo(() => code?.nextDays(todo, SHOWN_DAYS, timeZone), [code, todo, timeZone]);
  const names = days?.map((day) => formatDate(day, today));

  const skip = (): void => {
    // The button goes once the last occurrence is reached.
    if (days?.length === 1) focusPanel();
    void skipOccurrences(session, [todo]);
  };
  return (
    <div className="next-occurrences">
      <span className="muted small">
        {names && (names.length > 0 ? `Next on ${listed(names)}` : 'This is the last one')}
      </span>
      {canEdit && names?.[0] && (
        <Button
          variant="chip"
          aria-label={`Skip this one, to ${names[0]}`}
          onClick={(event) => isRepeatedClick(event) || skip()}
        >
          Skip this one
        </Button>
      )}
    </div>
  );
}
