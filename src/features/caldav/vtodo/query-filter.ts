import { pacer } from '../../../core/pacing/pace.ts';
import type { Instant } from '../../../core/values.ts';
import { textFrom } from '../../items/json.ts';
import { readInstant } from '../../items/times.ts';
import { Refusal } from '../xml/refusal.ts';
import type { XmlNode } from '../xml/xml-reader.ts';
import { childOf } from '../xml/xml-reader.ts';
import { isInRange } from './time-range.ts';
import type { Part } from './vtodo-text.ts';
import { named, partsOf, propertyIn } from './vtodo-text.ts';

// The filter of a calendar-query, by RFC 4791, 9.7 and 9.9.

const MAX_CONDITIONS = 50;
const COLLATIONS = ['i;ascii-casemap', 'i;unicode-casemap', 'i;octet'];

/** `holder` is the component that contains `part`. */
type Condition = (part: Part, holder: Part | undefined) => boolean | Promise<boolean>;

interface Query {
  /** The time zone in which floating times are read. */
  readonly zone: string;
  /** Lets other requests run, since a text may have thousands of lines, each tested against dozens of conditions. */
  pace(): Promise<void> | undefined;
}

function invalid(cause: string): Refusal {
  return new Refusal(403, `The filter cannot be used: ${cause}`, 'c:valid-filter');
}

/** Returns a function that tests a resource's text against the filter. Floating times are read in `zone`. */
export function filterOf(filter: XmlNode | undefined, zone: string): (text: string) => boolean | Promise<boolean> {
  const calendar = childOf(filter, 'c:comp-filter');
  if (!calendar) return () => true;
  if (nameOf(calendar) !== 'VCALENDAR') throw invalid('it must begin with VCALENDAR.');
  if (sizeOf(calendar) > MAX_CONDITIONS) throw invalid(`it may have ${MAX_CONDITIONS} elements at most.`);
  // Nearly every client asks for all tasks, which needs no parsing of their texts.
  if (calendar.children.every((child) => nameOf(child) === 'VTODO' && child.children.length === 0)) return () => true;
  const test = partTest(calendar, { zone, pace: pacer() });
  return (text) => test({ name: '', text: '', parts: partsOf(text) }, undefined);
}

function sizeOf({ children }: XmlNode): number {
  return children.reduce((sum, child) => sum + sizeOf(child), 1);
}

function nameOf({ attributes }: XmlNode): string {
  return attributes.name?.value?.toUpperCase() ?? '';
}

/** Builds the test for a comp-filter or prop-filter: whether a component contains a part that matches the filter. */
function partTest(filter: XmlNode, query: Query): Condition {
  const name = nameOf(filter);
  if (!name) throw invalid(`a ${filter.name} has no name.`);
  if (childOf(filter, 'c:is-not-defined')) return ({ parts }) => !named(parts, name);
  const tests = filter.children.map((child) => conditionOf(child, query));
  const passesAll = async (part: Part, holder: Part): Promise<boolean> => {
    for (const test of tests) {
      await query.pace();
      if (!(await test(part, holder))) return false;
    }
    return true;
  };
  return async (holder) => {
    for (const part of holder.parts ?? []) if (part.name === name && (await passesAll(part, holder))) return true;
    return false;
  };
}

function conditionOf(node: XmlNode, query: Query): Condition {
  if (node.name === 'c:comp-filter' || node.name === 'c:prop-filter') return partTest(node, query);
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
  return (part, holder) => isInRange(part, holder, range, query.zone);
}

function textTest({ text, attributes }: XmlNode): (value: string) => boolean {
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
