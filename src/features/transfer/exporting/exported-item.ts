import type { Item, ItemList } from '../../items/item.ts';
import { newItem } from '../../items/item.ts';
import type { TodoList } from '../../lists/model/list.ts';
import type { ExportedTodo } from './export.repository.ts';

export function itemListOf({ id, name, color, createdAt, updatedAt }: TodoList): ItemList {
  return { uid: id, name, color, createdAt, updatedAt };
}

/**
 * Converts a todo to an item. Exports do not identify other users: they record only whether the exporting user wrote a
 * comment (`foreign`) or is the assignee (`kept.assigned`).
 */
export function itemOf(exported: ExportedTodo, list: ItemList | undefined, userId: string): Item {
  const { todo, serial, comments, files, appText } = exported;
  const { id, parentId, tags, deletedAt, trashedWithParent, handover, untouched } = todo;
  return {
    ...newItem(id),
    ...todo,
    uid: id,
    parent: parentId,
    list,
    appText,
    tags: [...tags],
    comments: comments.map(({ text, authorId, createdAt, updatedAt }) => ({
      text,
      createdAt,
      updatedAt,
      foreign: authorId !== userId,
    })),
    kept: {
      serial,
      deletedAt,
      trashedWithParent,
      handover,
      untouched,
      files,
      calendar: appText?.calendar,
      assigned: todo.assigneeId === userId,
      nextOccurrenceId: todo.nextOccurrenceId,
    },
  };
}
