// src/core/text.ts as it was before and after the migration epochs_and_folding, which must always do the same.

const ACCENTS =
  /[\u0300-\u0344]|[\u0346-\u036f]|[\u1ab0-\u1aff]|[\u1dc0-\u1dff]|[\u0591-\u05bd]|[\u05c1-\u05c2]|[\u064b-\u0652]/g;
const PLAIN: Record<string, string> = { ø: 'o', ł: 'l', đ: 'd', ð: 'd', ħ: 'h', æ: 'ae', œ: 'oe' };
const NOT_PLAIN = new RegExp(`[${Object.keys(PLAIN).join('')}]`, 'g');

const APOSTROPHES = /[`´ʹʻʼ׳‘’‚‛′‹›]/g;
const QUOTES = /[«»ʺ״“”„‟″]/g;
const DASHES = /[\p{Dash_Punctuation}−]+/gu;
const UNSEEN = /[\p{Default_Ignorable_Code_Point}\u0640]/gu;
const TWINS: Record<string, string> = { ی: 'ي', ى: 'ي', ک: 'ك', '⁄': '/', ς: 'σ' };
const TWIN = new RegExp(`[${Object.keys(TWINS).join('')}]`, 'g');

export function foldForSearch(text: string): string {
  return foldTyping(text, ACCENTS)
    .replace(NOT_PLAIN, (letter) => PLAIN[letter] ?? letter)
    .normalize('NFC');
}

export function foldTag(tag: string): string {
  return foldTyping(tag, /(?<=[iI])\u0307/g).normalize('NFC');
}

function foldTyping(text: string, dropped: RegExp): string {
  const straight = (given: string): string => given.replace(APOSTROPHES, "'").replace(QUOTES, '"');
  const plain = straight(straight(text).normalize('NFKD'))
    .replace(UNSEEN, '')
    .replace(dropped, '')
    .replace(DASHES, '-');
  return plain
    .toLowerCase()
    .toUpperCase()
    .toLowerCase()
    .replace(TWIN, (twin) => TWINS[twin] ?? twin);
}

export function foldAsReleased(text: string): string {
  const lower = text.normalize('NFKD').replace(ACCENTS, '').toLowerCase().toUpperCase().toLowerCase();
  return lower
    .replace(NOT_PLAIN, (letter) => PLAIN[letter] ?? letter)
    .replaceAll('ς', 'σ')
    .normalize('NFC');
}
