import { z } from 'zod';
import { clockTimeInput, timeZoneInput } from '../../../../core/calendar.ts';
import { MAX_EXCLUDED_DAYS, RECURRENCE_BASES } from '../../../../core/repeats/repeat.ts';
import { ruleInput } from '../../../../core/repeats/repeat-rule.ts';
import { dayInput, idInput, instantInput } from '../../../../core/values.ts';
import { savedFilterInput } from '../../../filters/saved-filter.input.ts';
import { MAX_SAVED_FILTERS } from '../../../filters/saved-filter.ts';
import { remindBeforeInput, todoDraftInput } from '../../../todos/model/todo.input.ts';
import type { Todo } from '../../../todos/model/todo.ts';
import { TODO_PRIORITIES, TODO_STATUSES } from '../../../todos/model/todo.ts';

// The TodoQL archive, a zip that docs/import-and-export.md describes. Every released version must stay readable. A
// reader ignores the fields and entries that it does not know, so adding one needs no new version.

export const ARCHIVE_VERSION = 1;
export const MANIFEST = 'todoql.json';
export const TODOS = 'todos.jsonl';
// Sections have an entry of their own. In the manifest, 50,000 of them would be over the limit on one JSON value, which
// earlier releases have too.
export const SECTIONS = 'sections.jsonl';

export const versionInput = z.object({ format: z.literal('todoql-archive'), version: z.int().min(1) });

export const manifestInput = versionInput.extend({
  exportedAt: instantInput,
  /** How many lines todos.jsonl has. */
  todos: z.int().min(0),
  /** How many lines sections.jsonl has. With none, the archive has no such entry. */
  sections: z.int().min(0).default(0),
  /** In the user's order. */
  lists: z.array(
    z.object({
      id: idInput,
      name: z.string(),
      color: z.string().nullable(),
      archived: z.boolean().default(false),
      createdAt: instantInput,
      updatedAt: instantInput,
    }),
  ),
  /** An archive of one list has none. */
  savedFilters: z.array(savedFilterInput).max(MAX_SAVED_FILTERS).default([]),
});

/** A line of sections.jsonl. The sections of a list are in their order. */
export const archivedSectionInput = z.object({ id: idInput, listId: idInput, name: z.string() });

const recurrence = z.object({
  rule: ruleInput,
  from: z.enum(RECURRENCE_BASES),
  start: dayInput,
  lead: z.object({ days: z.int().min(0).max(4_000_000), time: clockTimeInput.nullable() }).optional(),
  excluded: z.array(dayInput).max(MAX_EXCLUDED_DAYS).optional(),
  postponed: z
    .object({
      from: dayInput,
      startGap: z.int().min(0).max(4_000_000).optional(),
      reminder: z
        .object({ at: instantInput.nullable(), dueDate: dayInput, before: remindBeforeInput.optional() })
        .optional(),
      time: z
        .object({ dueTime: clockTimeInput.nullable(), timeZone: timeZoneInput.nullable() })
        .refine((time) => time.dueTime || !time.timeZone)
        .optional(),
    })
    .optional(),
});

/** The fields that every archive has for a todo. Do not add any: older archives would lack them and be rejected. */
const FIRST_VERSION = z.object({
  id: idInput,
  serial: z.int().min(1),
  listId: idInput.nullable(),
  parentId: idInput.nullable(),
  title: z.string(),
  description: z.string().nullable(),
  status: z.enum(TODO_STATUSES),
  priority: z.enum(TODO_PRIORITIES),
  tags: z.array(z.string()),
  dueDate: dayInput.nullable(),
  dueTime: clockTimeInput.nullable(),
  timeZone: timeZoneInput.nullable(),
  recurrence: recurrence.nullable(),
  nextOccurrenceId: idInput.nullable(),
  handover: z.object({ recurrence, copies: z.int().min(0) }).nullable(),
  untouched: z.boolean(),
  assignedToMe: z.boolean(),
  remindAt: instantInput.nullable(),
  createdAt: instantInput,
  updatedAt: instantInput,
  completedAt: instantInput.nullable(),
  deletedAt: instantInput.nullable(),
  trashedWithParent: z.boolean(),
  comments: z.array(
    z.object({ text: z.string(), mine: z.boolean(), createdAt: instantInput, updatedAt: instantInput }),
  ),
  attachments: z.array(z.object({ entry: z.string(), filename: z.string(), createdAt: instantInput })),
});

/** Fields added after the first version that are not part of `createTodo`'s input. */
const ADDED_LATER = z.object({
  /** The iCalendar text that a CalDAV app uploaded for the todo, if any. */
  calendar: z.string(),
});

/**
 * A line of todos.jsonl. New input fields of `createTodo` are included automatically. Only the first version's fields
 * are required, so older archives stay readable.
 */
export const archivedTodoInput = todoDraftInput
  .omit({ assigneeId: true, afterId: true })
  .extend(ADDED_LATER.shape)
  .partial()
  .extend(FIRST_VERSION.shape);

/** The fields of `Todo` that the archive leaves out, each with the reason. */
export const NOT_ARCHIVED = {
  ownerId: 'An import gives the todo to the owner of its list.',
  assigneeId: 'It is `assignedToMe`, since other users mean nothing on another server.',
  createdById: 'Whoever imports a todo has created it.',
  completedById: 'Other users mean nothing on another server.',
  position: 'It is the order of the lines.',
  version: 'An imported todo begins at 1.',
} satisfies Record<Exclude<keyof Todo, keyof z.output<typeof archivedTodoInput>>, string>;

/** An object with every key of `Schema`, so that the writer cannot forget a field that the reader expects. */
export type Written<Schema extends z.ZodType> = Record<keyof z.output<Schema>, unknown>;
