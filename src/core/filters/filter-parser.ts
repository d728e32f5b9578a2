import type { Day } from '../values.ts';
import type { Filter } from './filter.ts';
import { FilterError, MAX_FILTER_LENGTH, MAX_TERMS } from './filter.ts';
import { readTerm } from './filter-terms.ts';

// The server and the app both run this parser, and docs/quick-add-and-filters.md has the language.

// A token is an operator, or a term up to the next operator. "!" is an operator only before a term. Quotes that follow
// a sign or a colon hide the operators in them.
const TOKEN = /[&|()!]|(?=\S)(?:(?<=[@#/:]\s*)["“„][^"“”„]*["“”]|[^&|()])+/g;
const OPERATOR = /^[&|()!]$/;

/** Days are counted from `today`, so the result holds for one day. Throws a FilterError if the text cannot be read. */
export function parseFilter(text: string, today: Day): Filter {
  if (text.length > 2 * MAX_FILTER_LENGTH || [...text].length > MAX_FILTER_LENGTH)
    throw new FilterError(`A filter may have ${MAX_FILTER_LENGTH} characters at most.`);
  const tokens = (text.match(TOKEN) ?? []).map((token) => token.trim());
  if (tokens.filter((token) => !OPERATOR.test(token)).length > MAX_TERMS)
    throw new FilterError(`A filter may have ${MAX_TERMS} terms at most.`);
  let next = 0;
  const takes = (operator: string): boolean => tokens[next] === operator && ++next > 0;

  function joined(kind: 'and' | 'or', operator: string, readPart: () => Filter): Filter {
    const first = readPart();
    const parts = [first];
    while (takes(operator)) parts.push(readPart());
    return parts.length > 1 ? { kind, parts } : first;
  }
  const readAny = (): Filter => joined('or', '|', () => joined('and', '&', readOne));

  function readOne(): Filter {
    if (takes('!')) {
      const part = readOne();
      return part.kind === 'not' ? part.part : { kind: 'not', part };
    }
    if (takes('(')) {
      const inner = readAny();
      if (takes(')')) return inner;
      throw next < tokens.length ? unexpected() : new FilterError('A “(” has no “)”.');
    }
    const token = tokens[next];
    if (token === undefined)
      throw new FilterError(next === 0 ? 'A filter needs a term.' : `A term is missing after “${tokens[next - 1]}”.`);
    if (OPERATOR.test(token)) throw new FilterError(`A term is missing before “${token}”.`);
    next++;
    return readTerm(token, today);
  }

  function unexpected(): FilterError {
    const token = tokens[next];
    if (token === ')') return new FilterError('A “)” has no “(”.');
    const advice = token === '(' ? ' If it is part of a name, put the name in quotes.' : '';
    return new FilterError(`Put & or | before “${token}”.${advice}`);
  }

  const filter = readAny();
  if (next < tokens.length) throw unexpected();
  return filter;
}
