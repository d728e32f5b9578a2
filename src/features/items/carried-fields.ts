import type { ItemContent } from './item.ts';

const NOT_CARRIED = null;

/** CalDAV and the file formats. The TodoQL archive is left out, because it holds every field. */
export type Carrier =
  'ICALENDAR' | 'CALDAV' | 'CSV' | 'TODO_TXT' | 'TASKWARRIOR' | 'TODOIST' | 'TICKTICK' | 'GOOGLE_TASKS' | 'MARKDOWN';

/**
 * For each field of a todo, the name or syntax that holds it in each format. The type checker requires a row for every
 * field, and carried-fields.test.ts fails if a format does not behave as its entry says.
 */
export const CARRIED_AS = {
  title: {
    ICALENDAR: 'SUMMARY',
    CALDAV: 'SUMMARY',
    CSV: 'title',
    TODO_TXT: 'the text',
    TASKWARRIOR: 'description',
    TODOIST: 'CONTENT',
    TICKTICK: 'Title',
    GOOGLE_TASKS: 'title',
    MARKDOWN: 'the text',
  },
  description: {
    ICALENDAR: 'DESCRIPTION',
    CALDAV: 'DESCRIPTION',
    CSV: 'description',
    TODO_TXT: NOT_CARRIED,
    TASKWARRIOR: 'the first annotation',
    TODOIST: 'DESCRIPTION',
    TICKTICK: 'Content',
    GOOGLE_TASKS: 'notes',
    MARKDOWN: 'indented text',
  },
  status: {
    ICALENDAR: 'STATUS',
    CALDAV: 'STATUS',
    CSV: 'status',
    TODO_TXT: 'x',
    TASKWARRIOR: 'status, start',
    TODOIST: NOT_CARRIED,
    TICKTICK: 'Status',
    GOOGLE_TASKS: 'status',
    MARKDOWN: 'the box',
  },
  priority: {
    ICALENDAR: 'PRIORITY',
    CALDAV: 'PRIORITY',
    CSV: 'priority',
    TODO_TXT: '(A)',
    TASKWARRIOR: 'priority',
    TODOIST: 'PRIORITY',
    TICKTICK: 'Priority',
    GOOGLE_TASKS: NOT_CARRIED,
    MARKDOWN: '⏫',
  },
  tags: {
    ICALENDAR: 'CATEGORIES',
    CALDAV: 'CATEGORIES',
    CSV: 'tags',
    TODO_TXT: '@context',
    TASKWARRIOR: 'tags',
    TODOIST: '@label',
    TICKTICK: 'Tags',
    GOOGLE_TASKS: 'starred',
    MARKDOWN: '#tag',
  },
  startDate: {
    ICALENDAR: 'DTSTART',
    CALDAV: 'DTSTART',
    CSV: 'start date',
    TODO_TXT: 't:',
    TASKWARRIOR: 'wait, scheduled',
    TODOIST: NOT_CARRIED,
    TICKTICK: 'Start Date',
    GOOGLE_TASKS: NOT_CARRIED,
    MARKDOWN: '🛫, ⏳',
  },
  dueDate: {
    ICALENDAR: 'DUE',
    CALDAV: 'DUE',
    CSV: 'due',
    TODO_TXT: 'due:',
    TASKWARRIOR: 'due',
    TODOIST: 'DATE',
    TICKTICK: 'Due Date',
    GOOGLE_TASKS: 'due',
    MARKDOWN: '📅',
  },
  dueTime: {
    ICALENDAR: 'DUE',
    CALDAV: 'DUE',
    CSV: 'due',
    TODO_TXT: NOT_CARRIED,
    TASKWARRIOR: 'due',
    TODOIST: 'DATE',
    TICKTICK: 'Due Date',
    GOOGLE_TASKS: NOT_CARRIED,
    MARKDOWN: NOT_CARRIED,
  },
  timeZone: {
    ICALENDAR: 'TZID',
    CALDAV: 'TZID',
    CSV: 'time zone',
    TODO_TXT: NOT_CARRIED,
    TASKWARRIOR: NOT_CARRIED,
    TODOIST: 'TIMEZONE',
    TICKTICK: 'Timezone',
    GOOGLE_TASKS: NOT_CARRIED,
    MARKDOWN: NOT_CARRIED,
  },
  recurrence: {
    ICALENDAR: 'RRULE',
    CALDAV: 'RRULE',
    CSV: 'repeat rule',
    TODO_TXT: 'rec:',
    TASKWARRIOR: 'recur, todoql_rule',
    TODOIST: 'DATE',
    TICKTICK: 'Repeat',
    GOOGLE_TASKS: NOT_CARRIED,
    MARKDOWN: '🔁',
  },
  remindAt: {
    ICALENDAR: 'VALARM',
    CALDAV: 'VALARM',
    CSV: 'remind at',
    TODO_TXT: NOT_CARRIED,
    TASKWARRIOR: 'todoql_reminder',
    TODOIST: 'a reminder row',
    TICKTICK: 'Reminder',
    GOOGLE_TASKS: NOT_CARRIED,
    MARKDOWN: NOT_CARRIED,
  },
  remindBefore: {
    ICALENDAR: 'a relative TRIGGER',
    CALDAV: 'a relative TRIGGER',
    CSV: 'remind before',
    TODO_TXT: NOT_CARRIED,
    TASKWARRIOR: 'todoql_remind_before',
    TODOIST: 'a relative reminder row',
    TICKTICK: 'Reminder',
    GOOGLE_TASKS: NOT_CARRIED,
    MARKDOWN: NOT_CARRIED,
  },
} as const satisfies Record<keyof ItemContent, Record<Carrier, string | typeof NOT_CARRIED>>;

/** The fields that one format carries. */
export type CarriedBy<By extends Carrier> = {
  [Field in keyof ItemContent]-?: (typeof CARRIED_AS)[Field][By] extends string ? Field : never;
}[keyof ItemContent];
