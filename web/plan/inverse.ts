import { type Destination, type Edit, type EditOf, updates } from './edit.ts';
import { listsByPosition, predecessorOf, runsOf } from './ordering.ts';
import { type Patch, patched } from './patch.ts';
import { isDone, owns, type Plan, sectionOf, type Todo, todosOf } from './plan.ts';
import { retagged, tagPatch, todosWithTag } from './tags.ts';
import { ancestorsOf, descendantsOf, withDescendants } from './tree.ts';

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
    case 'skip':
      return unskip(plan, edit);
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
      return [{ kind: 'restoreList', list: edit.list, todos }, ...moveListBack(plan, edit.list.id)];
    }
    case 'moveList':
      return moveListBack(plan, edit.id);
    case 'archiveList':
      return plan.lists.get(edit.id)?.archived === !edit.archived ? [{ ...edit, archived: !edit.archived }] : [];
    case 'createSection':
    case 'restoreSection':
      return [{ kind: 'deleteSection', listId: edit.listId, section: edit.section }];
    case 'renameSection':
    case 'moveSection':
    case 'deleteSection': {
      const { kind, listId } = edit;
      const section = sectionOf(plan, listId, edit.section.id);
      if (!section) return [];
      if (kind === 'renameSection') return [{ kind, listId, section }];
      const afterId = predecessorOf(plan.lists.get(listId)?.sections ?? [], section.id);
      if (kind === 'moveSection') return [{ kind, listId, section, afterId }];
      const todoIds = [...plan.todos.values()].flatMap(({ id, sectionId }) => (sectionId === section.id ? id : []));
      return [{ kind: 'restoreSection', listId, section, afterId, todoIds }];
    }
    case 'createFilter':
      return [{ kind: 'deleteFilter', filter: edit.filter }];
    case 'updateFilter':
    case 'deleteFilter': {
      const filter = plan.filters.get(edit.filter.id);
      if (!filter) return [];
      if (edit.kind !== 'updateFilter') return [{ kind: 'createFilter', filter }];
      const patch = { ...(edit.patch.name && { name: filter.name }), ...(edit.patch.query && { query: filter.query }) };
      return [{ kind: 'updateFilter', filter: { ...filter, ...edit.patch }, patch }];
    }
    case 'changeTag':
      return changeTagBack(plan, edit);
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

const PLAIN_FIELDS = [
  'title',
  'description',
  'priority',
  'startDate',
  'dueDate',
  'dueTime',
  'timeZone',
  'assigneeId',
] as const;

function previousValues(before: Todo, patch: Patch): Patch {
  const after = patched(before, patch);
  const changed = PLAIN_FIELDS.filter((field) => before[field] !== after[field]);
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
    ...tagPatch(after.tags, before.tags),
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

function moveListBack(plan: Plan, id: string): Edit[] {
  return plan.lists.has(id) ? [{ kind: 'moveList', id, afterId: predecessorOf(listsByPosition(plan), id) }] : [];
}

/** The API has no way to take a skip back, so the dates are set again. A restarted series also gets its COUNT back. */
function unskip(plan: Plan, { todoId, dueDate, dates, canRestart }: EditOf<'skip'>): Edit[] {
  if (plan.todos.get(todoId)?.dueDate !== dueDate) return [];
  return updates(todosOf(plan, Object.keys(dates)), (todo) => ({
    ...previousValues(todo, dates[todo.id] ?? {}),
    ...(todo.id === todoId && canRestart && { recurrence: todo.recurrence }),
  }));
}

/** A plain rename is undone by the opposite one, in one request. After a merge or a deletion each todo needs its own tags. */
function changeTagBack(plan: Plan, edit: EditOf<'changeTag'>): Edit[] {
  const { from, to } = edit;
  const ownWith = (tag: string): Todo[] => todosWithTag(plan, tag).filter(({ listId }) => owns(plan, listId));
  const todos = ownWith(from);
  if (to !== null && todos.length > 0 && ownWith(to).length === 0) {
    const back = { ...edit, from: to, to: from };
    const comesBack = ({ tags }: Todo): boolean => retagged(retagged(tags, edit), back).join('\n') === tags.join('\n');
    if (todos.every(comesBack)) return [back];
  }
  return updates(todos, ({ tags }) => tagPatch(retagged(tags, edit), tags));
}
