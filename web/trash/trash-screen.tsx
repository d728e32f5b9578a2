import { Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { ownList } from '../actions/list-actions.ts';
import { perform } from '../actions/perform.ts';
import { restoreTodo } from '../actions/todo-actions.ts';
import { explain } from '../api/explain.ts';
import { clockAt } from '../dates/calendar.ts';
import { formatDay } from '../dates/date-words.ts';
import { EmptyTrashDocument } from '../generated/graphql.ts';
import { canEditIn, listName } from '../plan/plan.ts';
import { isRepeatedClick } from '../rows/todo-check.tsx';
import type { Session } from '../session/session.ts';
import { useMe, useNow, usePlan, useSession } from '../session/use-session.ts';
import { useStoredReply } from '../session/use-stored-reply.ts';
import { Screen, ScreenBody } from '../shell/screen.tsx';
import { Button } from '../ui/button.tsx';
import { confirm } from '../ui/overlays/questions.tsx';
import { showToast } from '../ui/overlays/toasts.tsx';
import { Callout, EmptyState } from '../ui/page.tsx';
import { type DeletedList, loadTrash, trashOf } from './trash.ts';
import './trash.css';

export function TrashScreen(): ReactNode {
  const session = useSession();
  const plan = usePlan();
  const { timeZone } = useMe();
  const today = useNow().day;
  const [pages, setPages] = useState(1);
  const [emptied, setEmptied] = useState(0);
  // Another device's deletion or restore shows here as a change in the number of live todos or lists.
  const trigger = [pages, emptied, plan.todos.size, plan.lists.size].join();
  const { reply, edits, isStale } = useStoredReply('trash', () => loadTrash(session.api, pages), trigger);
  const { items, lists } = trashOf(reply, edits, plan);
  const isEmpty = items.length + lists.length === 0;

  const when = (deletedAt: string | null): string =>
    formatDay(deletedAt ? clockAt(Date.parse(deletedAt), timeZone).day : today, today);
  const restoreList = ({ listId, name }: DeletedList): void =>
    perform(
      session,
      [{ kind: 'restoreList', list: ownList(session, { id: listId, name }), todos: [] }],
      `Restored the list “${name}”`,
    );
  const empty = async (): Promise<void> => {
    if (await emptyTrash(session)) setEmptied(emptied + 1);
  };

  return (
    <Screen
      title="Trash"
      subtitle="Kept for 30 days"
      backTo="#/browse"
      buttons={!isEmpty && <Button onPress={empty}>Empty</Button>}
    >
      <ScreenBody>
        {isStale && <Callout tone="warning">The server cannot be reached, so some things may be missing here.</Callout>}
        {isEmpty && reply && (
          <EmptyState icon={Trash2} title="The trash is empty">
            Todos and lists that you delete wait here, in case you want them back.
          </EmptyState>
        )}
        {lists.length > 0 && (
          <ul className="trash-items" aria-label="Deleted lists">
            {lists.map((list) => (
              <Item
                key={list.listId}
                title={list.name}
                facts={['List, with its todos', when(list.deletedAt)]}
                onRestore={() => restoreList(list)}
              />
            ))}
          </ul>
        )}
        {items.length > 0 && (
          <ul className="trash-items" aria-label="Deleted todos">
            {items.map(({ todo, subtasks }) => (
              <Item
                key={todo.id}
                title={todo.title}
                facts={[
                  listName(plan, todo.listId),
                  subtasks.length > 0 && `${subtasks.length} ${subtasks.length === 1 ? 'subtask' : 'subtasks'}`,
                  when(todo.deletedAt),
                ]}
                onRestore={
                  canEditIn(plan, todo.listId) || !plan.lists.has(todo.listId ?? '')
                    ? () => restoreTodo(session, todo, subtasks)
                    : undefined
                }
              />
            ))}
          </ul>
        )}
        {reply?.hasMore && <Button onPress={() => setPages(pages + 1)}>Show more</Button>}
      </ScreenBody>
    </Screen>
  );
}

function Item({
  title,
  facts,
  onRestore,
}: {
  title: string;
  facts: readonly (string | false)[];
  onRestore?: () => void;
}): ReactNode {
  return (
    <li>
      <div>
        <p>{title}</p>
        <p className="muted small">{facts.filter(Boolean).join(' · ')}</p>
      </div>
      {onRestore && (
        <button
          type="button"
          className="button button-chip"
          aria-label={`Restore ${title}`}
          onClick={(event) => isRepeatedClick(event) || onRestore()}
        >
          Restore
        </button>
      )}
    </li>
  );
}

async function emptyTrash(session: Session): Promise<boolean> {
  const isSure = await confirm({
    title: 'Empty the trash?',
    body: 'This erases your deleted todos and lists for good, with their comments and files. It cannot be undone. The trash of other people’s lists stays.',
    action: 'Erase for good',
    isDangerous: true,
  });
  if (!isSure) return false;
  // A restore that is still in the outbox must arrive first, or its todo would be erased.
  await session.sync.now();
  if (session.store.waiting.get().length > 0) {
    showToast('Some changes are still waiting to be sent. Empty the trash once they have gone.');
    return false;
  }
  try {
    await session.api.request(EmptyTrashDocument);
  } catch (error) {
    showToast(explain(error));
    return false;
  }
  session.history.forgetRestores();
  showToast('Emptied the trash');
  return true;
}
