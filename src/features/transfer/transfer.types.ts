import { builder } from '../../platform/graphql/builder.ts';
import type { ExportLink } from './exporting/export.service.ts';
import { EXPORT_LINK_MINUTES } from './exporting/export-links.ts';
import { importOptionsInput } from './importing/import.input.ts';
import type { ImportReport, ImportWarning } from './importing/import.ts';
import { MAX_WARNINGS } from './importing/import.ts';

export const FormatRef = builder.enumType('TodoFormat', {
  description: 'A kind of file that holds todos.',
  values: {
    TODOQL: { description: 'Our own archive: a zip of JSON and attachments, which loses nothing.' },
    ICALENDAR: { description: 'VTODOs, as written by Apple Reminders, Thunderbird, Nextcloud and Tasks.org.' },
    CSV: { description: 'A spreadsheet, whose header names the columns.' },
    TODO_TXT: { description: 'One todo a line.' },
    TASKWARRIOR: { description: 'The JSON of `task export`.' },
    TODOIST: { description: 'Import only: a project’s CSV, or a backup’s zip.' },
    GOOGLE_TASKS: { description: 'Import only: Takeout’s Tasks.json, or its zip.' },
    TICKTICK: { description: 'Import only: TickTick’s backup, a CSV file.' },
    MARKDOWN: { description: 'Import only: a checklist.' },
  },
});

const DateOrderRef = builder.enumType('DateOrder', {
  description: 'How to read a date such as 03/04/2027.',
  values: { DAY_FIRST: { description: 'As 3 April.' }, MONTH_FIRST: { description: 'As 4 March.' } },
});

export const ImportOptionsRef = builder.inputType('ImportOptions', {
  description: 'How to read a file, and where its todos go.',
  validate: { schema: importOptionsInput },
  fields: (t) => ({
    format: t.field({ type: FormatRef, description: 'By default, it is detected from the file’s content.' }),
    listId: t.id({
      description:
        'For todos whose file names no list. By default the inbox or, for Todoist’s `Name [id].csv`, the list Name.',
    }),
    timeZone: t.string({ description: 'An IANA name, for reading an instant as a day. Your own by default.' }),
    dateOrder: t.field({
      type: DateOrderRef,
      description: 'Needed only if no date in a CSV file shows whether the day or the month comes first.',
    }),
    keepSections: t.boolean({
      description:
        'True makes sections of Todoist’s sections, TickTick’s columns and Markdown’s subheadings, in place of tags, and reads a CSV file’s `section` column. An archive always keeps its sections.',
    }),
    dryRun: t.boolean({ description: 'True gives the same report, and stores nothing.' }),
  }),
});

const WarningRef = builder.objectRef<ImportWarning>('ImportWarning').implement({
  description: 'Something in a file that was changed or left out on import.',
  fields: (t) => ({
    location: t.exposeString('location', { description: 'Where in the file, such as "line 12".' }),
    message: t.exposeString('message', {
      description: 'What was wrong, and what the import did about it.',
      extensions: { characters: 300 },
    }),
  }),
});

export const ImportReportRef = builder.objectRef<ImportReport>('ImportReport').implement({
  description: 'What an import did.',
  fields: (t) => ({
    format: t.expose('format', { type: FormatRef, description: 'The format in which the file was read.' }),
    created: t.exposeInt('created', { description: 'How many todos are new.' }),
    skipped: t.exposeInt('skipped', { description: 'How many todos you had already. They were left as they are.' }),
    listsCreated: t.exposeInt('listsCreated', { description: 'How many lists are new.' }),
    warningCount: t.exposeInt('warningCount', { description: 'How many warnings there were in all.' }),
    warnings: t.expose('warnings', {
      type: [WarningRef],
      description: `The first ${MAX_WARNINGS}.`,
      extensions: { size: { default: MAX_WARNINGS, max: MAX_WARNINGS } },
    }),
  }),
});

export const ExportRef = builder.objectRef<ExportLink>('Export').implement({
  description: 'Where to download todos.',
  fields: (t) => ({
    url: t.exposeString('url', {
      description: `A signed link that needs no header. It gives what you can see at the download, for ${EXPORT_LINK_MINUTES} minutes or until your credentials end.`,
      extensions: { characters: 500 },
    }),
    filename: t.exposeString('filename', { description: 'A name to save it under.' }),
  }),
});
