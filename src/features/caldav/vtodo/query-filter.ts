import type { Instant } from '../../../core/values.ts';
import { instantAfter, readTime } from '../../transfer/formats/ical-times.ts';
import { textFrom } from '../../transfer/formats/json.ts';
import { instantFor, readInstant } from '../../transfer/formats/times.ts';
import { Refusal } from '../xml/refusal.ts';
import type { XmlNode } from '../xml/xml-reader.ts';
import { childOf } from '../xml/xml-reader.ts';
import type { Part } from './vtodo-text.ts';
import { named, partsOf, propertyIn, valueIn } from './vtodo-text.ts';

// The filter of a calendar-query, by RFC 4791, 9.7 and 9.9.

const MAX_CONDITIONS = 50;
const COLLATIONS = ['i;ascii-casemap', 'i;unicode-casemap', 'i;octet'];

type Test<Subject> = (subject: Subject) => boolean;

interface Range {
  readonly start: Instant;
  readonly end: Instant;
}

function invalid(cause: string): Refusal {
  return new Refusal(403, `The filter cannot be used: ${cause}`, 'c:valid-filter');
}

/** Tests a resource's text. Floating times are read in `zone`. */
export function filterOf(filter: XmlNode | undefined, zone: string): Test<string> {
  const calendar = childOf(filter, 'c:comp-filter');
  if (!calendar) return () => true;
  if (nameOf(calendar) !== 'VCALENDAR') throw invalid('it must begin with VCALENDAR.');
  if (sizeOf(calendar) > MAX_CONDITIONS) throw invalid(`it may have ${MAX_CONDITIONS} elements at most.`);
  // Nearly every client asks for all tasks, which needs no look at them.
  if (calendar.children.every((child) => nameOf(child) === 'VTODO' && child.children.length === 0)) return () => true;
  const test = partTest(calendar, zone);
  return (text) => test(partsOf(text));
}

function sizeOf({ children }: XmlNode): number {
  return children.reduce((sum, child) => sum + sizeOf(child), 1);
}

function nameOf({ attributes }: XmlNode): string {
  return attributes.name?.value?.toUpperCase() ?? '';
}

/** For a comp-filter or a prop-filter. */
function partTest(filter: XmlNode, zone: string): Test<readonly Part[]> {
  const name = nameOf(filter);
  if (!name) throw invalid(`a ${filter.name} has no name.`);
  if (childOf(filter, 'c:is-not-defined')) return (parts) => !named(parts, name);
  const tests = filter.children.map((child) => conditionOf(child, zone));
  return (parts) => parts.some((part) => part.name === name && tests.every((test) => test(part)));
}

function conditionOf(node: XmlNode, zone: string): Test<Part> {
  if (node.name === 'c:comp-filter' || node.name === 'c:prop-filter') {
    const test = partTest(node, zone);
    return ({ parts = [] }) => test(parts);
  }
  if (node.name === 'c:text-match') {
    const test = textTest(node);
    return (part) => test(propertyIn(part)?.values.join() ?? '');
  }
  if (node.name === 'c:param-filter') {
    const match = childOf(node, 'c:text-match');
    const test = match ? textTest(match) : () => true;
    return (part) => {
      const value = propertyIn(part)?.parameters[nameOf(node).toLowerCase()];
      return childOf(node, 'c:is-not-defined') ? value === undefined : value !== undefined && test(textFrom(value));
    };
  }
  if (node.name !== 'c:time-range') throw new Refusal(403, `${node.name} is no filter.`, 'c:supported-filter');
  const range = { start: boundOf(node, 'start') ?? '0', end: boundOf(node, 'end') ?? 'A' };
  return (part) =>
    part.parts ? part.name !== 'VTODO' || overlaps(part, range, zone) : within(timeOf(part, zone), range);
}

function textTest({ text, attributes }: XmlNode): Test<string> {
  const collation = attributes.collation?.value ?? 'i;ascii-casemap';
  if (!COLLATIONS.includes(collation))
    throw new Refusal(403, `The collation must be one of ${COLLATIONS.join(', ')}.`, 'c:supported-collation');
  const fold = (given: string): string => (collation === 'i;octet' ? given : given.toLowerCase());
  const sought = fold(text);
  return (value) => fold(value).includes(sought) !== (attributes['negate-condition']?.value === 'yes');
}

function boundOf({ attributes }: XmlNode, name: string): Instant | undefined {
  const text = attributes[name]?.value;
  const bound = text && readInstant(text);
  if (text !== undefined && !bound) throw invalid(`the ${name} of a time-range must be like 20270408T093000Z.`);
  return bound;
}

function timeOf(part: Part | undefined, zone: string, duration = 'PT0S'): Instant | null {
  const property = propertyIn(part);
  const time = property && readTime(property);
  return time ? (instantAfter(time, duration, zone) ?? instantFor(time, zone)) : null;
}

function within(time: Instant | null, { start, end }: Range): boolean {
  return time !== null && start <= time && time < end;
}

/** A series counts as going on for ever. */
function overlaps(todo: Part, range: Range, zone: string): boolean {
  const { start, end } = range;
  const time = (name: string, duration?: string): Instant | null => timeOf(named(todo.parts, name), zone, duration);
  const [begins, due, completed, created] = ['DTSTART', 'DUE', 'COMPLETED', 'CREATED'].map((name) => time(name));
  const first = begins ?? due;
  if (first && named(todo.parts, 'RRULE')) return end >= first;
  const ends = due ?? (named(todo.parts, 'DURATION') && time('DTSTART', valueIn(todo, 'DURATION')));
  if (begins && ends) return (start < ends || start <= begins) && (end > begins || end >= ends);
  if (begins) return within(begins, range);
  if (due) return start < due && end >= due;
  if (completed) return [created ?? completed, completed].some((at) => start <= at) && end >= (created ?? completed);
  return !created || end > created;
}
