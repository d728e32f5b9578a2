import { type ReactNode, useState } from 'react';
import { AddForm } from './add-form.tsx';
import { type Edit, newTodo, type Plan } from './edits.ts';
import type { ListFragment as List, TodoFragment as Todo } from './generated/graphql.ts';
import { dayOf, dueOf, isForToday } from './schedule.ts';
import { SharePanel } from './share-panel.tsx';
import { TodoTree } from './todo-tree.tsx';

interface Props {
  plan: Plan;
  /** None for the inbox. */
  list: List | undefined;
  isToday: boolean;
  onEdit(edit: Edit): void;
}

const fold = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

// Searched here, to work offline. On the server it is `todos(filter: { search })`.
function matches({ title, tags }: Todo, search: string): boolean {
  const text = fold([title, ...tags].join(' '));
  return fold(search)
    .split(/\s+/)
    .every((word) => text.includes(word));
}

export function TodoPage({ plan, list, isToday, onEdit }: Props): ReactNode {
  const [search, setSearch] = useState('');
  const listId = list?.id ?? null;
  const here = isToday
    ? plan.todos.filter(isForToday).sort((a, b) => Number(dueOf(a)) - Number(dueOf(b)))
    : plan.todos.filter((todo) => todo.listId === listId);
  const isFlat = isToday || search.trim() !== '';
  const shown = here.filter((todo) => (isFlat ? matches(todo, search) : !todo.parentId));
  const subtasks = isFlat ? undefined : Map.groupBy(plan.todos, ({ parentId }) => parentId);

  function add(title: string): void {
    onEdit({ kind: 'create', todo: newTodo(title, { listId, dueDate: isToday ? dayOf() : null }) });
    setSearch('');
  }

  return (
    <>
      <h1>{isToday ? 'Today' : (list?.name ?? 'Inbox')}</h1>
      {list?.role !== 'VIEWER' && <AddForm label="New todo" maxLength={200} onAdd={add} />}
      <section className="card">
        <input
          type="search"
          aria-label="Search"
          placeholder="Search"
          value={search}
          onChange={(event) => setSearch(event.target.value)}
        />
        <TodoTree todos={shown} subtasks={subtasks} lists={plan.lists} onEdit={onEdit} />
        {shown.length === 0 && <p className="quiet empty">{search ? 'Nothing matches.' : 'Nothing here yet.'}</p>}
      </section>
      {list && <SharePanel list={list} />}
    </>
  );
}
