import { type Destination, type Edit, type Run, updates } from './edit.ts';
import { type Patch, patched } from './patch.ts';
import { isDone, type Plan, type Todo, todosOf } from './plan.ts';
import { ancestorsOf, descendantsOf, todosAt, withDescendants } from './tree.ts';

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
      return [{ ...edit, kind: 'restore', runs: runsOf(plan, todosOf(plan, edit.ids)) }];
    case 'restore':
      return [{ kind: 'trash', ids: edit.ids, todos: edit.todos }];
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
  // `remindAt` alone would not end a relative reminder that falls at the same time.
  const reminder = {
    remindBefore: before.remindBefore,
    ...(before.remindBefore === null && { remindAt: before.remindAt }),
  };
  return {
    ...Object.fromEntries(changed.map((field) => [field, before[field]])),
    ...(before.status !== after.status && openStatus(before)),
    ...(before.recurrence !== after.recurrence && { recurrence: before.recurrence }),
    ...(changesReminder && reminder),
    ...(addTags.length > 0 && { addTags }),
    ...(removeTags.length > 0 && { removeTags }),
  };
}

/**
 * Completing a todo also completes its subtasks. So the deepest todos go first, to keep their own times, and the subtasks
 * that were open are opened again afterwards.
 */
function completeAgain(plan: Plan, todos: readonly Todo[]): Edit[] {
  const byDepth = [...Map.groupBy(todos, (todo) => ancestorsOf(plan, todo).length)].sort(
    ([one], [other]) => other - one,
  );
  const byTime = byDepth.flatMap(([, level]) => [...Map.groupBy(level, (todo) => todo.completedAt ?? todo.createdAt)]);
  const subtasks = new Set(todos.flatMap(({ id }) => descendantsOf(plan, id)));
  return [
    ...byTime.map(([at, some]): Edit => ({ kind: 'complete', ids: some.map(({ id }) => id), at })),
    ...updates([...subtasks], openStatus),
  ];
}

/** Puts the todos back where they were, and gives them their assignees back. */
function moveBack(plan: Plan, todos: readonly Todo[], to: Destination): Edit[] {
  const assigned = withDescendants(plan, todos).filter((todo) => todo.assigneeId && todo.listId !== to.listId);
  return [
    ...runsOf(plan, todos).map((run): Edit => ({ kind: 'move', ...run })),
    ...updates(assigned, ({ assigneeId }) => ({ assigneeId })),
  ];
}

/** Splits todos into runs of neighbours. Each run's place is given by a sibling that is not among the todos. */
function runsOf(plan: Plan, todos: readonly Todo[]): Run[] {
  const named = new Set(todos);
  const runs: Run[] = [];
  for (const [first] of Map.groupBy(todos, ({ listId, parentId }) => `${listId} ${parentId}`).values()) {
    if (!first) continue;
    const place = { listId: first.listId, parentId: first.parentId };
    const siblings = todosAt(plan, place);
    let anchor: Partial<Destination> = { beforeId: siblings.find((sibling) => !named.has(sibling))?.id };
    let ids: string[] = [];
    for (const sibling of siblings) {
      if (!named.has(sibling)) [anchor, ids] = [{ afterId: sibling.id }, []];
      else if (ids.push(sibling.id) === 1) runs.push({ ids, to: { ...place, ...anchor } });
    }
  }
  return runs;
}
