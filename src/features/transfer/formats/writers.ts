import { pacer } from '../../../core/pacing/pace.ts';
import { writeICalendar } from '../../icalendar/ical-writer.ts';
import type { Item, ItemList } from '../../items/item.ts';
import type { Writer, Writing } from '../../items/reading.ts';
import { writeTaskwarrior } from './apps/taskwarrior-writer.ts';
import { writeTodoTxt } from './apps/todo-txt.ts';
import { writeArchive } from './archive/archive-writer.ts';
import type { ExportFormat } from './format-names.ts';
import { writeCsv } from './sheets/csv-writer.ts';

const WRITERS: Record<Exclude<ExportFormat, 'TODOQL'>, Writer> = {
  ICALENDAR: writeICalendar,
  CSV: writeCsv,
  TODO_TXT: writeTodoTxt,
  TASKWARRIOR: writeTaskwarrior,
};

export function write(
  format: ExportFormat,
  items: AsyncIterable<Item>,
  lists: readonly ItemList[],
  writing: Writing,
): AsyncIterable<string | Buffer> {
  return format === 'TODOQL' ? writeArchive(items, lists, writing) : gathered(WRITERS[format](items, writing));
}

/** Joins small pieces into larger chunks, because one write for each todo would cost more than formatting it. */
async function* gathered(pieces: AsyncIterable<string>): AsyncGenerator<string> {
  let text = '';
  const pace = pacer();
  for await (const piece of pieces) {
    await pace();
    text += piece;
    if (text.length < 32_768) continue;
    yield text;
    text = '';
  }
  if (text) yield text;
}
