import { type Destination, type Edit, type EditOf, rejoiningOf, returningOf } from './edit.ts';
import { listsByPosition, movedAfter } from './ordering.ts';
import { patched } from './patch.ts';
import { THIS_USER } from './people.ts';
import {
  canEditIn,
  isDone,
  isIn,
  type List,
  memberOf,
  owns,
  type Plan,
  type SavedFilter,
  type Section,
  sectionIdAt,
  sectionOf,
  type Todo,
} from './plan.ts';
import { lastPosition, positionAfter, positionBefore } from './positions.ts';
import { retagged } from './tags.ts';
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
  return { todos: draft.todos, lists: draft.lists, filters: draft.filters };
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
    return look(edit, { todos: draft.todos, lists: draft.lists, filters: draft.filters });
  });
}

class Draft implements Plan {
  readonly todos: Map<string, Todo>;
  readonly lists: Map<string, List>;
  readonly filters: Map<string, SavedFilter>;
  /** Maps an id to the todos that have been its children. It is built on first use, as most edits do not need it. */
  #children: Map<string, Set<string>> | undefined;

  constructor({ todos, lists, filters }: Plan) {
    this.todos = new Map(todos);
    this.lists = new Map(lists);
    this.filters = new Map(filters);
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
      case 'skip':
        this.#skip(edit);
        break;
      case 'createList':
      case 'restoreList':
        if (this.lists.has(edit.list.id)) break;
        this.lists.set(edit.list.id, edit.list);
        if (edit.kind === 'restoreList') this.#restore(edit.todos);
        break;
      case 'updateList':
        this.#changeList(edit.id, () => edit.patch);
        break;
      case 'moveList':
        this.#changeList(edit.id, (list) => ({ position: this.#listPosition(list, edit.afterId) }));
        break;
      case 'archiveList':
        this.#changeList(edit.id, () => ({ archived: edit.archived }));
        break;
      case 'createSection':
      case 'restoreSection':
      case 'renameSection':
      case 'moveSection':
      case 'deleteSection':
        if (canEditIn(this, edit.listId)) this.#changeSection(edit);
        break;
      case 'createFilter':
        if (!this.filters.has(edit.filter.id)) this.filters.set(edit.filter.id, edit.filter);
        break;
      case 'updateFilter': {
        const filter = this.filters.get(edit.filter.id);
        if (filter) this.filters.set(filter.id, { ...filter, ...edit.patch });
        break;
      }
      case 'deleteFilter':
        this.filters.delete(edit.filter.id);
        break;
      case 'changeTag':
        for (const todo of this.todos.values()) {
          const tags = todo.tags.length > 0 && owns(this, todo.listId) ? retagged(todo.tags, edit) : todo.tags;
          if (tags !== todo.tags) this.#put({ ...todo, tags });
        }
        break;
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

  #changeList(id: string, changesOf: (list: List) => Partial<List>): void {
    const list = this.lists.get(id);
    if (list) this.lists.set(id, { ...list, ...changesOf(list) });
  }

  #listPosition(list: List, afterId: string | null): string {
    const order = movedAfter(listsByPosition(this), list.id, afterId);
    const [previous, next] = [-1, 1].map((step) => order[order.indexOf(list) + step]);
    return previous ? positionAfter(previous.position) : next ? positionBefore(next.position) : list.position;
  }

  #changeSection(edit: Extract<Edit, { section: Section }>): void {
    const { kind, listId, section } = edit;
    const change = (to: (sections: readonly Section[]) => Section[]): void =>
      this.#changeList(listId, ({ sections }) => ({ sections: to(sections) }));
    if ((kind === 'createSection' || kind === 'restoreSection') && !sectionOf(this, listId, section.id))
      change((sections) => [...sections, section]);
    if (kind === 'renameSection')
      change((sections) => sections.map((each) => (each.id === section.id ? section : each)));
    if ('afterId' in edit) change((sections) => movedAfter(sections, section.id, edit.afterId));
    if (kind === 'restoreSection')
      for (const todo of rejoiningOf(this, edit)) this.#put({ ...todo, sectionId: section.id });
    if (kind !== 'deleteSection') return;
    change((sections) => sections.filter(({ id }) => id !== section.id));
    for (const todo of this.todos.values()) if (todo.sectionId === section.id) this.#put({ ...todo, sectionId: null });
  }

  #skip({ todoId, dueDate, recurrence, dates }: EditOf<'skip'>): void {
    const skipped = this.todos.get(todoId);
    if (!skipped?.recurrence || skipped.dueDate !== dueDate) return;
    for (const todo of this.#find(Object.keys(dates)))
      this.#put({ ...patched(todo, dates[todo.id] ?? {}), ...(todo === skipped && { recurrence }) });
  }

  #insert(todo: Todo, afterId: string | undefined): void {
    const parent = this.todos.get(todo.parentId ?? '');
    const listId = parent ? parent.listId : todo.listId;
    const place = canEditIn(this, listId) ? { listId, parentId: parent?.id ?? null } : { listId: null, parentId: null };
    const [position = ''] = this.#positionsAt({ ...place, afterId }, 1);
    this.#put({ ...todo, ...place, sectionId: sectionIdAt(this, place, todo.sectionId), position });
  }

  #move(todos: readonly Todo[], to: Destination): void {
    const parent = this.todos.get(to.parentId ?? '');
    const { listId } = to;
    if ((to.parentId && parent?.listId !== listId) || !canEditIn(this, listId)) return;
    const line = parent ? [parent, ...ancestorsOf(this, parent)] : [];
    if (todos.some((todo) => line.includes(todo))) return;

    const positions = this.#positionsAt(to, todos.length);
    for (const [index, todo] of todos.entries()) {
      const sectionId = sectionIdAt(this, to, to.sectionId === undefined ? todo.sectionId : to.sectionId);
      this.#put({ ...todo, parentId: to.parentId, sectionId, position: positions[index] ?? todo.position });
    }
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
      const sectionId = sectionIdAt(this, todo, todo.sectionId);
      this.#put({ ...todo, listId, sectionId, ...(!keepsParent && { parentId: null, position: lastPosition() }) });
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
