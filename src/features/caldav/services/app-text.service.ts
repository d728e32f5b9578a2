import { pacer } from '../../../core/pacing/pace.ts';
import { MAX_BODY_BYTES } from '../../../core/upload.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { CommentService } from '../../comments/comment.service.ts';
import { START_NOTES } from '../../icalendar/ical-starts.ts';
import { inPieces, storable } from '../../items/fitting.ts';
import type { AppText } from '../../items/item.ts';
import type { Todo } from '../../todos/model/todo.ts';
import type { ResourceRepository } from '../storage/resource.repository.ts';
import { plainNaming } from '../storage/resource.ts';
import { fieldsOf } from '../vtodo/fields.ts';
import { readVtodo } from '../vtodo/vtodo-reader.ts';
import { partsOf, propertyIn, textOfParts, todoPartsOf } from '../vtodo/vtodo-text.ts';
import { reviseVtodo } from '../vtodo/vtodo-writer.ts';
import { zonesIn } from '../vtodo/vtodo-zones.ts';
import { Refusal } from '../xml/refusal.ts';

const WRITTEN_BY_EXPORT = /^(BEGIN|END|DTSTAMP|CREATED|LAST-MODIFIED|RECURRENCE-ID|X-APPLE-SORT-ORDER|X-TODOQL-.*)$/;
const CUT_FIELDS = [
  ['title', 'SUMMARY'],
  ['description', 'DESCRIPTION'],
] as const;

function isExportedAsGiven(name: string): boolean {
  return START_NOTES.includes(name) || !WRITTEN_BY_EXPORT.test(name);
}

/**
 * Preserves data that exists only in the iCalendar text that a CalDAV app sent for a todo. It does so in exports and
 * imports, and when the API replaces a truncated title or description.
 */
export class AppTextService {
  readonly #resources: ResourceRepository;
  readonly #comments: CommentService;

  constructor(resources: ResourceRepository, comments: CommentService) {
    this.#resources = resources;
    this.#comments = comments;
  }

  async read(tx: Transaction, todos: readonly Todo[]): Promise<Map<string, AppText>> {
    const stored = await this.#resources.texts(
      tx,
      todos.map(({ id }) => id),
    );
    const texts = new Map<string, AppText>();
    const pace = pacer();
    for (const todo of todos) {
      const given = stored.get(todo.id);
      if (!given) continue;
      await pace();
      const calendar = reviseVtodo(given.text, given.said, fieldsOf(todo, todo.id, todo.parentId));
      await pace();
      const withCrlf = calendar.replace(/\r\n?|\n/g, '\r\n');
      const parts = todoPartsOf(partsOf(withCrlf));
      texts.set(todo.id, {
        calendar,
        properties: textOfParts(parts.filter((part) => !part.parts && isExportedAsGiven(part.name))),
        alarms: textOfParts(parts.filter((part) => part.parts)),
        zones: zonesIn(withCrlf),
      });
    }
    return texts;
  }

  async adopt(tx: Transaction, todo: Todo, calendar: string, timeZone: string): Promise<string | undefined> {
    // Allow twice the limit of a PUT, since the lines that we write can make a text longer than the app sent it.
    if (Buffer.byteLength(calendar) > 2 * MAX_BODY_BYTES) return 'It is too large.';
    try {
      const { text, fields } = await readVtodo(Buffer.from(calendar), timeZone);
      // A relative alarm may give a different time here, if it is read in another time zone, and an older archive has no
      // `remindBefore` for it. Storing the todo's own reminder keeps the alarm's line from being rewritten.
      const reminder = fields.remindAt && { remindAt: todo.remindAt, remindBefore: todo.remindBefore };
      const said = { ...fields, completedAt: todo.completedAt, ...(reminder || {}) };
      // An archive from before todos had start dates holds the start only in the text.
      const { startDate } = fields;
      if (startDate && !todo.startDate && startDate <= (todo.dueDate ?? startDate))
        await this.#resources.giveStartDate(tx, todo.id, startDate);
      const given = { text, said, awaitsParent: false, version: 0, sortOrder: null };
      await this.#resources.put(tx, todo, plainNaming(todo.id), given);
      return undefined;
    } catch (error) {
      if (error instanceof Refusal) return error.message;
      throw error;
    }
  }

  /**
   * When a truncated title or description is replaced, saves the app's full version in comments, as an import would.
   * The app's line with the full version will no longer be served.
   */
  async keepCutTexts(tx: Transaction, before: Todo, after: Todo, userId: string): Promise<void> {
    const given = (await this.#resources.texts(tx, [after.id])).get(after.id);
    if (!given) return;
    const parts = todoPartsOf(partsOf(given.text));
    const texts = CUT_FIELDS.flatMap(([field, name]) => {
      if (before[field] === after[field] || before[field] !== given.said[field]) return [];
      const lines = parts.filter((part) => part.name === name).slice(0, field === 'title' ? 1 : 100);
      const whole = storable(
        lines
          .map((part) => propertyIn(part)?.values.join() ?? '')
          .join('\n\n')
          .trim(),
      );
      return whole === before[field] ? [] : inPieces({ text: whole }).map(({ text }) => text);
    });
    await this.#comments.addFirst(tx, after, userId, texts);
  }
}
