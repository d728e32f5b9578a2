import { Marked, type MarkedToken } from 'marked';

const noMatch = (): undefined => undefined;

// HTML and link definitions are not recognised, so they stay in the text as they were typed.
const markdown = new Marked({ gfm: true, breaks: true, tokenizer: { html: noMatch, tag: noMatch, def: noMatch } });

const MOST_MARKS = 500;
const MOST_LINES = 500;
const MOST_COLUMNS = 20;
const LONGEST_WORD = 1000;
const LONGEST_GAP = 200;
const MOST_QUOTE_LEVELS = 3;
const LONGEST_PREFIX = 24;
/** Matches the marks and indents that put a line into quotes and lists. */
const PREFIX = /^(?:[ \t>]|(?:[*+-]|\d{1,9}[.)]|\[[ xX]\])(?=[ \t]))*/;

/** The lexer's time grows with the square of some counts, and doubles with each level of quotes, so those are limited. */
function isTooComplex(text: string): boolean {
  const lines = text.split(/\r\n?|\n/);
  return (
    lines.length > MOST_LINES ||
    (text.match(/[*_~`[<\\]/g)?.length ?? 0) > MOST_MARKS ||
    (text.match(/\S+/g) ?? []).some((word) => word.length > LONGEST_WORD) ||
    (text.match(/\s+/g) ?? []).some((gap) => gap.length > LONGEST_GAP) ||
    lines.some((line) => line.split('|').length > MOST_COLUMNS + 2 || isDeeplyNested(line))
  );
}

function isDeeplyNested(line: string): boolean {
  const prefix = PREFIX.exec(line)?.[0] ?? '';
  return prefix.length > LONGEST_PREFIX || prefix.split('>').length > MOST_QUOTE_LEVELS + 1;
}

/** Reads a text as Markdown. Returns null if that could hang the page, and the text should be shown as it is. */
export function markdownTokens(text: string): MarkedToken[] | null {
  if (isTooComplex(text)) return null;
  try {
    return markdown.lexer(text) as MarkedToken[];
  } catch {
    return null;
  }
}

const LINK_PROTOCOLS = ['http:', 'https:', 'mailto:', 'tel:'];

/** Returns the address that a link may lead to, or null if it is relative or of a kind that could run a script. */
export function safeHref(href: string): string | null {
  const url = URL.canParse(href) ? new URL(href) : null;
  return url && LINK_PROTOCOLS.includes(url.protocol) ? url.href : null;
}
