import type { TodoFormat } from '../generated/graphql.ts';

export const FORMAT_NAMES: Readonly<Record<TodoFormat, string>> = {
  TODOQL: 'TodoQL archive',
  CSV: 'Spreadsheet (CSV)',
  ICALENDAR: 'Calendar file (.ics)',
  TODOIST: 'Todoist',
  TICKTICK: 'TickTick',
  GOOGLE_TASKS: 'Google Tasks',
  MARKDOWN: 'Markdown checklist',
  TASKWARRIOR: 'Taskwarrior',
  TODO_TXT: 'todo.txt',
};

export function formatNamed(value: string): TodoFormat | undefined {
  return value in FORMAT_NAMES ? (value as TodoFormat) : undefined;
}

/** The formats that can be exported, each with what it is good for. */
export const EXPORT_HINTS: Readonly<Partial<Record<TodoFormat, string>>> = {
  TODOQL: 'Everything, with files and the trash. Best for a backup, or for moving to another TodoQL server.',
  CSV: 'For Excel, Numbers and other spreadsheets. It has no attached files.',
  ICALENDAR: 'For Thunderbird, Nextcloud and other task apps. They see one list, unless you export each by itself.',
  TASKWARRIOR: 'For Taskwarrior. It has no time zones or attached files.',
  TODO_TXT: 'One todo a line. It has no notes, comments, reminders, times of day or attached files.',
};

/** How to get a file out of other apps. */
export const SOURCES: Readonly<Record<string, string>> = {
  Todoist: 'Export a project as CSV, or download a backup in its settings.',
  TickTick: 'Generate a backup in the settings of its web app.',
  'Google Tasks': 'Download Tasks from Google Takeout, and choose the zip.',
  'Apple Reminders, Thunderbird, Nextcloud, Tasks.org': 'Export the list as an .ics file.',
  'A spreadsheet': 'Save it as CSV. Its first row names the columns, and one must be “Title”.',
  'Markdown, Obsidian, todo.txt': 'Choose the file itself.',
  Taskwarrior: 'Save the output of “task export”.',
  TodoQL: 'Export an archive on the other server.',
};
