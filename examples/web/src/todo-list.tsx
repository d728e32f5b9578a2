import { type ReactNode, type SubmitEvent, useRef, useState, useSyncExternalStore } from 'react';
import { api } from './api.ts';
import { LogOutDocument, type TodoFragment as Todo } from './generated/graphql.ts';
import { currentLogin, setLogin } from './login.ts';
import { Store } from './store.ts';
import { TodoItem } from './todo-item.tsx';

const fold = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
const focus = (element: HTMLElement | null): void => element?.focus();

// Searched here, to work offline. On the server it is `todos(filter: { search })`.
function matches({ title, tags }: Todo, search: string): boolean {
  const text = fold([title, ...tags].join(' '));
  return fold(search)
    .split(/\s+/)
    .every((word) => text.includes(word));
}

async function logOut(): Promise<void> {
  await api.mutation(LogOutDocument, {});
  setLogin(null);
}

export function TodoList({ userId }: { userId: string }): ReactNode {
  const [store] = useState(() => new Store(userId));
  const { todos, unsent, connection, refusal } = useSyncExternalStore(store.start, () => store.view);
  const [title, setTitle] = useState('');
  const [search, setSearch] = useState('');
  const [deleted, setDeleted] = useState<Todo>();
  const titleField = useRef<HTMLInputElement>(null);
  const shown = todos.filter((todo) => matches(todo, search));

  function add(event: SubmitEvent): void {
    event.preventDefault();
    if (!title.trim()) return;
    const [id, createdAt] = [crypto.randomUUID(), new Date().toISOString()];
    store.edit({ kind: 'create', todo: { id, title: title.trim(), status: 'PENDING', tags: [], createdAt } });
    setTitle('');
    setSearch('');
  }

  function remove(todo: Todo): void {
    store.edit({ kind: 'delete', todo });
    setDeleted(todo);
  }

  function closeToast(): void {
    setDeleted(undefined);
    titleField.current?.focus();
  }

  function undo(todo: Todo): void {
    store.edit({ kind: 'restore', todo });
    closeToast();
  }

  return (
    <>
      <header>
        <h1>Todos</h1>
        <p role="status" className={`connection ${connection}`}>
          {connection}
          {unsent > 0 && ` · ${unsent} to send`}
        </p>
      </header>
      <form className="add" onSubmit={add}>
        <input
          ref={titleField}
          aria-label="New todo"
          placeholder="What needs doing?"
          maxLength={200}
          value={title}
          onChange={(event) => setTitle(event.target.value)}
        />
        <button type="submit" className="primary">
          Add
        </button>
      </form>
      <p role="alert">{refusal}</p>
      <section className="card">
        <input
          type="search"
          aria-label="Search"
          placeholder="Search"
          value={search}
          onChange={(event) => setSearch(event.target.value)}
        />
        <ul>
          {shown.map((todo) => (
            <TodoItem
              key={todo.id}
              todo={todo}
              onUpdate={(input) => store.edit({ kind: 'update', todo, input })}
              onDelete={() => remove(todo)}
            />
          ))}
        </ul>
        {shown.length === 0 && <p className="quiet empty">{search ? 'Nothing matches.' : 'Nothing here yet.'}</p>}
      </section>
      <footer className="quiet">
        {todos.filter((todo) => todo.status !== 'COMPLETED').length} left for {currentLogin()?.user.name}
        <button type="button" onClick={logOut}>
          Log out
        </button>
      </footer>
      {deleted && (
        <aside className="toast" key={deleted.id}>
          <span id="deleted">Deleted “{deleted.title}”</span>
          <button type="button" ref={focus} aria-describedby="deleted" onClick={() => undo(deleted)}>
            Undo
          </button>
          <button type="button" aria-label="Dismiss" onClick={closeToast}>
            ×
          </button>
        </aside>
      )}
    </>
  );
}
