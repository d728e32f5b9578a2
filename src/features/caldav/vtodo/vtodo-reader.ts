import { DomainError } from '../../../core/errors.ts';
import { pacer } from '../../../core/pacing/pace.ts';
import { decodeText } from '../../../core/text/decode-text.ts';
import type { Day, Instant } from '../../../core/values.ts';
import { now } from '../../../core/values.ts';
import type { Component } from '../../icalendar/ical-components.ts';
import { componentsOf, propertiesIn, valueIn } from '../../icalendar/ical-components.ts';
import { CustomZones } from '../../icalendar/ical-custom-zones.ts';
import { itemOfVtodo } from '../../icalendar/ical-reader.ts';
import { atFirstOpenDay } from '../../icalendar/ical-series.ts';
import { textOf } from '../../items/file-text.ts';
import { fitted } from '../../items/fitting.ts';
import type { Item } from '../../items/item.ts';
import type { Reading } from '../../items/reading.ts';
import { Refusal } from '../xml/refusal.ts';
import { writable } from '../xml/xml-writer.ts';
import type { Fields } from './fields.ts';
import { type Overrides, overridesOf } from './vtodo-series.ts';
import { named, partsOf, textOfParts } from './vtodo-text.ts';
import { reviseVtodo } from './vtodo-writer.ts';

/** A VTODO that a client has sent, parsed, with its fields cut to fit a todo's limits. */
export interface Vtodo extends Overrides {
  /** The text with only the main VTODO, since a second one stops Tasks.org from syncing. */
  readonly text: string;
  readonly fields: Fields;
  readonly createdAt: Instant | null;
  readonly order: number | null;
  /** The main VTODO's due day as the client sent it, before excluded days were skipped. */
  readonly sentDueDate: Day | null;
  /** True if the series excludes all its days. */
  readonly isOver: boolean;
}

function unusable(cause: string, condition = 'c:valid-calendar-object-resource'): Refusal {
  return new Refusal(403, cause, condition);
}

function unreadable(cause: string): Refusal {
  return new Refusal(400, `The iCalendar cannot be read: ${cause}`, 'c:valid-calendar-data');
}

/** `timeZone` is used for an alarm that is relative to a floating time or to a day. */
export async function readVtodo(given: Buffer | string, timeZone: string): Promise<Vtodo> {
  const reading = readingIn(timeZone);
  try {
    const text = typeof given === 'string' ? given : writable(decodeText(given) ?? decodeAsFile(given, reading));
    return await vtodoOf(text, await todosIn(text, reading), reading);
  } catch (error) {
    const cause = error instanceof DomainError && error.details.issues?.[0]?.message;
    throw cause ? unreadable(cause.replace('Cannot be read at ', '')) : error;
  }
}

/**
 * Returns a `Reading` that ignores warnings and import limits. A PUT has no import report to put warnings in, and the
 * limit on its body already bounds the size.
 */
function readingIn(timeZone: string): Reading {
  const ignore = (): void => {};
  return {
    timeZone,
    now: now(),
    warn: ignore,
    addList: ignore,
    addSection: ignore,
    assertCount: ignore,
    assertSize: ignore,
    pace: pacer(),
  };
}

function decodeAsFile(bytes: Buffer, reading: Reading): string {
  return [...textOf(bytes, reading).pieces()].join('').replaceAll('\n', '\r\n');
}

async function todosIn(text: string, reading: Reading): Promise<Component[]> {
  const start = text.replace(/\r\n?/g, '\n');
  const todos: Component[] = [];
  const zones = new CustomZones(reading.timeZone);
  let calendars = 0;
  for await (const [component, calendar] of componentsOf({ start, pieces: () => [start] }, reading)) {
    const { name } = component;
    if (name === 'VCALENDAR') calendars++;
    else if (!calendar) throw unreadable(`the ${name} stands in no VCALENDAR.`);
    else if (name === 'VTODO') todos.push(component);
    else if (name === 'VTIMEZONE') zones.add(component);
    else if (/^V(EVENT|JOURNAL|FREEBUSY)$/.test(name))
      throw unusable(`A list holds tasks, and no ${name}.`, 'c:supported-calendar-component');
  }
  if (calendars !== 1) throw unreadable('it must be one VCALENDAR.');
  const resolved: Component[] = [];
  for (const todo of todos) {
    await reading.pace();
    resolved.push(zones.resolve(todo));
  }
  return resolved;
}

async function vtodoOf(text: string, todos: readonly Component[], reading: Reading): Promise<Vtodo> {
  const masters = todos.filter((todo) => propertiesIn(todo, 'recurrence-id').length === 0);
  const master = masters[0] ?? todos[0];
  if (!master) throw unusable('The calendar holds no VTODO.');
  const uid = valueIn(master, 'uid').trim();
  if (!uid) throw unusable('The VTODO has no UID.');
  if (masters.length > 1 || todos.some((todo) => valueIn(todo, 'uid').trim() !== uid))
    throw unusable('A resource holds one task, and this has several.');

  const given = itemOfVtodo(master, reading);
  const parent = given.parent && given.parent !== uid ? given.parent : null;
  // Ignore the rule of a subtask, since the client advances it itself, and of a cancelled todo, which has no next
  // occurrence.
  const mayRepeat = !parent && !/^\s*CANCELLED/i.test(valueIn(master, 'status'));
  const item = fitted({ ...given, recurrence: mayRepeat ? given.recurrence : null }, reading);
  await reading.pace();
  const open = atFirstOpenDay(item, reading.timeZone);
  const [sent, fields] = [fieldsOfItem(item, uid, parent), fieldsOfItem(open ?? item, uid, parent)];
  const others = todos.filter((todo) => todo !== master);
  const alone = others.length > 0 ? withOneTodo(text) : text;
  return {
    ...(await overridesOf({ ...(open ?? item), daysAhead: given.daysAhead }, others, reading)),
    text: fields.dueDate === sent.dueDate ? alone : reviseVtodo(alone, sent, fields),
    fields,
    createdAt: item.createdAt ?? null,
    order: Number.isSafeInteger(item.order) ? (item.order ?? null) : null,
    sentDueDate: sent.dueDate,
    isOver: !open,
  };
}

function fieldsOfItem(item: Item, uid: string, parent: string | null): Fields {
  const { title, tags, description = null, dueDate = null, dueTime = null, timeZone = null, remindAt = null } = item;
  const { status = 'PENDING', priority = 'NONE', remindBefore = null, startDate = null } = item;
  const { rule = null, lead, excluded } = item.recurrence ?? {};
  const completedAt = (status === 'COMPLETED' && item.completedAt) || null;
  const due = { startDate, dueDate, dueTime, timeZone, rule, lead, excluded, remindAt, remindBefore };
  return { uid, title, description, status, completedAt, priority, tags, ...due, parent };
}

function withOneTodo(text: string): string {
  const whole = partsOf(text);
  const parts = named(whole, 'VCALENDAR')?.parts ?? [];
  const todos = parts.filter(({ name }) => name === 'VTODO');
  const master = todos.find((todo) => !named(todo.parts, 'RECURRENCE-ID')) ?? todos[0];
  return textOfParts(parts.filter((part) => part.name !== 'VTODO' || part === master));
}
