import { type ReactNode, useState, useSyncExternalStore } from 'react';
import type { Edit } from './edits.ts';
import type { TodoFragment as Todo } from './generated/graphql.ts';
import { ImportPage } from './import-page.tsx';
import { JoinPage } from './join-page.tsx';
import { useRoute } from './route.ts';
import { Sidebar } from './sidebar.tsx';
import { Store } from './store.ts';
import { TodoPage } from './todo-page.tsx';
import { UndoToast } from './undo-toast.tsx';

export function Planner({ userId }: { userId: string }): ReactNode {
  const [store] = useState(() => new Store(userId));
  const view = useSyncExternalStore(store.start, () => store.view);
  const [page, id = ''] = useRoute();
  const [deleted, setDeleted] = useState<Todo>();
  // A list that has gone, or been lost, gives way to the inbox.
  const list = page === 'list' ? view.lists.find((each) => each.id === id) : undefined;
  const current = list ? `list/${list.id}` : page === 'list' ? 'inbox' : page;

  function onEdit(edit: Edit): void {
    store.edit(edit);
    if (edit.kind === 'delete') setDeleted(edit.todo);
  }

  return (
    <div className="planner">
      <main>
        {view.refusals.length > 0 && (
          <p role="alert" className="row warnings">
            {view.refusals.join('\n')}
            <button type="button" onClick={store.dismissRefusals}>
              OK
            </button>
          </p>
        )}
        {page === 'import' && <ImportPage />}
        {page === 'join' && <JoinPage code={id} onJoined={store.sync} />}
        {page !== 'import' && page !== 'join' && (
          <TodoPage key={current} plan={view} list={list} isToday={page === 'today'} onEdit={onEdit} />
        )}
      </main>
      <Sidebar view={view} current={current} onEdit={onEdit} />
      {deleted && <UndoToast key={deleted.id} todo={deleted} onEdit={onEdit} onClose={() => setDeleted(undefined)} />}
    </div>
  );
}
