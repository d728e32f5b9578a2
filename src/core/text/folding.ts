// The app imports this file too, so that its search finds what the server's does. Keep it free of imports.

// The marks that search ignores: Latin, Greek and Cyrillic accents, Hebrew points and Arabic vowel marks. Other marks,
// such as Devanagari vowels and Japanese voicing marks, are kept because they make a different letter. The Greek iota
// subscript is kept too, because its upper case is a letter.
const ACCENTS =
  /[\u0300-\u0344]|[\u0346-\u036f]|[\u1ab0-\u1aff]|[\u1dc0-\u1dff]|[\u0591-\u05bd]|[\u05c1-\u05c2]|[\u064b-\u0652]/g;
// Letters whose plain form Unicode does not give by decomposition.
const PLAIN: Record<string, string> = { ø: 'o', ł: 'l', đ: 'd', ð: 'd', ħ: 'h', æ: 'ae', œ: 'oe' };
const NOT_PLAIN = new RegExp(`[${Object.keys(PLAIN).join('')}]`, 'g');

// Each pattern matches the variants of one punctuation mark. Keyboards and autocorrection produce different variants,
// which look the same to a reader.
const APOSTROPHES = /[`´ʹʻʼ׳‘’‚‛′‹›]/g;
const QUOTES = /[«»ʺ״“”„‟″]/g;
const DASHES = /[\p{Dash_Punctuation}−]+/gu;
const UNSEEN = /[\p{Default_Ignorable_Code_Point}\u0640]/gu;
// Maps variants of a character to one form. For example, Persian and Arabic keyboards type different yeh and kaf.
const TWINS: Record<string, string> = { ی: 'ي', ى: 'ي', ک: 'ك', '⁄': '/', ς: 'σ' };
const TWIN = new RegExp(`[${Object.keys(TWINS).join('')}]`, 'g');
// Matches text that needs more folding than lower-casing. Most text does not.
const MORE_THAN_CASE = /[^ -_a-~]|--/;

// The database stores the results of `foldForSearch` and `foldTag`. A change to either needs a migration that folds all
// rows again.

/**
 * Removes differences of case, accents, quotes and dashes. This is done in the application because PostgreSQL's folding
 * depends on its locale.
 */
export function foldForSearch(text: string): string {
  return foldTyping(text, ACCENTS)
    .replace(NOT_PLAIN, (letter) => PLAIN[letter] ?? letter)
    .normalize('NFC');
}

/**
 * Like `foldForSearch`, but keeps accents, so tags that differ by an accent stay distinct. Only the dot of İ is
 * removed, which lower-casing would leave as a combining mark.
 */
export function foldTag(tag: string): string {
  return foldTyping(tag, /(?<=[iI])\u0307/g).normalize('NFC');
}

function foldTyping(text: string, dropped: RegExp): string {
  if (!MORE_THAN_CASE.test(text)) return text.toLowerCase();
  // Quotes are replaced twice: before NFKD, which would turn ´ into a space, and after NFKD, which turns full-width
  // marks into ones that the patterns match.
  const straight = (given: string): string => given.replace(APOSTROPHES, "'").replace(QUOTES, '"');
  const plain = straight(straight(text).normalize('NFKD'))
    .replace(UNSEEN, '')
    .replace(dropped, '')
    .replace(DASHES, '-');
  // Converting to upper case and back turns ß into ss, and ı into i.
  return plain
    .toLowerCase()
    .toUpperCase()
    .toLowerCase()
    .replace(TWIN, (twin) => TWINS[twin] ?? twin);
}

export function searchWords(search: string | null | undefined): string[] {
  return search ? [...new Set(foldForSearch(search).match(/\S+/g))] : [];
}
