import { type Destination, type Edit, returningOf } from './edit.ts';
import { patched } from './patch.ts';
import { THIS_USER } from './people.ts';
import { canEditIn, isDone, isIn, type List, memberOf, type Plan, type Todo } from './plan.ts';
import { lastPosition, positionAfter, positionBefore } from './positions.ts';
import { ancestorsOf } from './tree.ts';
import { attachmentOf } from './upload.ts';

/**
 * Shows edits before the server has them. The feed may deliver an edit's result while the edit is still in the outbox,
 * so applying an edit to its own result changes nothing. A repeat's next occurrence comes only with the feed.
 */
export function withEdits(plan: Plan, edits: readonly Edit[]): Plan {
  if (edits.length === 0) return plan;
  const draft = new Draft(plan);
  for (const edit of edits) draft.apply(edit);
  return { todos: draft.todos, lists: draft.lists };
}

/** Calls `look` with each edit and the plan before it. The plan is valid only during the call, which spares a copy. */
export function mapWithPlans<Result>(
  plan: Plan,
  edits: readonly Edit[],
  look: (edit: Edit, before: Plan) => Result,
): Result[] {
  let draft: Draft | undefined;
  return edits.map((edit, index) => {
    const previous = edits[index - 1];
    if (!previous) return look(edit, plan);
    draft ??= new Draft(plan);
    draft.apply(previous);
    return look(edit, { todos: draft.todos, lists: draft.lists });
  });
}

class Draft implements Plan {
  readonly todos: Map<string, Todo>;
  readonly lists: Map<string, List>;
  /** Maps an id to the todos that have been its children. It is built on first use, as most edits do not need it. */
  #children: Map<string, Set<string>> | undefined;

  constructor({ todos, lists }: Plan) {
    this.todos = new Map(todos);
    this.lists = new Map(lists);
  }

  apply(edit: Edit): void {
    switch (edit.kind) {
      case 'create':
        if (!this.todos.has(edit.todo.id)) this.#insert(edit.todo, edit.afterId);
        break;
      case 'update':
        for (const todo of this.#find(edit.ids)) this.#put(patched(todo, edit.patch));
        break;
      case 'complete':
        for (const todo of this.#trees(this.#find(edit.ids).filter((each) => !isDone(each))))
          if (!isDone(todo)) this.#put({ ...todo, status: 'COMPLETED', completedAt: edit.at, completedBy: THIS_USER });
        break;
      case 'move':
        this.#move(this.#find(edit.ids), edit.to);
        break;
      case 'trash':
        for (const { id } of this.#trees(this.#find(edit.ids))) this.todos.delete(id);
        break;
      case 'restore':
        this.#restore(edit.todos);
        for (const run of edit.runs ?? []) this.#move(returningOf(this, run), run.to);
        break;
      case 'createList':
      case 'restoreList':
        if (this.lists.has(edit.list.id)) break;
        this.lists.set(edit.list.id, edit.list);
        if (edit.kind === 'restoreList') this.#restore(edit.todos);
        break;
      case 'updateList': {
        const list = this.lists.get(edit.id);
        if (list) this.lists.set(list.id, { ...list, ...edit.patch });
        break;
      }
      case 'deleteList':
        this.lists.delete(edit.list.id);
        for (const { id, listId } of this.todos.values()) if (listId === edit.list.id) this.todos.delete(id);
        break;
      case 'undoAttach':
      case 'deleteAttachment':
        for (const todo of this.#find([edit.todoId])) {
          const gone = edit.kind === 'undoAttach' ? attachmentOf(todo, edit.upload)?.id : edit.id;
          this.#put({ ...todo, attachments: todo.attachments.filter(({ id }) => id !== gone) });
        }
        break;
      // A plan holds no comments and no unsent files. A todo's panel reads those edits from the outbox.
      case 'addComment':
      case 'updateComment':
      case 'deleteComment':
      case 'attach':
        break;
    }
  }

  #insert(todo: Todo, afterId: string | undefined): void {
    const parent = this.todos.get(todo.parentId ?? '');
    const listId = parent ? parent.listId : todo.listId;
    const place = canEditIn(this, listId) ? { listId, parentId: parent?.id ?? null } : { listId: null, parentId: null };
    const [position = ''] = this.#positionsAt({ ...place, afterId }, 1);
    this.#put({ ...todo, ...place, position });
  }

  #move(todos: readonly Todo[], to: Destination): void {
    const parent = this.todos.get(to.parentId ?? '');
    const { listId } = to;
    if ((to.parentId && parent?.listId !== listId) || !canEditIn(this, listId)) return;
    const line = parent ? [parent, ...ancestorsOf(this, parent)] : [];
    if (todos.some((todo) => line.includes(todo))) return;

    const positions = this.#positionsAt(to, todos.length);
    for (const [index, todo] of todos.entries())
      this.#put({ ...todo, parentId: to.parentId, position: positions[index] ?? todo.position });
    for (const todo of this.#trees(this.#find(todos.map(({ id }) => id)))) {
      if (todo.listId === listId) continue;
      // Only a list's owner can move a todo out, so the inbox is that owner's.
      const keepsAssignee = listId
        ? memberOf(this, listId, todo.assigneeId)
        : memberOf(this, todo.listId, todo.assigneeId)?.role === 'OWNER';
      this.#put({ ...todo, listId, assigneeId: keepsAssignee ? todo.assigneeId : null });
    }
  }

  /** Returns rising positions beside the destination's neighbour, or at the end if that is not there. */
  #positionsAt({ afterId, beforeId, ...place }: Destination, length: number): string[] {
    const neighbour = this.todos.get(afterId ?? beforeId ?? '');
    if (!neighbour || !isIn(neighbour, place)) return Array.from({ length }, lastPosition);
    return Array.from({ length }, () => (afterId ? positionAfter : positionBefore)(neighbour.position)).sort();
  }

  #restore(todos: readonly Todo[]): void {
    const restored = new Set(todos.map(({ id }) => id));
    for (const todo of todos) {
      if (this.todos.has(todo.id)) continue;
      const listId = this.lists.has(todo.listId ?? '') ? todo.listId : null;
      // A todo in the trash does not follow its parent to another list.
      const parent = this.todos.get(todo.parentId ?? '');
      const keepsParent = !todo.parentId || (parent ? parent.listId === listId : restored.has(todo.parentId));
      this.#put({ ...todo, listId, ...(!keepsParent && { parentId: null, position: lastPosition() }) });
    }
  }

  #find(ids: readonly string[]): Todo[] {
    return ids.flatMap((id) => this.todos.get(id) ?? []);
  }

  /** Returns these todos and their subtasks at every level. */
  #trees(roots: readonly Todo[]): Todo[] {
    if (!this.#children) {
      this.#children = new Map();
      for (const todo of this.todos.values()) this.#index(todo);
    }
    const found = new Set(roots);
    for (const { id } of found)
      for (const child of this.#find([...(this.#children.get(id) ?? [])])) if (child.parentId === id) found.add(child);
    return [...found];
  }

  #put(todo: Todo): void {
    this.todos.set(todo.id, todo);
    this.#index(todo);
  }

  #index({ id, parentId }: Todo): void {
    if (parentId) this.#children?.set(parentId, (this.#children.get(parentId) ?? new Set<string>()).add(id));
  }
}
