import type { RecurrenceDraft } from '../../core/repeats/repeat.ts';
import type { Instant } from '../../core/values.ts';
import type { Place, Todo, TodoContent } from '../todos/model/todo.ts';

// An item is a todo as a file holds it. Every format is read into items and written from items. Readers do not check a
// todo's limits; fitting.ts applies them afterwards.

/** Readers do not split a longer text into tags, because it could give millions of them. */
export const MAX_TAGS_TEXT = 10_000;

export interface ItemSection {
  /** Only our archive has an id for a section. Other files identify a section by its name. */
  readonly uid?: string;
  readonly name: string;
  /** Its order in its list, if that is not the order of the file. */
  readonly order?: number;
}

export interface ItemList {
  /** Only our archive has an id for a list. Other files identify a list by its name. */
  readonly uid?: string;
  name: string;
  readonly color?: string | null;
  /** Whether the user has archived the list. */
  readonly archived?: boolean;
  /** In their order. Set only during an export. */
  readonly sections?: readonly ItemSection[];
  readonly createdAt?: Instant;
  readonly updatedAt?: Instant;
}

export interface ItemComment {
  readonly text: string;
  readonly createdAt?: Instant | null;
  readonly updatedAt?: Instant | null;
  /** True if someone other than the user wrote it. */
  readonly foreign?: boolean;
}

export interface ItemFile {
  readonly filename: string;
  readonly createdAt: Instant;
  read(): Promise<Buffer>;
}

/** The fields of a todo that a file can hold. The assignee is left out: a user id is valid only on this server. */
export type ItemContent = {
  -readonly [Field in Exclude<keyof TodoContent, 'assigneeId'>]?: TodoContent[Field];
} & { recurrence?: RecurrenceDraft | null };

export type ItemDue = Pick<ItemContent, 'dueDate' | 'dueTime' | 'timeZone'>;

/** A todo's internal state, such as whether it is trashed. Only the TodoQL archive holds these fields. */
export type TodoState = Omit<
  Todo,
  | keyof TodoContent
  | keyof Place
  | 'recurrence'
  | 'id'
  | 'ownerId'
  | 'sectionId'
  | 'createdById'
  | 'completedById'
  | 'version'
  | 'position'
  | 'createdAt'
  | 'updatedAt'
  | 'completedAt'
>;

/**
 * The iCalendar text that a CalDAV app has uploaded for a todo. It may hold data that a todo cannot, such as a location
 * or a long note.
 */
export interface AppText {
  /** The whole VCALENDAR, updated to the todo's current values. Its UIDs are the ids of the todo and its parent. */
  readonly calendar: string;
  /** The VTODO's property lines, with CRLF line ends. Properties that an export writes itself are left out. */
  readonly properties: string;
  readonly alarms: string;
  /** The calendar's VTIMEZONEs, by TZID. */
  readonly zones: ReadonlyMap<string, string>;
}

/**
 * The fields that decide the import key of an item with no `uid`. A later import recognises the item by that key.
 * `recurrence` matters because a repeating item is detached from its parent.
 */
export type Identity = Pick<Item, 'source' | 'list' | 'ref' | 'parent' | 'recurrence'>;

export interface Item extends ItemContent {
  /** The item's place in its file, such as "line 12". */
  where: string;
  /** An id that identifies the item in any file. */
  uid?: string;
  /** An id that is valid only within this file, for an item with no `uid`. */
  ref?: string;
  /** The item's text in the file. If the item has no `uid`, a later import recognises it by this text. */
  source?: string;
  /** The `uid` or `ref` of its parent. */
  parent?: string | null;
  list?: ItemList;
  /** A section of its list. A subtask may name that of the todo above it. */
  section?: ItemSection;
  /** Its order among its siblings, if that is not the order of the file. */
  order?: number;
  /** The item as release 0.2.0 read it, if that may differ. Used to find a todo which that release imported. */
  formerly?: Identity;

  title: string;
  tags: string[];
  createdAt?: Instant | null;
  updatedAt?: Instant | null;
  completedAt?: Instant | null;
  comments: ItemComment[];
  /** Values that could not be read, such as an invalid due date. Each is kept in a comment and gives a warning. */
  unread: [what: string, text: string][];
  /** Values for which a todo has no field. They are kept together in one comment. */
  extras: [name: string, text: string][];

  /** Set only during an export. */
  appText?: AppText;

  /** Data that only the TodoQL archive holds. */
  kept?: TodoState & {
    /** The todo's position in creation order, starting at 1. */
    readonly serial: number;
    readonly assigned: boolean;
    readonly files: readonly ItemFile[];
    /** The iCalendar text that a CalDAV app uploaded for the todo. */
    readonly calendar?: string;
  };
}

/** Estimates how many bytes the texts take in memory. */
export function sizeOfTexts(texts: readonly (string | null | undefined)[]): number {
  return texts.reduce((size, text) => size + (text ? text.length + 40 : 8), 0);
}

export function sizeOf({ title, description, source, section, tags, comments, unread, extras }: Item): number {
  const notes = [...unread, ...extras].flat();
  return (
    sizeOfTexts([title, description, source, section?.name, ...tags, ...notes]) +
    sizeOfTexts(comments.map(({ text }) => text)) +
    60 * comments.length
  );
}

export function newItem(where: string, title = ''): Item {
  return { where, title, tags: [], comments: [], unread: [], extras: [] };
}

/** Returns `read(text)`. If that gives nothing, the text is added to the item's `unread`. A blank text is ignored. */
export function take<Value>(
  item: Item,
  what: string,
  text: string | undefined,
  read: (text: string) => Value | null | undefined,
): Value | undefined {
  if (!text?.trim()) return undefined;
  const value = read(text.trim()) ?? undefined;
  if (value === undefined) item.unread.push([what, text]);
  return value;
}
