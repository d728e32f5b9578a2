import { nameKey, personKeys } from '../text/names.ts';
import type { Word } from './words.ts';
import { textOf } from './words.ts';

// The markers that name something which exists: #List, #List/Section and +Member.

/** A name has at most this many characters. A list's and a section's together have twice as many. */
const MAX_NAME = 100;
/** Only the last few words with each sign are looked up, which bounds the work for a line that is all signs. */
const MARKERS_TRIED = 8;
/** Each further word makes another name to fold, so a marker ends here. */
const MAX_WORDS = 30;

export interface NamedList {
  /** Null for the inbox. */
  readonly id: string | null;
  readonly name: string;
  readonly role: string;
  readonly archived: boolean;
}

/** What the lines that go to a list can name in it. */
export interface ListDetails {
  readonly sections: readonly { readonly id: string; readonly name: string }[];
  readonly members: readonly { readonly userId: string; readonly name: string }[];
}

/** Something that a marker names, and the marker's words. */
export interface Found<Value> {
  readonly value: Value;
  readonly words: readonly Word[];
}

/** Maps each key to what it names. Where two candidates rank the same, the key is ambiguous, and names undefined. */
type Index<Value> = ReadonlyMap<string, Value | undefined>;

function indexOf<Value>(candidates: readonly (readonly [key: string, rank: number, value: Value])[]): Index<Value> {
  const best = new Map<string, { rank: number; value: Value | undefined }>();
  for (const [key, rank, value] of candidates) {
    const known = best.get(key);
    if (!known || rank < known.rank) best.set(key, { rank, value });
    else if (rank === known.rank) known.value = undefined;
  }
  return new Map([...best].map(([key, { value }]) => [key, value]));
}

const INBOX: NamedList = { id: null, name: 'Inbox', role: 'OWNER', archived: false };

/** The user's own lists come first, and among equals those that are not archived. A list may take the inbox's name. */
export function listsByKey(lists: readonly NamedList[]): Index<NamedList> {
  const rankOf = ({ role, archived }: NamedList): number => (role === 'OWNER' ? 0 : 2) + Number(archived);
  return indexOf([...lists.map((list) => [nameKey(list.name), rankOf(list), list] as const), ['inbox', 0.5, INBOX]]);
}

/** Yields each marker's possible names with their words: the last marker first, and its longest name first. */
function* markers(words: readonly Word[], sign: string): Generator<Found<string>[]> {
  const starts = words.flatMap(({ text, isLiteral }, index) =>
    text[0] === sign && text[1] && !isLiteral ? index : [],
  );
  for (const first of starts.slice(-MARKERS_TRIED).reverse()) {
    const names: Found<string>[] = [];
    for (let last = first; last < first + MAX_WORDS && words[last]?.isLiteral === false; last++) {
      const taken = words.slice(first, last + 1);
      if (textOf(taken).length > 4 * MAX_NAME) break;
      names.unshift({ value: nameKey(textOf(taken).slice(1)), words: taken });
    }
    yield names;
  }
}

/** A list that a marker names. If a slash follows the list's name, `sections` has each name that may follow that. */
interface ListMarker extends Found<NamedList> {
  readonly sections?: readonly Found<string>[];
}

export function findList(words: readonly Word[], lists: readonly NamedList[]): ListMarker | undefined {
  if (!words.some(({ text }) => text.startsWith('#'))) return undefined;
  const index = listsByKey(lists);
  for (const names of markers(words, '#')) {
    const longest = names[0]?.value ?? '';
    const beforeSlashes = [...longest.matchAll(/\//g)].map(({ index: at }) => longest.slice(0, at));
    const [key] = [...names.map(({ value }) => value), ...beforeSlashes]
      .filter((each) => index.has(each))
      .sort((one, other) => other.length - one.length);
    const list = index.get(key ?? '');
    if (!list) continue;
    const whole = names.find(({ value }) => value === key);
    if (whole) return { value: list, words: whole.words };
    const sections = names.filter(({ value }) => value.startsWith(`${key}/`));
    return {
      value: list,
      words: [],
      sections: sections.map((name) => ({ ...name, value: name.value.slice(`${key}/`.length) })),
    };
  }
  return undefined;
}

function longestIn<Value>(index: Index<Value>, names: readonly Found<string>[]): Found<Value> | undefined {
  const name = names.find(({ value }) => index.has(value));
  const value = name && index.get(name.value);
  return name && value ? { value, words: name.words } : undefined;
}

export function findSection(names: readonly Found<string>[], { sections }: ListDetails): Found<string> | undefined {
  return longestIn(indexOf(sections.map(({ id, name }) => [nameKey(name), 0, id])), names);
}

/** A first name is enough if only one member has it. */
export function membersByKey({ members }: ListDetails, userId: string): Index<string> {
  const named = members.flatMap((member) =>
    personKeys(member.name).map((key, rank) => [key, rank, member.userId] as const),
  );
  return indexOf([...named, ['me', 2, userId]]);
}

export function findMember(words: readonly Word[], details: ListDetails, userId: string): Found<string> | undefined {
  const index = membersByKey(details, userId);
  for (const names of markers(words, '+')) {
    const found = longestIn(index, names);
    if (found) return found;
  }
  return undefined;
}
