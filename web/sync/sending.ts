import { codeOf } from '../api/api-error.ts';
import * as operations from '../generated/graphql.ts';
import { type Edit, type EditOf, rejoiningOf } from '../plan/edit.ts';
import { listsByPosition, movedAfter, predecessorOf, runsOf } from '../plan/ordering.ts';
import { sectionOf, todosOf } from '../plan/plan.ts';
import { attachmentOf, copiesOf } from '../plan/upload.ts';
import { complete, inBatches, move, oneByOne, putBack, type Sender, withEditable } from './sending-todos.ts';

/**
 * Sends what is left to do of an edit, and throws if any part is refused. The edit is fitted to the replica first: a
 * part that has happened already is skipped, so an edit may be sent again after a lost reply.
 */
export async function send(edit: Exclude<Edit, { kind: 'create' | 'update' }>, sender: Sender): Promise<unknown> {
  const { request, replica } = sender;
  switch (edit.kind) {
    case 'complete':
      return withEditable(edit.ids, replica, (todos) => complete(todos, edit.at, sender));
    case 'move':
      return withEditable(edit.ids, replica, (todos) => move(todos, edit.to, sender));
    case 'trash':
      return withEditable(
        edit.ids.filter((id) => replica.todos.has(id)),
        replica,
        (todos) =>
          inBatches(todos, sender, {
            one: (target) => request(operations.TrashTodoDocument, target),
            many: (ids) => request(operations.TrashTodosDocument, { ids }),
          }),
      );
    case 'restore':
      await oneByOne(
        edit.ids.filter((id) => !replica.todos.has(id)),
        (id) => request(operations.RestoreTodoDocument, { id }),
      );
      return edit.runs && putBack(edit.runs, { ...sender, replica: await sender.catchUp() });
    case 'skip':
      return request(operations.SkipOccurrenceDocument, { id: edit.todoId, dueDate: edit.dueDate });
    case 'createList': {
      const { id, name, color } = edit.list;
      return request(operations.CreateListDocument, { input: { id, name, color } });
    }
    case 'updateList':
      return request(operations.UpdateListDocument, { id: edit.id, input: edit.patch });
    case 'deleteList':
      return replica.lists.has(edit.list.id) && request(operations.DeleteListDocument, { id: edit.list.id });
    case 'restoreList':
      return replica.lists.has(edit.list.id) || request(operations.RestoreListDocument, { id: edit.list.id });
    case 'moveList': {
      const move = fittedMove(listsByPosition(replica), edit.id, edit.afterId);
      return move && request(operations.MoveListDocument, move);
    }
    case 'archiveList':
      return (
        replica.lists.has(edit.id) && request(operations.ArchiveListDocument, { id: edit.id, archived: edit.archived })
      );
    case 'createSection':
      return request(operations.CreateSectionDocument, { listId: edit.listId, ...edit.section });
    case 'renameSection':
      return request(operations.RenameSectionDocument, edit.section);
    case 'moveSection':
      return moveSection(edit, sender);
    case 'deleteSection':
      return (
        sectionOf(replica, edit.listId, edit.section.id) &&
        request(operations.DeleteSectionDocument, { id: edit.section.id })
      );
    case 'restoreSection':
      return restoreSection(edit, sender);
    case 'createFilter':
      return request(operations.CreateSavedFilterDocument, edit.filter);
    case 'updateFilter':
      return request(operations.UpdateSavedFilterDocument, { id: edit.filter.id, ...edit.patch });
    case 'deleteFilter':
      return request(operations.DeleteSavedFilterDocument, { id: edit.filter.id }).catch(unlessGone);
    case 'changeTag':
      return edit.to === null
        ? request(operations.DeleteTagDocument, { name: edit.from })
        : request(operations.RenameTagDocument, { from: edit.from, to: edit.to });
    case 'addComment':
      return request(operations.AddCommentDocument, { todoId: edit.todoId, id: edit.id, text: edit.text });
    case 'updateComment':
      return request(operations.UpdateCommentDocument, { id: edit.id, text: edit.text });
    case 'deleteComment':
      return request(operations.DeleteCommentDocument, { id: edit.id }).catch(unlessGone);
    case 'attach':
      return attach(edit, sender);
    case 'undoAttach':
    case 'deleteAttachment': {
      const id = edit.kind === 'undoAttach' ? attachmentOf(replica.todos.get(edit.todoId), edit.upload)?.id : edit.id;
      return id && request(operations.DeleteAttachmentDocument, { id }).catch(unlessGone);
    }
  }
}

/** Returns the arguments that move a list or a section among `items`, or null if it is in that place or has gone. */
function fittedMove(
  items: readonly { id: string }[],
  id: string,
  wanted: string | null,
): { id: string; afterId: string | null } | null {
  const afterId = predecessorOf(movedAfter(items, id, wanted), id);
  return afterId === predecessorOf(items, id) ? null : { id, afterId };
}

async function moveSection(
  { listId, section, afterId }: EditOf<'moveSection' | 'restoreSection'>,
  { request, replica }: Sender,
): Promise<void> {
  const move = fittedMove(replica.lists.get(listId)?.sections ?? [], section.id, afterId);
  if (move) await request(operations.MoveSectionDocument, move);
}

/** The server erases a section, so it is made again. Each run of its todos is moved to where it stands, to keep the order. */
async function restoreSection(edit: EditOf<'restoreSection'>, sender: Sender): Promise<void> {
  const { listId, section } = edit;
  await sender.request(operations.CreateSectionDocument, { listId, ...section });
  const replica = await sender.catchUp();
  await moveSection(edit, { ...sender, replica });
  for (const { ids, to } of runsOf(replica, rejoiningOf(replica, edit)))
    await move(todosOf(replica, ids), { ...to, sectionId: section.id }, { ...sender, replica });
}

/** An upload that was given up may arrive while it is sent again, so any second copy is deleted afterwards. */
async function attach(
  { todoId, upload, file }: EditOf<'attach'>,
  { request, replica, catchUp }: Sender,
): Promise<void> {
  if (!attachmentOf(replica.todos.get(todoId), upload))
    await request(operations.AddAttachmentDocument, { todoId, file });
  for (const { id } of copiesOf((await catchUp()).todos.get(todoId), upload).slice(1))
    await request(operations.DeleteAttachmentDocument, { id }).catch(unlessGone);
}

function unlessGone(error: unknown): void {
  if (codeOf(error) !== 'NOT_FOUND') throw error;
}
