import type { Item, ItemList } from '../../items/item.ts';
import { newItem } from '../../items/item.ts';
import type { TodoList } from '../../lists/model/list.ts';
import type { Section } from '../../lists/model/section.ts';
import type { ExportedTodo } from './export.repository.ts';

export function itemListOf(list: TodoList, sections: readonly Section[] = []): ItemList {
  const { id, name, color, archived, createdAt, updatedAt } = list;
  return {
    uid: id,
    name,
    color,
    archived,
    createdAt,
    updatedAt,
    sections: sections.map(({ id, name }) => ({ uid: id, name })),
  };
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
    section: todo.sectionId ? list?.sections?.find(({ uid }) => uid === todo.sectionId) : undefined,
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
