import type { Api } from '../api/api.ts';
import { isRefusal } from '../api/api-error.ts';
import { explain } from '../api/explain.ts';
import type { Edit } from '../plan/edit.ts';
import { type Plan, sectionOf } from '../plan/plan.ts';
import type { Notice, OutboxEntry } from './database.ts';
import { send } from './sending.ts';
import { create, update } from './sending-todos.ts';

export interface Courier {
  readonly request: Api['request'];
  /** Catches up, and returns the replica. */
  catchUp(): Promise<Plan>;
}

/** After this many conflicts an edit is sent with no version, so that a busy todo cannot hold up the outbox. */
const MAX_CONFLICTS = 3;

const LIST_IS_GONE = 'Its list was deleted, or you can no longer add to it.';
const NEXT_ONE_STAYS = 'Its next occurrence has been changed, so that one stays too, and carries on the repeat.';

/**
 * Sends an entry until the server has judged it, and returns what the user must be told. It throws if there was no
 * judgement, and the entry then stays in the outbox.
 */
export async function deliver(entry: OutboxEntry, known: Plan, courier: Courier): Promise<Notice | null> {
  const { id, edit, subject } = entry;
  // A refusal may only mean that the replica was behind, so the second attempt follows a catch-up. A new todo has a
  // third attempt, in the inbox.
  const maxRefusals = edit.kind === 'create' ? 3 : 2;
  let [refusals, conflicts] = [0, 0];
  let reason = LIST_IS_GONE;
  for (let replica = known; ; replica = await courier.catchUp()) {
    const sender = { ...courier, replica, sendsVersions: conflicts < MAX_CONFLICTS };
    try {
      if (edit.kind === 'update')
        return (await update(edit, sender)) ? { id, message: `Reopened ${subject}. ${NEXT_ONE_STAYS}` } : null;
      if (edit.kind !== 'create') return await send(edit, sender).then(() => null);
      const isInInbox = await create(edit, sender, refusals === 2);
      return isInInbox ? { id, message: `${subject} was put in your inbox. ${reason}` } : null;
    } catch (error) {
      if (!isRefusal(error)) throw error;
      if (error.code === 'CONFLICT' && sender.sendsVersions) conflicts++;
      else if (++refusals === maxRefusals) return refusalOf(entry, explain(error, sentencesFor(edit)));
      if (refusals === 2) reason = explain(error);
    }
  }
}

/** A section that is being made cannot have been deleted, so what the server did not find is its list. */
function sentencesFor({ kind }: Edit): Record<string, string> {
  return kind === 'createSection' || kind === 'restoreSection' ? { NOT_FOUND: LIST_IS_GONE } : {};
}

export function refusalOf({ id, edit, subject }: OutboxEntry, reason: string): Notice {
  return { id, message: `Could not ${describe(edit, subject)}. ${reason}`, text: typedText(edit) || undefined };
}

/** Names an edit as a command, such as: add “Milk”. */
export function describe(edit: Edit, subject: string): string {
  const phrases: Record<Edit['kind'], string> = {
    create: 'add',
    update: 'change',
    complete: 'complete',
    move: 'move',
    trash: 'delete',
    restore: 'restore',
    skip: 'skip',
    createList: 'create the list',
    updateList: 'change the list',
    deleteList: 'delete the list',
    restoreList: 'restore the list',
    moveList: 'move the list',
    archiveList: edit.kind === 'archiveList' && edit.archived ? 'archive the list' : 'unarchive the list',
    createSection: 'add the section',
    renameSection: 'rename the section',
    moveSection: 'move the section',
    deleteSection: 'delete the section',
    restoreSection: 'restore the section',
    createFilter: 'save the filter',
    updateFilter: 'change the filter',
    deleteFilter: 'delete the filter',
    changeTag: edit.kind === 'changeTag' && edit.to === null ? 'delete the tag' : 'rename the tag',
    addComment: 'comment on',
    updateComment: 'change a comment on',
    deleteComment: 'delete a comment on',
    attach: 'add a file to',
    undoAttach: 'remove a file from',
    deleteAttachment: 'remove a file from',
  };
  return `${phrases[edit.kind]} ${subject}`;
}

function typedText(edit: Edit): string {
  const lines = (...texts: (string | null | undefined)[]): string => texts.filter(Boolean).join('\n');
  switch (edit.kind) {
    case 'create':
      return lines(edit.todo.title, edit.todo.description, edit.todo.tags.join(', '));
    case 'update':
      return lines(edit.patch.title, edit.patch.description, edit.patch.addTags?.join(', '));
    case 'createList':
      return edit.list.name;
    case 'updateList':
      return lines(edit.patch.name);
    case 'createSection':
    case 'renameSection':
    case 'restoreSection':
      return edit.section.name;
    case 'createFilter':
      return lines(edit.filter.name, edit.filter.query);
    case 'updateFilter':
      return lines(edit.patch.name, edit.patch.query);
    case 'changeTag':
      return lines(edit.to);
    case 'addComment':
    case 'updateComment':
      return edit.text;
    case 'attach':
      return edit.upload.filename;
    default:
      return '';
  }
}

/** Names what an edit is about, given the plan before the edit. */
export function subjectOf(edit: Edit, plan: Plan): string {
  const { todos, lists } = plan;
  const quoted = (name: string | undefined, otherwise: string): string => (name ? `“${name}”` : otherwise);
  if ('todo' in edit) return quoted(edit.todo.title, 'a todo');
  if ('list' in edit) return quoted(edit.list.name, 'a list');
  if ('filter' in edit) return quoted(edit.filter.name, 'a filter');
  if ('todoId' in edit) return quoted(todos.get(edit.todoId)?.title, 'a todo');
  if ('section' in edit)
    return quoted((sectionOf(plan, edit.listId, edit.section.id) ?? edit.section).name, 'a section');
  if (edit.kind === 'changeTag') return quoted(edit.from, 'a tag');
  if ('id' in edit) return quoted(lists.get(edit.id)?.name, 'a list');
  if (edit.ids.length > 1) return `${edit.ids.length.toLocaleString()} todos`;
  return quoted((todos.get(edit.ids[0] ?? '') ?? ('todos' in edit ? edit.todos[0] : undefined))?.title, 'a todo');
}
