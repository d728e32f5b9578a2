import { newId } from '../state/ids.ts';
import { type Attachment, isIn, type List, type Place, type Plan, type Todo, todosOf } from './plan.ts';

/** The fields that the user changed, and no others, so that edits of different fields on two devices both hold. */
export interface Patch
  extends Partial<
    Pick<
      Todo,
      | 'title'
      | 'description'
      | 'priority'
      | 'dueDate'
      | 'dueTime'
      | 'timeZone'
      | 'recurrence'
      | 'remindAt'
      | 'remindBefore'
      | 'assigneeId'
    >
  > {
  /** Completing is an edit of its own, since it records when the todo was ticked. */
  readonly status?: 'PENDING' | 'IN_PROGRESS';
  readonly addTags?: readonly string[];
  readonly removeTags?: readonly string[];
}

/** Where todos go. With neither neighbour, they go last. */
export interface Destination extends Place {
  readonly afterId?: string;
  readonly beforeId?: string;
}

/** Todos that stood side by side, and where they stood. */
export interface Run {
  readonly ids: readonly string[];
  readonly to: Destination;
}

export type ListPatch = Partial<Pick<List, 'name' | 'color'>>;

/** Identifies an upload. The server chooses a file's id, so the file is recognised by its name and size. */
export interface Upload {
  readonly filename: string;
  readonly size: number;
  /** The files that the todo had before. */
  readonly earlierIds: readonly string[];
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
  | { readonly kind: 'createList'; readonly list: List }
  | { readonly kind: 'updateList'; readonly id: string; readonly patch: ListPatch }
  | { readonly kind: 'deleteList'; readonly list: List }
  | { readonly kind: 'restoreList'; readonly list: List; readonly todos: readonly Todo[] }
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
    position: '',
    description: null,
    status: 'PENDING',
    priority: 'NONE',
    tags: [],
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
    ...given,
  };
}

/** Applies a patch as the server does: clearing a field also clears the fields that need it. */
export function patched(todo: Todo, { addTags = [], removeTags = [], ...fields }: Patch): Todo {
  const next = { ...todo, ...fields };
  const dueTime = next.dueDate && next.dueTime;
  const setsOwnReminder = fields.remindAt !== undefined && !Number.isInteger(fields.remindBefore);
  const remindBefore = next.dueDate && !setsOwnReminder ? next.remindBefore : null;
  const losesReminder = todo.remindBefore !== null && remindBefore === null && !setsOwnReminder;
  return {
    ...next,
    tags: [...new Set([...todo.tags, ...addTags])].filter((tag) => !removeTags.includes(tag)),
    dueTime,
    timeZone: dueTime && next.timeZone,
    recurrence: next.dueDate ? next.recurrence : null,
    remindBefore,
    remindAt: losesReminder ? null : next.remindAt,
    completedAt: fields.status ? null : todo.completedAt,
  };
}

/** Returns the todos of a run that can go back to their place. There are none if its parent or neighbour has left. */
export function returningOf(plan: Plan, { ids, to }: Run): Todo[] {
  const [parent, neighbour] = [to.parentId, to.afterId ?? to.beforeId].map((id) => id && plan.todos.get(id));
  if (to.parentId && !(parent && parent.listId === to.listId)) return [];
  if ((to.afterId ?? to.beforeId) && !(neighbour && isIn(neighbour, to))) return [];
  return todosOf(plan, ids).filter(({ listId }) => listId === to.listId);
}

/** Returns the stored file that an upload became, if the upload has arrived. */
export function attachmentOf(todo: Todo | undefined, upload: Upload): Attachment | undefined {
  return copiesOf(todo, upload)[0];
}

/** Returns a stored file for each time that the upload has arrived. */
export function copiesOf(todo: Todo | undefined, upload: Upload): Attachment[] {
  const added = todo?.attachments.filter(({ id, size }) => size === upload.size && !upload.earlierIds.includes(id));
  return added?.filter(({ filename }) => lettersOf(filename) === lettersOf(upload.filename)) ?? [];
}

/** A browser escapes the quotes and line breaks in a file's name, and the server removes some other characters. */
function lettersOf(filename: string): string {
  return filename.replace(/%22|%0A|%0D|[^\p{L}\p{N}]/gu, '');
}
