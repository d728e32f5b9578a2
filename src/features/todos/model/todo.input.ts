import { z } from 'zod';
import { clockTimeInput, timeZoneInput } from '../../../core/calendar.ts';
import { MAX_FILTER_LENGTH } from '../../../core/filters/filter.ts';
import { RECURRENCE_BASES } from '../../../core/repeats/repeat.ts';
import { ruleInput } from '../../../core/repeats/repeat-rule.ts';
import { searchInput, textOfLength, trimmedText } from '../../../core/text/text.ts';
import { MAX_REMIND_BEFORE, MAX_TAG, MAX_TAGS } from '../../../core/todo-limits.ts';
import { dayInput, idInput, instantInput, notNull } from '../../../core/values.ts';
import { TODO_PRIORITIES, TODO_STATUSES } from './todo.ts';

export const MAX_BULK = 500;
export const TOO_MANY = `Must be at most ${MAX_BULK} items.`;
export const MAX_TITLE = 200;
export const MAX_DESCRIPTION = 2000;

const title = trimmedText(1, MAX_TITLE);
const description = trimmedText(0, MAX_DESCRIPTION).transform((text) => text || null);
const status = z.enum(TODO_STATUSES);
const priority = z.enum(TODO_PRIORITIES);
export const tagInput = z.string().trim().toLowerCase().normalize('NFC').pipe(textOfLength(1, MAX_TAG));
const tooManyTags = `Must be at most ${MAX_TAGS} tags.`;
// The first, looser limit rejects a huge array early, before each of its tags is validated and reported.
const tags = z
  .array(z.string())
  .max(10 * MAX_TAGS, tooManyTags)
  .pipe(z.array(tagInput))
  .transform((given) => [...new Set(given)])
  .refine((distinct) => distinct.length <= MAX_TAGS, tooManyTags);

const minutes = `Must be from 0 to ${MAX_REMIND_BEFORE} minutes.`;
export const remindBeforeInput = z.int().min(0, minutes).max(MAX_REMIND_BEFORE, minutes);

const recurrence = z.object({ rule: ruleInput, from: z.enum(RECURRENCE_BASES).nullish() });

export const todoDraftInput = z.object({
  id: idInput.nullish(),
  listId: idInput.nullish(),
  sectionId: idInput.nullish(),
  parentId: idInput.nullish(),
  afterId: idInput.nullish(),
  title,
  description: description.nullish(),
  status: status.nullish(),
  priority: priority.nullish(),
  tags: tags.nullish(),
  startDate: dayInput.nullish(),
  dueDate: dayInput.nullish(),
  dueTime: clockTimeInput.nullish(),
  timeZone: timeZoneInput.nullish(),
  recurrence: recurrence.nullish(),
  remindAt: instantInput.nullish(),
  remindBefore: remindBeforeInput.nullish(),
  assigneeId: idInput.nullish(),
});

const patchFields = z.object({
  title: notNull(title),
  description: description.nullish(),
  status: notNull(status),
  priority: notNull(priority),
  tags: tags
    .nullable()
    .transform((given) => given ?? [])
    .optional(),
  addTags: tags.nullish(),
  removeTags: tags.nullish(),
  startDate: dayInput.nullish(),
  dueDate: dayInput.nullish(),
  dueTime: clockTimeInput.nullish(),
  timeZone: timeZoneInput.nullish(),
  recurrence: recurrence.nullish(),
  remindAt: instantInput.nullish(),
  remindBefore: remindBeforeInput.nullish(),
  assigneeId: idInput.nullish(),
});

export const todoPatchInput = patchFields
  .refine((patch) => !patch.tags || !(patch.addTags || patch.removeTags), {
    path: ['tags'],
    message: 'Must be left out when addTags or removeTags is given.',
  })
  .refine(({ addTags, removeTags }) => !addTags?.some((tag) => removeTags?.includes(tag)), {
    path: ['removeTags'],
    message: 'Must not have a tag that addTags has too.',
  });

export const todoFilterInput = z.object({
  status: z.array(status).nullish(),
  priority: z.array(priority).nullish(),
  tags: tags.nullish(),
  dueFrom: dayInput.nullish(),
  dueTo: dayInput.nullish(),
  search: searchInput.nullish(),
  trashed: z.boolean().nullish(),
  listId: idInput.nullish(),
  inbox: z.boolean().nullish(),
  parentId: idInput.nullish(),
  topLevel: z.boolean().nullish(),
  hasDueDate: z.boolean().nullish(),
  assigneeId: idInput.nullish(),
  assigned: z.boolean().nullish(),
  sectionId: idInput.nullish(),
  completedFrom: instantInput.nullish(),
  completedTo: instantInput.nullish(),
  archived: z.boolean().nullish(),
  query: trimmedText(0, MAX_FILTER_LENGTH).nullish(),
});

export const moveInput = z.object({
  listId: idInput.nullish(),
  sectionId: idInput.nullish(),
  parentId: idInput.nullish(),
  afterId: idInput.nullish(),
  beforeId: idInput.nullish(),
});

export const todoIdsInput = z.array(z.string()).max(MAX_BULK, TOO_MANY).pipe(z.array(idInput));
