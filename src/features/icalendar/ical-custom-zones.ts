import { WINDOWS_TO_IANA_MAP } from 'windows-iana';
import { offsetAt, toInstant } from '../../core/calendar.ts';
import { partsOf, readUntil, ruleInput } from '../../core/repeats/repeat-rule.ts';
import { firstDayFrom } from '../../core/repeats/repeat-series.ts';
import { textFrom } from '../items/json.ts';
import { compact } from '../items/times.ts';
import type { Component, Property } from './ical-components.ts';
import { propertiesIn, valueIn } from './ical-components.ts';
import { zoneOf } from './ical-times.ts';

// Outlook invents time zone names such as "Customized Time Zone", which only the file's own VTIMEZONE defines. We
// compute their offsets ourselves, since ical.js would do it with no limit on its work.

const MAX_ZONES = 100;
const MAX_OBSERVANCES = 500;
const MAX_RULES_IN_FORCE = 4;
/**
 * The most properties of one VTODO that are converted from a custom zone. This limits the work, since each property may
 * need the zone's offsets for another year.
 */
const MAX_TIMES = 20;
const CANDIDATES = WINDOWS_TO_IANA_MAP.flatMap(({ territory, iana }) => (territory === '001' ? iana.slice(0, 1) : []));

/** A change of UTC offset. `clock` is its local time, read as if it were UTC. `offset` is the new offset, in ms. */
interface Change {
  readonly clock: number;
  readonly offset: number;
}

interface Year {
  /** Latest first. */
  readonly changes: readonly Change[];
  /** An IANA zone that has the same offsets as the custom zone all year, if there is one. */
  readonly twin: string | undefined;
}

/** The VTIMEZONEs of one file whose names are not IANA's or Windows's. */
export class CustomZones {
  readonly #preferred: string;
  readonly #definitions = new Map<string, Component>();
  readonly #years = new Map<string, Year>();

  /** `preferred` is the first IANA zone to try when looking for one with the same offsets as a custom zone. */
  constructor(preferred: string) {
    this.#preferred = preferred;
  }

  add(definition: Component): void {
    const name = valueIn(definition, 'tzid').trim();
    if (this.#definitions.size < MAX_ZONES && !zoneOf(name)) this.#definitions.set(name, definition);
  }

  /** Returns the component with its custom-zone times converted to a matching IANA zone or, if none matches, to UTC. */
  resolve(component: Component): Component {
    if (this.#definitions.size === 0) return component;
    let left = MAX_TIMES;
    const properties = component.properties.map((property) => {
      const definition = this.#definitions.get(textFrom(property.parameters.tzid).trim());
      return definition && left-- > 0 ? this.#resolved(property, definition) : property;
    });
    return { ...component, properties };
  }

  #resolved(property: Property, definition: Component): Property {
    const clock = clockOf(property.values[0] ?? '');
    if (clock === undefined) return property;
    const year = new Date(clock).getUTCFullYear();
    const key = `${definition.line} ${year}`;
    const known = this.#years.get(key) ?? this.#workOut(definition, year);
    this.#years.set(key, known);
    const offset = offsetOn(known.changes, clock);
    const instant = offset === undefined ? null : toInstant(clock - offset);
    if (!instant) return property;
    if (known.twin && offsetAt(Date.parse(instant), known.twin) === offset)
      return { ...property, parameters: { ...property.parameters, tzid: known.twin } };
    return { ...property, values: [compact(instant), ...property.values.slice(1)] };
  }

  #workOut(definition: Component, year: number): Year {
    const changes = changesUpTo(definition, year).sort((one, other) => other.clock - one.clock);
    const wednesdays = Array.from({ length: 52 }, (_, week) => wednesdayNoon(year, week));
    const agrees = (zone: string): boolean =>
      wednesdays.every((clock) => offsetAt(clock, zone) === offsetOn(changes, clock));
    return { changes, twin: [this.#preferred, ...CANDIDATES].find(agrees) };
  }
}

/** Offsets are compared at noon on Wednesdays, because that is far from the weekend, when clocks are changed. */
function wednesdayNoon(year: number, week: number): number {
  const day = new Date(12 * 3_600_000);
  day.setUTCFullYear(year);
  return day.setUTCDate(1 + ((10 - day.getUTCDay()) % 7) + 7 * week);
}

function offsetOn(changes: readonly Change[], clock: number): number | undefined {
  return (changes.find((change) => change.clock <= clock) ?? changes.at(-1))?.offset;
}

function clockOf(text: string): number | undefined {
  const { day, time, inUtc } = readUntil(compact(text.trim())) ?? {};
  return day && time && !inUtc ? Date.parse(`${day}T${time}Z`) : undefined;
}

/**
 * Returns the offset changes that a VTIMEZONE lists by date, and those that its yearly rules give for `year` and the
 * year before.
 */
function changesUpTo(definition: Component, year: number): Change[] {
  let rules = 0;
  return definition.children.slice(-MAX_OBSERVANCES).flatMap((observance) => {
    const [, sign, hours, minutes] = /^([+-])(\d\d)(\d\d)/.exec(valueIn(observance, 'tzoffsetto').trim()) ?? [];
    const { day, time } = readUntil(compact(valueIn(observance, 'dtstart').trim())) ?? {};
    if (!sign || !day) return [];
    const offset = Number(`${sign}1`) * (60 * Number(hours) + Number(minutes)) * 60_000;
    const listed = propertiesIn(observance, 'rdate')
      .flatMap(({ values }) => values)
      .slice(-20)
      .map(clockOf);

    const rule = ruleInput.safeParse(valueIn(observance, 'rrule').slice(0, 200)).data ?? '';
    const { FREQ, UNTIL = '', BYYEARDAY, BYWEEKNO } = partsOf(rule);
    const last = readUntil(UNTIL)?.day ?? '9999-12-31';
    const isInForce = FREQ === 'YEARLY' && !BYYEARDAY && !BYWEEKNO && Number(last.slice(0, 4)) >= year - 1;
    const years = isInForce && ++rules <= MAX_RULES_IN_FORCE ? [year - 1, year] : [];
    const ruled = years.map((each) => firstDayFrom(rule, day, `${String(Math.max(each, 1)).padStart(4, '0')}-01-01`));
    const days = [day, ...ruled.filter((each) => each && each >= day && each <= last)];
    const clocks = [...days.map((each) => Date.parse(`${each}T${time ?? '00:00:00'}Z`)), ...listed];
    return clocks.flatMap((clock) => (clock === undefined ? [] : { clock, offset }));
  });
}
