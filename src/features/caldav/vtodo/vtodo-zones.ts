import type { Day } from '../../../core/values.ts';
import { changesClocksIn, writeZone, yearsOf } from '../../icalendar/ical-zones.ts';
import type { Fields } from './fields.ts';
import { lineEndsOf } from './vtodo-revision.ts';

const VTIMEZONE = /^BEGIN:VTIMEZONE\r?\n[\s\S]*?(?:^END:VTIMEZONE\r?\n|$(?![\s\S]))/gim;

/**
 * Returns the text of the todo's VTIMEZONE. It is empty unless the todo is due at a time in a zone other than UTC.
 * `start` is the day of a DTSTART that we have written for a start date.
 */
export function zoneOf(fields: Fields, start?: Day | null): string {
  const years = yearsOf(fields, fields.rule !== null, start);
  return years.length > 0 ? [...writeZone(`${fields.timeZone}`, new Set(years))].join('') : '';
}

/** The VTIMEZONEs of a calendar, by TZID. */
export function zonesIn(text: string): Map<string, string> {
  return new Map([...text.matchAll(VTIMEZONE)].map(([zone]) => [/^TZID:(.*)/im.exec(zone)?.[1] ?? '', zone]));
}

/**
 * Replaces the todo's VTIMEZONE if it does not cover the year of `start`, the due year or, for a repeating todo, the
 * next year. This is needed because our VTIMEZONEs list the offset changes of only some years, and apps send them back.
 */
export function withCurrentZone(text: string, fields: Fields, start?: Day | null): string {
  const nextYear = Number(fields.dueDate?.slice(0, 4)) + 1;
  const years = yearsOf(fields, fields.rule !== null, start).filter((year) => year <= nextYear);
  const zone = years.length > 0 && zonesIn(text).get(`${fields.timeZone}`);
  if (!zone || /^(RRULE|RDATE)/im.test(zone)) return text;
  const entries = [...zone.matchAll(/^DTSTART:(\d{4})(\d{4})/gim)].map(([, year, day]) => ({
    year: Number(year),
    day,
  }));
  // A year with clock changes needs entries of its own. Ours of 29 or 30 December do not count: they only give the
  // offset at the start of the following year. For a year without changes, any earlier entry gives the offset.
  const covers = (year: number): boolean =>
    changesClocksIn(`${fields.timeZone}`, year)
      ? entries.some((entry) => entry.year === year && entry.day !== '1229' && entry.day !== '1230')
      : entries.some((entry) => entry.year < year);
  if (years.every(covers)) return text;
  return text.replace(zone, () => lineEndsOf(text)(zoneOf(fields, start)));
}
