import { expect, test } from 'vitest';
import { markdownTokens, safeHref } from '../../web/ui/markdown/markdown-tokens.ts';

const flattened = (tokens) => tokens.flatMap((token) => [token, ...flattened(token.tokens ?? token.items ?? [])]);
const typesIn = (text) => flattened(markdownTokens(text)).map(({ type }) => type);

test('a line break is kept', () => {
  expect(typesIn('one\ntwo')).toEqual(['paragraph', 'text', 'br', 'text']);
});

test.each(['<img src=x onerror=alert(1)>', '<!-- note -->', '[door]: 1234', 'Tom & Jerry'])('%s stays text', (text) => {
  expect(markdownTokens(text)[0]).toMatchObject({ type: 'paragraph', tokens: [{ type: 'text', text }] });
});

test('bare addresses become links', () => {
  const text = 'https://example.com/a?b=1, www.example.org, ann@example.com and [call](tel:+123)';
  const links = flattened(markdownTokens(text)).filter(({ type }) => type === 'link');
  expect(links.map(({ href }) => safeHref(href))).toEqual([
    'https://example.com/a?b=1',
    'http://www.example.org/',
    'mailto:ann@example.com',
    'tel:+123',
  ]);
});

test.each([
  'javascript:alert(1)',
  ' JaVa\tScRiPt:alert(1)',
  'data:text/html,a',
  '//example.com',
  '#/settings',
  'file:///a',
])('a link cannot lead to %j', (address) => {
  expect(safeHref(address)).toBeNull();
});

const PIECES = [
  '*a ',
  '_a ',
  '[',
  '[a](',
  '![',
  '>',
  '> - ',
  '1. ',
  '`a``',
  '~a ',
  '<a ',
  'a',
  ' ',
  '\n',
  'a |',
  'a@a.',
  '\\',
];

test.each(PIECES)('20,000 characters of %j are not read as Markdown', (piece) => {
  expect(markdownTokens(`${piece.repeat(20_000 / piece.length)}x`)).toBeNull();
});

test('quotes that begin deep and step back are not read, since each level doubles the time', () => {
  const lines = Array.from({ length: 19 }, (_, index) => `${'>'.repeat(19 - index)} a`);
  expect(markdownTokens(lines.join('\n'))).toBeNull();
  expect(typesIn(lines.slice(-3).join('\n'))).toContain('blockquote');
});

test('a long, ordinary text is still read', () => {
  const text = `${'Some ordinary words. '.repeat(9)}And **one** more.\n\n`.repeat(95) + '-'.repeat(80);
  expect(typesIn(text).filter((type) => type === 'strong' || type === 'hr')).toHaveLength(96);
});
