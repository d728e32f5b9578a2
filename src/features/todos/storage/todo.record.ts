import type { InferEntity } from '@mikro-orm/core';
import type { AliasedExpression } from 'kysely';
import { foldForSearch, foldTag } from '../../../core/text/folding.ts';
import type { Database } from '../../../platform/database/database.ts';
import type { BRIEF_FIELDS, Todo, TodoPriority } from '../model/todo.ts';
import { TODO_PRIORITIES } from '../model/todo.ts';
import { MAX_TITLE_KEY } from '../model/todo-cursor.ts';
import { TodoEntity } from './todo.entity.ts';

type Entity = Required<InferEntity<typeof TodoEntity>>;

/** The columns of a todo that the EntityManager or Kysely reads. */
export type TodoRecord = { [Property in keyof Todo | 'createdSeq']: Exclude<Entity[Property], undefined> };

/** The columns that are read for a `ShownTodo`. */
export type ShownRecord = Pick<TodoRecord, (typeof BRIEF_FIELDS)[number] | 'createdSeq'> & Partial<TodoRecord>;

/** The columns that we write. The database fills in the rest. */
export type WrittenRecord = Omit<TodoRecord, 'createdSeq'> & Pick<Entity, 'searchText' | 'foldedTitle' | 'foldedTags'>;

export const NOT_WRITTEN = ['createdSeq', 'changeSeq', 'oversized'] as const;

/** The columns of a `TodoRecord`, for Kysely's `select`. */
export function selectTodo(
  database: Database,
): { [Name in keyof TodoRecord]: AliasedExpression<TodoRecord[Name], Name> }[keyof TodoRecord][] {
  return database.recordOf(TodoEntity, 'changeSeq', 'searchText', 'foldedTitle', 'foldedTags', 'oversized');
}

export function toTodo<Read extends ShownRecord>(record: Read): Omit<Read, 'priority'> & Pick<Todo, 'priority'> {
  return { ...record, priority: TODO_PRIORITIES[record.priority] as TodoPriority };
}

export function toRecord(todo: Todo): WrittenRecord {
  const foldedTags = todo.tags.map(foldTag);
  const foldedTitle = foldForSearch(todo.title);
  return {
    ...todo,
    tags: [...todo.tags],
    priority: TODO_PRIORITIES.indexOf(todo.priority),
    foldedTags: foldedTags.some((tag, index) => tag !== todo.tags[index]) ? foldedTags : null,
    searchText: `${foldedTitle} ${foldForSearch(todo.description ?? '')}`,
    foldedTitle: titleKeyOf(todo.title, foldedTitle),
  };
}

/** Returns a title's stored sort key. It is null if folding only lower-cases ASCII letters, which SQL can do itself. */
function titleKeyOf(title: string, folded: string): string | null {
  if (folded === title.replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase())) return null;
  return [...folded].slice(0, MAX_TITLE_KEY).join('');
}
