import type { ReactNode } from 'react';
import { AddForm } from './add-form.tsx';
import { api } from './api.ts';
import type { Edit } from './edits.ts';
import { LogOutDocument, type TodoFragment as Todo } from './generated/graphql.ts';
import { currentLogin, setLogin } from './login.ts';
import { isForToday } from './schedule.ts';
import type { View } from './store.ts';

interface Props {
  view: View;
  current: string;
  onEdit(edit: Edit): void;
}

async function logOut(): Promise<void> {
  await api.mutation(LogOutDocument, {});
  setLogin(null);
}

export function Sidebar({ view: { todos, lists, connection, unsent }, current, onEdit }: Props): ReactNode {
  const open = todos.filter(({ status }) => status !== 'COMPLETED');
  const link = (route: string, name: string, holds: (todo: Todo) => boolean, color?: string | null): ReactNode => (
    <a key={route} href={`#${route}`} aria-current={route === current ? 'page' : undefined}>
      <i style={{ background: color ?? undefined }} />
      <span>{name}</span>
      <small>{open.filter(holds).length || ''}</small>
    </a>
  );

  function addList(name: string): void {
    const id = crypto.randomUUID();
    onEdit({ kind: 'createList', list: { id, name, color: null, role: 'OWNER' } });
    location.hash = `list/${id}`;
  }

  return (
    <aside className="sidebar">
      <p role="status" className={`connection ${connection}`}>
        {connection}
        {unsent > 0 && ` · ${unsent} to send`}
      </p>
      <nav>
        {link('today', 'Today', isForToday)}
        {link('inbox', 'Inbox', ({ listId }) => !listId)}
        {lists.map(({ id, name, color }) => link(`list/${id}`, name, ({ listId }) => listId === id, color))}
      </nav>
      <AddForm label="New list" maxLength={100} onAdd={addList} />
      <footer className="quiet">
        <span>{currentLogin()?.user.name}</span>
        <a href="#import">Import</a>
        <button type="button" onClick={logOut}>
          Log out
        </button>
      </footer>
    </aside>
  );
}
