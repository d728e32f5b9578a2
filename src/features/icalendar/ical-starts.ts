import { addDays, clockTimeInput, daysBetween } from '../../core/calendar.ts';
import { type Lead, type Recurrence, startOf } from '../../core/repeats/repeat.ts';
import { isSameSeries, MAX_RULE_LENGTH, ruleInput } from '../../core/repeats/repeat-rule.ts';
import type { Day } from '../../core/values.ts';
import type { Item, ItemDue } from '../items/item.ts';
import { instantFor, MIDNIGHT } from '../items/times.ts';
import type { Component } from './ical-components.ts';
import { valueIn } from './ical-components.ts';
import type { Line } from './ical-lines.ts';
import { escaped } from './ical-lines.ts';
import { shiftedRule, withUntilFor } from './ical-rules.ts';
import { leadOf } from './ical-series.ts';

// DTSTART has two jobs: it is the start date, and an RRULE counts from it. Where it cannot do both, or cannot tell a
// start from none, these properties say the rest. Each pair is ignored once an app has changed what it describes.

/** How many days before DUE the todo starts, or NONE. */
const START_DAYS = 'X-TODOQL-START-DAYS';
/** How many days before DUE we wrote DTSTART. It is left out for 0. */
const DTSTART_DAYS = 'X-TODOQL-DTSTART-DAYS';
/** The todo's own rule, if RRULE was shifted to go by the start date. */
const OWN_RULE = 'X-TODOQL-RULE';
/** The `Lead` of that rule, if it has one: `2`, or `2 08:00:00`. */
const OWN_LEAD = 'X-TODOQL-RULE-LEAD';

export const START_NOTES: readonly string[] = [START_DAYS, DTSTART_DAYS, OWN_RULE, OWN_LEAD];

export interface Scheduled extends ItemDue, Pick<Item, 'startDate'>, Pick<Recurrence, 'lead'> {
  readonly rule?: string | null;
}

/** How a todo's start and rule are written. */
export interface WrittenStart {
  /** DTSTART */
  readonly start: ItemDue | undefined;
  /** RRULE */
  readonly rule: string | null | undefined;
  readonly notes: readonly Line[];
}

/** Returns the start date that a DTSTART gives. A DTSTART that equals DUE, or is later, gives none. */
export function startDateOf(start: ItemDue | undefined, due: ItemDue): Day | null {
  if (!start?.dueDate || !due.dueDate) return start?.dueDate ?? null;
  const moment = (time: ItemDue): string =>
    (start.timeZone && due.timeZone && instantFor(time, 'UTC')) || `${time.dueDate}T${time.dueTime ?? MIDNIGHT}`;
  if (moment(start) >= moment(due)) return null;
  // In another zone, an earlier time may be on a later day.
  return daysBetween(start.dueDate, due.dueDate) > 0 ? start.dueDate : due.dueDate;
}

/** How many days DTSTART is before DUE, as a rule counts them. */
export function daysAhead(start: ItemDue | undefined, due: ItemDue): number {
  return leadOf(start, due)?.days ?? 0;
}

/**
 * Chooses DTSTART and RRULE so that other apps find the todo's start date and, above all, its due days. `earlier` is the
 * DTSTART that an app gave the todo, whose time and zone are kept if they can be.
 */
export function writtenStart(todo: Scheduled, earlier?: ItemDue): WrittenStart {
  const { rule, startDate = null } = todo;
  if (!rule) return { ...pinnedStart(todo, startDate ? timeOn(startDate, todo, earlier) : undefined), rule };

  const ruleStart = startOf<ItemDue>(todo, todo.lead);
  if (startDateOf(ruleStart, todo) === startDate) return { start: ruleStart, rule, notes: [] };
  const start = startDate ? timeOn(startDate, todo, earlier ?? (todo.lead && ruleStart)) : todo;
  const shifted = shiftedRule(rule, ruleStart, start);
  if (!shifted) return { ...pinnedStart(todo, ruleStart), rule };
  const lead = todo.lead && [todo.lead.days, ...(todo.lead.time ? [todo.lead.time] : [])].join(' ');
  return {
    start,
    rule: shifted,
    notes: [...pinnedStart(todo, start).notes, [OWN_RULE, escaped(rule)], [OWN_LEAD, lead]],
  };
}

