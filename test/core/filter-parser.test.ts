import { expect, test } from 'vitest';
import { parseFilter } from '../../src/core/filters/filter-parser.ts';

// A Wednesday
const TODAY = '2027-01-13';

function written(filter) {
  if (filter.parts) return `${filter.kind}(${filter.parts.map(written).join(', ')})`;
  return filter.part
    ? `not(${written(filter.part)})`
    : Object.values(filter)
        .join(' ')
        .replace(/^flag /, '');
}

test.each([
  ['p1 | p2 & !p3', 'or(priority HIGH, and(priority MEDIUM, not(priority LOW)))'],
  ['!(p4|SHARED)&!!subtask', 'and(not(or(priority NONE, shared)), subtask)'],
  ['Today | TOMORROW', 'or(due 2027-01-13 2027-01-13, due 2027-01-14 2027-01-14)'],
  ['overdue', 'due 0001-01-01 2027-01-12'],
  ['7 days', 'due 2027-01-13 2027-01-19'],
  ['no  date & No Tags', 'and(noDate, noTags)'],
  ['due: friday', 'due 2027-01-15 2027-01-15'],
  ['due before:5 March', 'due 0001-01-01 2027-03-04'],
  ['Due After : 3 days ago', 'due 2027-01-11 9999-12-31'],
  ['due after: 9999-12-31', 'due 9999-12-31 0001-01-01'],
  ['started', 'started 2027-01-13'],
  ['#Home  Office & /To Do & @Mum’s', "and(list home office, section to do, tag mum's)"],
  ['#"R&D (new)" | @“two words” | #Wow!', 'or(list r&d (new), tag two words, list wow!)'],
  [
    'assigned | assigned to: ME | assigned to: "me" | assigned to: Ann Lee',
    'or(assigned, assignedToMe, assignee me, assignee ann lee)',
  ],
  ['search: Café 27" & search: "a|b"', 'and(search cafe,27", search a|b)'],
  [`${'('.repeat(249)}p1${')'.repeat(249)}`, 'priority HIGH'],
])('%s', (text, expected) => {
  expect(written(parseFilter(text, TODAY))).toBe(expected);
});

test.each([
  ['today & tomorow', '“tomorow” is not a term'],
  ['today, overdue', '“today, overdue” is not a term'],
  ['constructor', '“constructor” is not a term'],
  ['0 days', '“0 days” is not a term'],
  ['due: someday', '“someday” is not a day'],
  ['due: friday 5pm', '“friday 5pm” is not a day'],
  ['due: every day', '“every day” is not a day'],
  ['due before:', '“due before:” needs a day'],
  ['search:', '“search:” needs some words'],
  ['#', '“#” needs a name'],
  ['@a today', 'Put & or | before “today”'],
  ['#Home @waiting', 'Put & or | before “@waiting”'],
  ['#Home (old)', 'Put & or | before “(”. If it is part of a name'],
  ['(p1) p2', 'Put & or | before “p2”'],
  ['p1 &', 'A term is missing after “&”'],
  ['p1 && p2', 'A term is missing before “&”'],
  ['()', 'A term is missing before “)”'],
  ['(p1', 'A “(” has no “)”'],
  ['p1)', 'A “)” has no “(”'],
  [' ', 'A filter needs a term'],
  [Array(31).fill('p1').join('|'), '30 terms at most'],
  [`search: ${'a'.repeat(493)}`, '500 characters at most'],
])('%s is refused', (text, message) => {
  expect(() => parseFilter(text, TODAY)).toThrow(message);
});
