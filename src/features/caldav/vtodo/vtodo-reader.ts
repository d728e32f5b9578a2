import { addDays, daysBetween } from '../../../core/calendar.ts';
import { decodeText } from '../../../core/decode-text.ts';
import { DomainError } from '../../../core/errors.ts';
import type { Day, Instant } from '../../../core/values.ts';
import { textOf } from '../../transfer/formats/file-text.ts';
import { fitted } from '../../transfer/formats/fitting.ts';
import type { Reading } from '../../transfer/formats/format.ts';
import type { Component } from '../../transfer/formats/ical-components.ts';
import { componentsOf, propertiesIn, valueIn } from '../../transfer/formats/ical-components.ts';
import { dayOfId, occurrenceOf } from '../../transfer/formats/ical-reader.ts';
import { ImportReading, NO_LIMITS } from '../../transfer/import.ts';
import { Refusal } from '../xml/refusal.ts';
import { writable } from '../xml/xml-writer.ts';
import type { Fields } from './fields.ts';
import { named, partsOf, textOfParts } from './vtodo-text.ts';

const MAX_OCCURRENCES = 100;

/** An occurrence of a series that the client has completed. */
export interface Done {
  readonly dueDate: Day;
  readonly completedAt: Instant | null;
}

/** What a client has sent, held to a todo's limits. */
export interface Vtodo {
  /** With one VTODO, since a second stops Tasks.org. */
  readonly text: string;
  readonly fields: Fields;
  readonly createdAt: Instant | null;
  readonly order: number | null;
  /** The occurrences that came as VTODOs of their own, from the one at which the series stands, earliest first. */
  readonly done: readonly Done[];
}

function unusable(cause: string, condition = 'c:valid-calendar-object-resource'): Refusal {
  return new Refusal(403, cause, condition);
}

function unreadable(cause: string): Refusal {
  return new Refusal(400, `The iCalendar cannot be read: ${cause}`, 'c:valid-calendar-data');
}

/** `timeZone` is for an alarm that is set by a floating time, or by a day. */
export async function readVtodo(given: Buffer | string, timeZone: string): Promise<Vtodo> {
  const reading = new ImportReading(timeZone, null, NO_LIMITS);
  try {
    const text = typeof given === 'string' ? given : writable(decodeText(given) ?? decodeOddly(given, reading));
    return vtodoOf(text, await todosIn(text, reading), reading);
  } catch (error) {
    const cause = error instanceof DomainError && error.details.issues?.[0]?.message;
    throw cause ? unreadable(cause.replace('Cannot be read at ', '')) : error;
  }
}

function decodeOddly(bytes: Buffer, reading: Reading): string {
  return [...textOf(bytes, reading).pieces()].join('').replaceAll('\n', '\r\n');
}

async function todosIn(text: string, reading: Reading): Promise<Component[]> {
  const start = text.replace(/\r\n?/g, '\n');
  const todos: Component[] = [];
  let calendars = 0;
  for await (const [component, calendar] of componentsOf({ start, pieces: () => [start] }, reading)) {
    const { name } = component;
    if (name === 'VCALENDAR') calendars++;
    else if (!calendar) throw unreadable(`the ${name} stands in no VCALENDAR.`);
    else if (name === 'VTODO') todos.push(component);
    else if (/^V(EVENT|JOURNAL|FREEBUSY)$/.test(name))
      throw unusable(`A list holds tasks, and no ${name}.`, 'c:supported-calendar-component');
  }
  if (calendars !== 1) throw unreadable('it must be one VCALENDAR.');
  return todos;
}

function vtodoOf(text: string, todos: readonly Component[], reading: Reading): Vtodo {
  const masters = todos.filter((todo) => propertiesIn(todo, 'recurrence-id').length === 0);
  const master = masters[0] ?? todos[0];
  if (!master) throw unusable('The calendar holds no VTODO.');
  const uid = valueIn(master, 'uid').trim();
  if (!uid) throw unusable('The VTODO has no UID.');
  if (masters.length > 1 || todos.some((todo) => valueIn(todo, 'uid').trim() !== uid))
    throw unusable('A resource holds one task, and this has several.');

  const { item: given, day } = occurrenceOf(master, reading);
  const parent = given.parent && given.parent !== uid ? given.parent : null;
  // A subtask's rule is the client's to advance, and a series that is cancelled has no next occurrence.
  const mayRepeat = !parent && !/^\s*CANCELLED/i.test(valueIn(master, 'status'));
  const item = fitted({ ...given, recurrence: mayRepeat ? given.recurrence : null }, reading);
  const { title, tags, description = null, dueDate = null, dueTime = null, timeZone = null, remindAt = null } = item;
  const { status = 'PENDING', priority = 'NONE', createdAt = null } = item;
  const completedAt = (status === 'COMPLETED' && item.completedAt) || null;
  const rule = item.recurrence?.rule ?? null;

  const done = todos.flatMap((todo): Done | [] => {
    const [id] = propertiesIn(todo, 'recurrence-id');
    const its = id && todo !== master && dayOfId(id, item);
    if (!its || !rule || !day || !dueDate || its < day) return [];
    const { status, completedAt = null } = occurrenceOf(todo, reading).item;
    const due = status === 'COMPLETED' && addDays(dueDate, daysBetween(day, its));
    return due ? { dueDate: due, completedAt } : [];
  });
  return {
    text: todos.length > 1 ? withOneTodo(text) : text,
    fields: {
      uid,
      title,
      description,
      status,
      completedAt,
      priority,
      tags,
      dueDate,
      dueTime,
      timeZone,
      rule,
      remindAt,
      parent,
    },
    createdAt,
    order: Number.isSafeInteger(item.order) ? (item.order ?? null) : null,
    done: done.sort((one, other) => one.dueDate.localeCompare(other.dueDate)).slice(-MAX_OCCURRENCES),
  };
}

function withOneTodo(text: string): string {
  const whole = partsOf(text);
  const parts = named(whole, 'VCALENDAR')?.parts ?? [];
  const todos = parts.filter(({ name }) => name === 'VTODO');
  const master = todos.find((todo) => !named(todo.parts, 'RECURRENCE-ID')) ?? todos[0];
  return textOfParts(parts.filter((part) => part.name !== 'VTODO' || part === master));
}
