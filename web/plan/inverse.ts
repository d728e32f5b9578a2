import { type Destination, type Edit, type Patch, patched } from './edit.ts';
import { isDone, type Plan, type Todo, todosOf } from './plan.ts';
import { descendantsOf, todosAt, withDescendants } from './tree.ts';

/** Returns the edits that undo `edit`, given the plan before it. It returns none for an edit that cannot be undone. */
export function inverseOf(edit: Edit, plan: Plan): Edit[] {
  switch (edit.kind) {
    case 'create':
      return [{ kind: 'trash', ids: [edit.todo.id], todos: [edit.todo] }];
    case 'update': {
      const todos = todosOf(plan, edit.ids);
      const reopened = edit.patch.status ? todos.filter(isDone) : [];
      return [...updates(todos, (todo) => previousValues(todo, edit.patch)), ...completeAgain(plan, reopened)];
    }
    case 'complete': {
      const ticked = todosOf(plan, edit.ids).filter((todo) => !isDone(todo));
      return updates(withDescendants(plan, ticked), openStatus);
    }
    case 'move':
      return moveBack(plan, todosOf(plan, edit.ids), edit.to);
    case 'trash':
      return [{ ...edit, kind: 'restore' }];
    case 'restore':
      return [{ ...edit, kind: 'trash' }];
    case 'createList':
    case 'restoreList':
      return [{ kind: 'deleteList', list: edit.list }];
    case 'updateList': {
      const list = plan.lists.get(edit.id);
      const patch = list && {
        ...('name' in edit.patch && { name: list.name }),
        ...('color' in edit.patch && { color: list.color }),
      };
      return patch ? [{ ...edit, patch }] : [];
    }
    case 'deleteList': {
      const todos = [...plan.todos.values()].filter(({ listId }) => listId === edit.list.id);
      return [{ kind: 'restoreList', list: edit.list, todos }];
    }
    case 'addComment':
      return [{ kind: 'deleteComment', todoId: edit.todoId, id: edit.id }];
    case 'updateComment':
      return [{ ...edit, text: edit.previous, previous: edit.text }];
    case 'attach':
      return [{ kind: 'undoAttach', todoId: edit.todoId, upload: edit.upload }];
    case 'deleteComment':
    case 'deleteAttachment':
    case 'undoAttach':
      return [];
  }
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

function openStatus({ status }: Todo): Patch {
  return status === 'COMPLETED' ? {} : { status };
}

const PLAIN_FIELDS = ['title', 'description', 'priority', 'dueDate', 'dueTime', 'timeZone', 'assigneeId'] as const;

function previousValues(before: Todo, patch: Patch): Patch {
  const after = patched(before, patch);
  const changed = PLAIN_FIELDS.filter((field) => before[field] !== after[field]);
  const addTags = before.tags.filter((tag) => !after.tags.includes(tag));
  const removeTags = after.tags.filter((tag) => !before.tags.includes(tag));
  const changesReminder = before.remindAt !== after.remindAt || before.remindBefore !== after.remindBefore;
  const reminder = before.remindBefore === null ? { remindAt: before.remindAt } : { remindBefore: before.remindBefore };
  return {
    ...Object.fromEntries(changed.map((field) => [field, before[field]])),
    ...(before.status !== after.status && openStatus(before)),
    ...(before.recurrence !== after.recurrence && { recurrence: before.recurrence }),
    ...(changesReminder && reminder),
    ...(addTags.length > 0 && { addTags }),
    ...(removeTags.length > 0 && { removeTags }),
  };
}

/** Completing a todo also completes its subtasks, so those that were open are opened again afterwards. */
function completeAgain(plan: Plan, todos: readonly Todo[]): Edit[] {
  const byTime = Map.groupBy(todos, (todo) => todo.completedAt ?? todo.createdAt);
  const subtasks = new Set(todos.flatMap(({ id }) => descendantsOf(plan, id)));
  return [
    ...[...byTime].map(([at, some]): Edit => ({ kind: 'complete', ids: some.map(({ id }) => id), at })),
    ...updates([...subtasks], openStatus),
  ];
}

/** Puts each run of neighbouring todos back beside the sibling that it had, and gives the todos their assignees back. */
function moveBack(plan: Plan, todos: readonly Todo[], to: Destination): Edit[] {
  const moved = new Set(todos);
  const edits: Edit[] = [];
  for (const [first] of Map.groupBy(todos, ({ listId, parentId }) => `${listId} ${parentId}`).values()) {
    if (!first) continue;
    const place = { listId: first.listId, parentId: first.parentId };
    const siblings = todosAt(plan, place);
    let anchor: Partial<Destination> = { beforeId: siblings.find((sibling) => !moved.has(sibling))?.id };
    let run: string[] = [];
    for (const sibling of siblings) {
      if (!moved.has(sibling)) [anchor, run] = [{ afterId: sibling.id }, []];
      else if (run.push(sibling.id) === 1) edits.push({ kind: 'move', ids: run, to: { ...place, ...anchor } });
    }
  }
  const assigned = withDescendants(plan, todos).filter((todo) => todo.assigneeId && todo.listId !== to.listId);
  return [...edits, ...updates(assigned, ({ assigneeId }) => ({ assigneeId }))];
}
