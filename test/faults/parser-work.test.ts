import ICAL from 'ical.js';
import { expect, test } from 'vitest';
import { readXml } from '../../src/features/caldav/xml/xml-reader.ts';
import { languageOf, readWords } from '../../src/features/transfer/formats/apps/todoist-dates.ts';
import { readText } from '../../src/features/transfer/formats/readers.ts';
import { ImportReading, NO_LIMITS } from '../../src/features/transfer/importing/import.ts';

// Work is the characters that searches pass over, and one for each character that is read alone. Unlike a time, it is
// the same in every run. It cannot see a regular expression backtrack.

const LENGTH = 200_000;
const SEEDS = Array.from({ length: 40 }, (_, index) => index + 1);

const passed = (text, from = 0, end = -1) => Math.max(1, (end < 0 ? text.length : end) - from);
const METERS = [
  [String.prototype, 'indexOf', (text, [, from], found) => passed(text, from, found)],
  [String.prototype, 'includes', (text) => text.length],
  [String.prototype, 'split', (text) => text.length],
  [String.prototype, 'charCodeAt', () => 1],
  [
    RegExp.prototype,
    'exec',
    (pattern, [text], found, from) =>
      pattern.sticky ? 1 : passed(`${text}`, from, found ? found.index + found[0].length : -1),
  ],
];

async function workOf(parse) {
  let work = 0;
  const originals = METERS.map(([owner, name, costOf]) => {
    const original = owner[name];
    owner[name] = function (...args) {
      const from = this.lastIndex;
      const result = original.apply(this, args);
      work += costOf(this, args, result, from);
      return result;
    };
    return () => (owner[name] = original);
  });
  try {
    await parse();
  } catch (error) {
    // A refusal is an answer too.
    if (error instanceof TypeError || error instanceof RangeError) throw error;
  } finally {
    for (const restore of originals) restore();
  }
  return work;
}

/** A few pieces, then a short run of them repeated to `length`, then a few more. */
function generated(seed, pieces, length) {
  let state = seed * 2_654_435_761;
  const next = (below) => {
    state = (Math.imul(state, 1_103_515_245) + 12_345) >>> 0;
    return (state >>> 16) % below;
  };
  const some = (least) => Array.from({ length: least + next(4) }, () => pieces[next(pieces.length)]).join('');
  const [head, run, tail] = [some(0), some(1), some(0)];
  return head + run.repeat(length / run.length) + tail;
}

const calendarWith = (line) => `BEGIN:VCALENDAR\r\nBEGIN:VTODO\r\n${line}\r\nEND:VTODO\r\nEND:VCALENDAR\r\n`;
const importOf = (text) => readText(Buffer.from(text), 'a.ics', 'ICALENDAR', new ImportReading('UTC', {}, NO_LIMITS));

test('the meter sees the quadratic work of a parser that has no guard', async () => {
  const text = calendarWith(`SUMMARY;a=":"${';a=b'.repeat(5000)}:v`);
  expect(await workOf(() => ICAL.parse(text))).toBeGreaterThan(1000 * text.length);
  expect(await workOf(() => importOf(text))).toBeLessThan(50 * text.length);
});

test.each(SEEDS)('iCalendar lines from seed %i take work in step with their length', async (seed) => {
  const pieces = [
    ';a=b',
    ';a=":"',
    ';a="',
    '"',
    ':',
    ',',
    '\\',
    '\\,',
    '^',
    '=',
    ';',
    'x',
    '\r\n ',
    '\r\nCATEGORIES:',
    '\r\nRRULE:',
  ];
  const text = calendarWith(`CATEGORIES${generated(seed, pieces, LENGTH)}:v`);
  expect(await workOf(() => importOf(text))).toBeLessThan(200 * LENGTH);
});

test.each(SEEDS)('XML from seed %i takes work in step with its length', async (seed) => {
  const pieces = [
    '<a>',
    '</a>',
    '<a/>',
    '<href>x</href>',
    '<a xmlns:b="c">',
    '<b c="d" ',
    'e="f" ',
    '&amp;',
    '<![CDATA[x]]>',
    '<!--x-->',
    ' ',
  ];
  const text = `<r xmlns="DAV:">${generated(seed, pieces, LENGTH)}</r>`;
  expect(await workOf(() => readXml(Buffer.from(text)))).toBeLessThan(20 * LENGTH);
});

test.each(SEEDS)('dates in words from seed %i take bounded work, however long they are', async (seed) => {
  const pieces = [
    'every ',
    '1 ',
    '1st ',
    'mon, ',
    'may ',
    'at ',
    '9:00 ',
    'starting ',
    'until ',
    'on the ',
    '2027-',
    '/',
    ' ',
    'Okt. ',
  ];
  const language = await languageOf(seed % 2 ? 'en' : 'de');
  for (const length of [100, LENGTH]) {
    const text = generated(seed, pieces, length);
    expect(await workOf(() => readWords(text, language, '2027-01-05'))).toBeLessThan(200_000);
  }
});
