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
import type { Session } from '../session/session.ts';
import { useNow } from '../session/use-now.ts';
import { useMe, usePlan, useSession } from '../session/use-session.ts';
import { useStoredReply } from '../session/use-stored-reply.ts';
import { Screen, ScreenBody } from '../shell/screen.tsx';
import { TRASH_KEY } from '../sync/database.ts';
import { Button } from '../ui/button.tsx';
import { counted } from '../ui/counted.ts';
import { Item, Items } from '../ui/items.tsx';
import { confirm } from '../ui/overlays/questions.tsx';
import { showToast } from '../ui/overlays/toasts.tsx';
import { Callout, EmptyState } from '../ui/page.tsx';
import { isRepeatedClick } from '../ui/repeated-click.ts';
import { concernsTrash, type DeletedList, loadTrash, trashOf } from './trash.ts';

export function TrashScreen(): ReactNode {
  const session = useSession();
  const plan = usePlan();
  const { timeZone } = useMe();
  const today = useNow().day;
  const [pages, setPages] = useState(1);
  const [emptied, setEmptied] = useState(0);
  // Another device's deletion or restore shows here as a change in the number of live todos or lists.
  const trigger = [pages, emptied, plan.todos.size, plan.lists.size].join();
  const { reply, edits, isStale } = useStoredReply(
    TRASH_KEY,
    () => loadTrash(session.api, pages),
    trigger,
    concernsTrash,
  );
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
          <Items label="Deleted lists">
            {lists.map((list) => (
              <TrashItem
                key={list.listId}
                title={list.name}
                facts={['List, with its todos', when(list.deletedAt)]}
                onRestore={() => restoreList(list)}
              />
            ))}
          </Items>
        )}
        {items.length > 0 && (
          <Items label="Deleted todos">
            {items.map(({ todo, subtasks }) => (
              <TrashItem
                key={todo.id}
                title={todo.title}
                facts={[
                  listName(plan, todo.listId),
                  subtasks.length > 0 && counted(subtasks.length, 'subtask'),
                  when(todo.deletedAt),
                ]}
                onRestore={
                  canEditIn(plan, todo.listId) || !plan.lists.has(todo.listId ?? '')
                    ? () => restoreTodo(session, todo, subtasks)
                    : undefined
                }
              />
            ))}
          </Items>
        )}
        {reply?.hasMore && <Button onPress={() => setPages(pages + 1)}>Show more</Button>}
      </ScreenBody>
    </Screen>
  );
}

function TrashItem({
  title,
  facts,
  onRestore,
}: {
  title: string;
  facts: readonly (string | false)[];
  onRestore?: () => void;
}): ReactNode {
  return (
    <Item title={title} facts={facts}>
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
    </Item>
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
