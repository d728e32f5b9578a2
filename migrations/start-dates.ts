// How CalDAV served DTSTART before todos had start dates, and which start date that DTSTART gives. It is a copy for the
// migration caldav_starts_and_orders, which must always do the same.

const DAY_MS = 86_400_000;
const MIDNIGHT = '00:00:00';

/** A day, a floating time or a time in a zone. With no `dueDate`, it is no time at all. */
export interface Time {
  readonly dueDate: string | null;
  readonly dueTime: string | null;
  readonly timeZone: string | null;
}

export interface Schedule extends Time {
  readonly rule: string | null;
  readonly lead?: { readonly days: number; readonly time: string | null } | null;
}

const NO_TIME: Time = { dueDate: null, dueTime: null, timeZone: null };

/** Reads the DTSTART of a calendar's VTODO. A zone that Intl does not know is taken to be `dueZone`. */
export function startIn(text: string, dueZone: string | null): Time {
  const lines = text.replace(/[\r\n]+[ \t]/g, '').split(/[\r\n]+/);
  const open: string[] = [];
  for (const line of lines) {
    const [, edge, name = ''] = (line.length < 100 && /^\s*(BEGIN|END):\s*([\w-]+)\s*$/.exec(line.toUpperCase())) || [];
    if (edge === 'BEGIN') open.push(name);
    else if (edge === 'END') open.pop();
    else if (open.at(-1) === 'VTODO' && /^DTSTART[;:]/i.test(line)) return timeIn(line.slice(0, 10_000), dueZone);
  }
  return NO_TIME;
}

function timeIn(line: string, dueZone: string | null): Time {
  const [, head = '', value = ''] = /^((?:"[^"]*"|[^":])*):(.*)$/.exec(line) ?? [];
  const digits = value.replace(/[-:]|\.\d+/g, '').trim();
  const [, day, time, inUtc] = /^(\d{8})(?:T((?:[01]\d|2[0-3])(?:[0-5]\d){2})(Z)?)?$/i.exec(digits) ?? [];
  const dueDate = day?.replace(/(..)(..)$/, '-$1-$2');
  if (!dueDate || addDays(dueDate, 0) !== dueDate) return NO_TIME;
  if (!time) return { ...NO_TIME, dueDate };
  const name = /;TZID=("[^"]*"|[^;]*)/i.exec(head)?.[1]?.replaceAll('"', '').trim();
  const timeZone = inUtc ? 'UTC' : name ? (name !== dueZone && formatIn(name) ? name : dueZone) : null;
  return { dueDate, dueTime: time.replace(/(..)(..)$/, ':$1:$2'), timeZone };
}

/** Returns the DTSTART that was served for a todo that is `now` otherwise than its text `said`. */
export function servedStart(given: Time, said: Schedule, now: Schedule): Time {
  let start = given;
  if (start.dueDate && !isSameTime(said, now)) {
    const days = now.rule && said.dueDate && now.dueDate ? daysBetween(said.dueDate, now.dueDate) : 0;
    const moved = { ...start, dueDate: addDays(start.dueDate, days) };
    start = isSameTime(start, said) ? now : mayStart(moved, now) ? moved : ruleStart(now);
  }
  return !start.dueDate && now.rule && now.rule !== said.rule ? ruleStart(now) : start;
}

/** The DTSTART that a todo's rule goes by. */
export function ruleStart({ dueDate, dueTime, timeZone, lead }: Schedule): Time {
  return {
    dueDate: dueDate && (addDays(dueDate, -(lead?.days ?? 0)) ?? dueDate),
    dueTime: dueTime && (lead?.time ?? dueTime),
    timeZone,
  };
}

/** A DTSTART that equals DUE, or is later, gives no start date. The result is never after the due day. */
export function startDateOf(start: Time, due: Time): string | null {
  if (!start.dueDate || !due.dueDate) return start.dueDate;
  if (msBetween(start, due) <= 0) return null;
  return daysBetween(start.dueDate, due.dueDate) > 0 ? start.dueDate : due.dueDate;
}

export function isSameTime(one: Time, other: Time): boolean {
  return one.dueDate === other.dueDate && one.dueTime === other.dueTime && one.timeZone === other.timeZone;
}

function mayStart(start: Time, due: Time): boolean {
  const isAlike = !start.dueTime === !due.dueTime && !start.timeZone === !due.timeZone;
  return !start.dueDate || !due.dueDate || (isAlike && msBetween(start, due) >= 0);
}

/** Times are compared on the clock, unless they are in two zones. */
function msBetween(from: Time, to: Time): number {
  const inTwoZones = from.timeZone && to.timeZone && from.timeZone !== to.timeZone;
  const msOf = ({ dueDate, dueTime, timeZone }: Time): number => {
    const clock = Date.parse(`${dueDate}T${dueTime ?? MIDNIGHT}Z`);
    return inTwoZones && timeZone ? clock - offsetAt(clock - offsetAt(clock, timeZone), timeZone) : clock;
  };
  return msOf(to) - msOf(from);
}

function offsetAt(ms: number, zone: string): number {
  const [, sign = '+', hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(formatIn(zone)?.format(ms) ?? '') ?? [];
  return Number(`${sign}1`) * (60 * Number(hours) + Number(minutes)) * 60_000;
}

// A format holds memory outside the heap, so one is kept for each zone rather than made for each todo.
const FORMATS = new Map<string, Intl.DateTimeFormat>();

function formatIn(timeZone: string): Intl.DateTimeFormat | undefined {
  const key = timeZone.toLowerCase();
  try {
    if (!FORMATS.has(key)) FORMATS.set(key, new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' }));
    return FORMATS.get(key);
  } catch {
    return undefined;
  }
}

function daysBetween(from: string, to: string): number {
  return (Date.parse(to) - Date.parse(from)) / DAY_MS;
}

/** Returns null outside the years 1 to 9999. */
function addDays(day: string, days: number): string | null {
  return /^(?!0000)\d{4}-\d\d-\d\d/.exec(new Date(Date.parse(day) + days * DAY_MS).toJSON() ?? '')?.[0] ?? null;
}
