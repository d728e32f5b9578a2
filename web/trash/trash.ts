import type { Api } from '../api/api.ts';
import { DeletedListsDocument, TrashedTodosDocument } from '../generated/graphql.ts';
import type { Edit } from '../plan/edit.ts';
import type { Plan, Todo } from '../plan/plan.ts';

// The change feed carries no trashed todos, so the trash is queried, and the outbox is laid over the reply.

/** `deletedAt` is null while the deletion is still in the outbox. */
export type TrashedTodo = Todo & { readonly deletedAt: string | null };

export interface DeletedList {
  readonly listId: string;
  readonly name: string;
  readonly deletedAt: string | null;
}

export interface TrashReply {
  readonly todos: readonly TrashedTodo[];
  readonly lists: readonly DeletedList[];
  readonly hasMore: boolean;
}

export interface TrashItem {
  readonly todo: TrashedTodo;
  /** The subtasks that went to the trash with the todo. */
  readonly subtasks: readonly Todo[];
}

export async function loadTrash(api: Api, pages: number): Promise<TrashReply> {
  const { deletedLists } = await api.request(DeletedListsDocument);
  const todos: TrashedTodo[] = [];
  let pageInfo: { hasNextPage: boolean; endCursor: string | null } = { hasNextPage: true, endCursor: null };
  for (let page = 0; page < pages && pageInfo.hasNextPage; page++) {
    const { todos: connection } = await api.request(TrashedTodosDocument, { after: pageInfo.endCursor });
    todos.push(...connection.nodes);
    pageInfo = connection.pageInfo;
  }
  return { todos, lists: deletedLists, hasMore: pageInfo.hasNextPage };
}

export function concernsTrash({ kind }: Edit): boolean {
  return ['trash', 'restore', 'deleteList', 'restoreList'].includes(kind);
}

export function trashOf(
  reply: TrashReply | undefined,
  edits: readonly Edit[],
  plan: Plan,
): { items: TrashItem[]; lists: DeletedList[] } {
  const latestFirst = edits.toReversed();
  const unsent = latestFirst.flatMap((edit) =>
    edit.kind === 'trash' ? edit.todos.map((todo) => ({ ...todo, deletedAt: null })) : [],
  );
  const unsentLists = latestFirst.flatMap((edit) =>
    edit.kind === 'deleteList' ? { listId: edit.list.id, name: edit.list.name, deletedAt: null } : [],
  );
  const todos = firstOfEach<TrashedTodo>(
    [...unsent, ...(reply?.todos ?? [])].filter(({ id }) => !plan.todos.has(id)),
    ({ id }) => id,
  );
  const lists = firstOfEach<DeletedList>(
    [...unsentLists, ...(reply?.lists ?? [])].filter(({ listId }) => !plan.lists.has(listId)),
    ({ listId }) => listId,
  );

  // A list's todos were trashed at the same instant as the list, and they come back with it.
  const listDeletions = new Set(reply?.lists.map(({ deletedAt }) => deletedAt));
  const loose = [...todos.values()].filter(({ listId, deletedAt }) => listId || !listDeletions.has(deletedAt));
  const rootOf = (todo: TrashedTodo): TrashedTodo => {
    const parent = todos.get(todo.parentId ?? '');
    return parent?.deletedAt === todo.deletedAt ? rootOf(parent) : todo;
  };
  const items = [...Map.groupBy(loose, rootOf)].map(([todo, tree]) => ({
    todo,
    subtasks: tree.filter((each) => each !== todo),
  }));
  return { items, lists: [...lists.values()] };
}

function firstOfEach<Item>(items: readonly Item[], idOf: (item: Item) => string): Map<string, Item> {
  const found = new Map<string, Item>();
  for (const item of items) if (!found.has(idOf(item))) found.set(idOf(item), item);
  return found;
}
