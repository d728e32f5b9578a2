import { isDeepStrictEqual } from 'node:util';
import type { Recurrence } from '../../../core/repeats/repeat.ts';
import type { CarriedBy } from '../../items/carried-fields.ts';
import type { Todo } from '../../todos/model/todo.ts';

/**
 * The part of a todo that a VTODO can express. It is stored as JSON beside a client's text. Rows that were stored
 * before a field was added lack it, which `differing` reads as null.
 */
export interface Fields
  extends Pick<Todo, Exclude<CarriedBy<'CALDAV'>, 'recurrence'> | 'completedAt'>,
    Pick<Recurrence, 'lead' | 'excluded'> {
  readonly uid: string;
  readonly rule: string | null;
  /** The parent's UID. */
  readonly parent: string | null;
}

/** The fields that a client's text states. */
export interface Said extends Fields {
  /**
   * The todo's schedule when the migration read its start date from the text, if it differed from the text's. DTSTART is
   * served as before the migration until that schedule changes.
   */
  readonly migrated?: Pick<Fields, (typeof SCHEDULE)[number]>;
}

const SCHEDULE = ['startDate', 'dueDate', 'dueTime', 'timeZone', 'rule'] as const;

export function isAsMigrated({ migrated }: Said, now: Fields): boolean {
  return migrated !== undefined && SCHEDULE.every((field) => migrated[field] === now[field]);
}

/** The group of each field. The fields of one group are compared and rewritten together, as one set of VTODO lines. */
const GROUP_OF = {
  uid: 'uid',
  title: 'title',
  description: 'description',
  status: 'status',
  completedAt: 'status',
  priority: 'priority',
  tags: 'tags',
  startDate: 'start',
  dueDate: 'due',
  dueTime: 'due',
  timeZone: 'due',
  rule: 'rule',
  parent: 'parent',
  remindAt: 'alarm',
  remindBefore: 'alarm',
} as const satisfies Record<Exclude<keyof Fields, 'lead' | 'excluded'>, string>;

export type Group = (typeof GROUP_OF)[keyof typeof GROUP_OF];
export const ALL_GROUPS = [...new Set(Object.values(GROUP_OF))];

export function isOfSchedule(group: Group): boolean {
  return group === 'start' || group === 'due' || group === 'rule';
}

function fieldsIn(group: Group): (keyof Fields)[] {
  return (Object.keys(GROUP_OF) as (keyof typeof GROUP_OF)[]).filter((field) => GROUP_OF[field] === group);
}

export function fieldsOf(todo: Todo, uid: string, parent: string | null): Fields {
  const { title, description, status, completedAt, priority, tags, dueDate, dueTime, timeZone, remindAt } = todo;
  const { rule = null, lead, excluded } = todo.recurrence ?? {};
  return {
    uid,
    title,
    description,
    status,
    completedAt,
    priority,
    tags,
    startDate: todo.startDate,
    dueDate,
    dueTime,
    timeZone,
    rule,
    lead,
    excluded,
    remindAt,
    remindBefore: todo.remindBefore,
    parent,
  };
}

export function differing(one: Fields, other: Fields): Group[] {
  return ALL_GROUPS.filter((group) =>
    fieldsIn(group).some((field) => !isDeepStrictEqual(one[field] ?? null, other[field] ?? null)),
  );
}

export function pickGroups(fields: Fields, groups: readonly Group[]): Partial<Fields> {
  return Object.fromEntries(groups.flatMap((group) => fieldsIn(group).map((field) => [field, fields[field]])));
}
