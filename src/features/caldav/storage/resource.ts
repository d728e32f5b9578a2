import type { Todo, TodoLocation } from '../../todos/model/todo.ts';
import type { Fields, Said } from '../vtodo/fields.ts';

/** How CalDAV identifies a todo. The UID and the resource's name may both differ from the todo's id. */
export interface Naming {
  readonly name: string;
  readonly uid: string;
  readonly carriedIn: number | null;
  /** The size of the client's text, or 0 if there is none. */
  readonly bytes: number;
}

/** A todo as a CalDAV resource. */
export interface Resource extends Naming {
  readonly todo: Todo;
}

export interface ClientText {
  readonly text: string;
  readonly said: Said;
  readonly awaitsParent: boolean;
  readonly version: number;
}

/** A resource with the text and ETag that a GET returns. */
export interface Served extends Resource {
  readonly fields: Fields;
  readonly text: string;
  readonly etag: string;
}

/** Returns a todo's "place", the id of its collection: the list's id or, for a todo in an inbox, the owner's id. */
export function placeOf({ listId, ownerId }: Omit<TodoLocation, 'id'>): string {
  return listId ?? ownerId;
}

export function plainNaming(id: string): Naming {
  return { name: `${id}.ics`, uid: id, carriedIn: null, bytes: 0 };
}

/** True if the todo moved here with its parent, and has not changed since. */
export function isCarried({ carriedIn, todo }: Resource): boolean {
  return carriedIn === todo.version;
}

/** Returns the todo ids for which these texts would be the default names or UIDs. */
export function idsIn(texts: readonly string[]): string[] {
  return texts.flatMap((text) => /^([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})(?:\.ics)?$/.exec(text)?.[1] ?? []);
}
