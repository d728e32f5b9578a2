import { newId } from '../state/ids.ts';
import type { Patch } from './patch.ts';
import { THIS_USER } from './people.ts';
import { isIn, type List, type Place, type Plan, type SavedFilter, type Section, type Todo, todosOf } from './plan.ts';
import type { Upload } from './upload.ts';

/** Where todos go. With neither neighbour, they go last. */
export interface Destination extends Place {
  /** Null is no section. If this is left out, a todo keeps its section while it stays at the top level of its list. */
  readonly sectionId?: string | null;
  readonly afterId?: string;
  readonly beforeId?: string;
}

/** Todos that stood side by side, and where they stood. */
export interface Run {
  readonly ids: readonly string[];
  readonly to: Destination;
}

export type ListPatch = Partial<Pick<List, 'name' | 'color'>>;

interface SectionEdit {
  readonly listId: string;
  readonly section: Section;
}

/** One change by the user. Outboxes store edits across upgrades, so a kind may gain optional fields but never change. */
export type Edit =
  | { readonly kind: 'create'; readonly todo: Todo; readonly afterId?: string }
  | { readonly kind: 'update'; readonly ids: readonly string[]; readonly patch: Patch }
  | { readonly kind: 'complete'; readonly ids: readonly string[]; readonly at: string }
  | { readonly kind: 'move'; readonly ids: readonly string[]; readonly to: Destination }
  // `todos` holds the named todos and their subtasks, so that the trash and a restored todo can be shown offline.
  // A restore that undoes a deletion has `runs`, because the server's position no longer fits if the siblings have moved.
  | {
      readonly kind: 'trash' | 'restore';
      readonly ids: readonly string[];
      readonly todos: readonly Todo[];
      readonly runs?: readonly Run[];
    }
  // Finding a repeat's next day needs code that is loaded late, so the edit holds what the server is expected to do.
  | {
      readonly kind: 'skip';
      readonly todoId: string;
      /** The day that is skipped. A todo that is not due on it stays as it is. */
      readonly dueDate: string;
      readonly recurrence: Todo['recurrence'];
      /** The new dates of the todo and of its subtasks, by id. */
      readonly dates: Readonly<Record<string, Patch>>;
      /** True if the series has the same days when it is started again on the skipped day, as an undo then does. */
      readonly canRestart: boolean;
    }
  | { readonly kind: 'createList'; readonly list: List }
  | { readonly kind: 'updateList'; readonly id: string; readonly patch: ListPatch }
  | { readonly kind: 'deleteList'; readonly list: List }
  | { readonly kind: 'restoreList'; readonly list: List; readonly todos: readonly Todo[] }
  // A list or a section goes first if `afterId` is null, and last if that neighbour has gone.
  | { readonly kind: 'moveList'; readonly id: string; readonly afterId: string | null }
  | { readonly kind: 'archiveList'; readonly id: string; readonly archived: boolean }
  | (SectionEdit & { readonly kind: 'createSection' | 'renameSection' | 'deleteSection' })
  | (SectionEdit & { readonly kind: 'moveSection'; readonly afterId: string | null })
  | (SectionEdit & {
      readonly kind: 'restoreSection';
      readonly afterId: string | null;
      readonly todoIds: readonly string[];
    })
  | { readonly kind: 'createFilter' | 'deleteFilter'; readonly filter: SavedFilter }
  // `filter` is as it was before the edit.
  | { readonly kind: 'updateFilter'; readonly filter: SavedFilter; readonly patch: Partial<Omit<SavedFilter, 'id'>> }
  // This changes only the user's inbox and own lists, as the server does. If `to` is null, the tag is deleted.
  | { readonly kind: 'changeTag'; readonly from: string; readonly to: string | null }
  | {
      readonly kind: 'addComment';
      readonly todoId: string;
      readonly id: string;
      readonly text: string;
      readonly at: string;
    }
  | {
      readonly kind: 'updateComment';
      readonly todoId: string;
      readonly id: string;
      readonly text: string;
      readonly previous: string;
    }
  | { readonly kind: 'deleteComment'; readonly todoId: string; readonly id: string }
  | { readonly kind: 'attach'; readonly todoId: string; readonly upload: Upload; readonly file: File }
  | { readonly kind: 'undoAttach'; readonly todoId: string; readonly upload: Upload }
  | { readonly kind: 'deleteAttachment'; readonly todoId: string; readonly id: string };

export type EditOf<Kind extends Edit['kind']> = Edit & { readonly kind: Kind };

/** The app chooses the id, so later edits can name the todo, and a create that is sent twice makes one todo. */
export function newTodo(given: Pick<Todo, 'title'> & Partial<Todo>): Todo {
  return {
    id: newId(),
    listId: null,
    parentId: null,
    sectionId: null,
    position: '',
    description: null,
    status: 'PENDING',
    priority: 'NONE',
    tags: [],
    startDate: null,
    dueDate: null,
    dueTime: null,
    timeZone: null,
    recurrence: null,
    remindAt: null,
    remindBefore: null,
    assigneeId: null,
    attachments: [],
    comments: { totalCount: 0 },
    version: 0,
    createdAt: new Date().toISOString(),
    completedAt: null,
    createdBy: THIS_USER,
    completedBy: null,
    ...given,
  };
}

/** Returns the todos of a run that can go back to their place. There are none if its parent or neighbour has left. */
export function returningOf(plan: Plan, { ids, to }: Run): Todo[] {
  const [parent, neighbour] = [to.parentId, to.afterId ?? to.beforeId].map((id) => id && plan.todos.get(id));
  if (to.parentId && !(parent && parent.listId === to.listId)) return [];
  if ((to.afterId ?? to.beforeId) && !(neighbour && isIn(neighbour, to))) return [];
  return todosOf(plan, ids).filter(({ listId }) => listId === to.listId);
}

/** Returns the todos that go back into a restored section: those that have not been put anywhere else meanwhile. */
export function rejoiningOf(plan: Plan, { listId, todoIds }: EditOf<'restoreSection'>): Todo[] {
  return todosOf(plan, todoIds).filter((todo) => isIn(todo, { listId, parentId: null }) && todo.sectionId === null);
}

/** Makes one edit for each distinct patch, so that a change to many todos stays a few requests. */
export function updates(todos: readonly Todo[], patchOf: (todo: Todo) => Patch): Edit[] {
  const groups = new Map<string, { kind: 'update'; ids: string[]; patch: Patch }>();
  for (const todo of todos) {
    const patch = patchOf(todo);
    const key = JSON.stringify(patch);
    if (key !== '{}') groups.get(key)?.ids.push(todo.id) ?? groups.set(key, { kind: 'update', ids: [todo.id], patch });
  }
  return [...groups.values()];
}