/** Keeps this DTSTART, and notes the start date beside it if the two disagree. */
export function pinnedStart(todo: Scheduled, start: ItemDue | undefined): Omit<WrittenStart, 'rule'> {
  const { startDate = null, dueDate } = todo;
  if (!dueDate || startDateOf(start, todo) === startDate) return { start, notes: [] };
  const ahead = daysAhead(start, todo);
  const notes: Line[] = [
    [START_DAYS, startDate ? `${daysBetween(startDate, dueDate)}` : 'NONE'],
    [DTSTART_DAYS, ahead > 0 ? `${ahead}` : null],
  ];
  return { start, notes };
}

/**
 * Returns the DTSTART for a start date. It must be of the same kind as DUE (date, floating or zoned). If it needs a time
 * and `earlier` has none that is before DUE, it begins with its day.
 */
export function timeOn(startDate: Day, due: ItemDue, earlier: ItemDue | undefined): ItemDue {
  if (!due.dueDate) return { ...earlier, dueDate: startDate };
  if (!due.dueTime) return { dueDate: startDate };
  const { timeZone } = due;
  const kept = { dueDate: startDate, dueTime: earlier?.dueTime, timeZone: timeZone && (earlier?.timeZone ?? timeZone) };
  return kept.dueTime && startDateOf(kept, due) === startDate ? kept : { ...kept, dueTime: MIDNIGHT, timeZone };
}

export function readStartDate(todo: Component, start: ItemDue | undefined, due: ItemDue): Day | null {
  const days = noteIn(todo, START_DAYS);
  const holds = start && Number(noteIn(todo, DTSTART_DAYS)) === daysAhead(start, due);
  if (!holds || !due.dueDate || !/^(\d{1,7}|NONE)$/.test(days)) return startDateOf(start, due);
  return days === 'NONE' ? null : addDays(due.dueDate, -Number(days));
}

/** Returns the todo's own rule and lead if `rule` is still as we shifted it. Otherwise, the rule goes by DTSTART. */
export function readRule(
  todo: Component,
  rule: string,
  start: ItemDue | undefined,
  due: ItemDue,
): Pick<Recurrence, 'rule' | 'lead'> {
  const asGiven = { rule, lead: leadOf(start, due) };
  const own = noteIn(todo, OWN_RULE) && ruleInput.safeParse(noteIn(todo, OWN_RULE)).data;
  if (!own || !start || rule.length > 2 * MAX_RULE_LENGTH) return asGiven;
  const lead = readLead(noteIn(todo, OWN_LEAD));
  const shifted = shiftedRule(own, startOf(due, lead), start);
  if (!shifted || !isSameSeries(withUntilFor(shifted, start), rule.toUpperCase())) return asGiven;
  // An app that advances a series lowers its COUNT.
  return { rule: own.replace(/COUNT=\d+/, () => /COUNT=\d+/i.exec(rule)?.[0] ?? ''), lead };
}

function readLead(text: string): Lead | undefined {
  const [, days, time] = /^(\d{1,6})(?: (.+))?$/.exec(text) ?? [];
  return days ? { days: Number(days), time: clockTimeInput.safeParse(time).data ?? null } : undefined;
}

/** No note holds a backslash of its own, so this also undoes the escaping of an app that escapes a value twice. */
function noteIn(todo: Component, name: string): string {
  return valueIn(todo, name.toLowerCase())
    .slice(0, 4 * MAX_RULE_LENGTH)
    .replaceAll('\\', '')
    .trim();
}
