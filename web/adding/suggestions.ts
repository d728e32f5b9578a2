import { listsByKey, membersByKey } from '../../src/core/quick-add/named.ts';
import { foldForSearch } from '../../src/core/text/folding.ts';
import { nameKey } from '../../src/core/text/names.ts';
import { editableLists, type Plan } from '../plan/plan.ts';
import { tagCounts } from '../plan/tags.ts';

const MOST = 6;
/** A name is suggested while its first few words are being typed. */
const MARKER_AT_END = /(?<=^|\s)(?:@\S*|[#+](?:\S+(?: [^\s@#+]*){0,3})?)$/;

export interface Suggestions {
  /** Where the marker that is being typed begins in the text. */
  readonly start: number;
  /** Whole markers, such as "#Home/Bills". */
  readonly markers: readonly string[];
}

/** `typed` is the text before the caret. `listId` is the list that the todo would go to, whose members are offered. */
export function suggestionsFor(typed: string, plan: Plan, listId: string | null): Suggestions | null {
  const { 0: begun, index: start = 0 } = MARKER_AT_END.exec(typed) ?? {};
  if (!begun || / \/\/\s/.test(typed)) return null;
  const [sign, wanted] = [begun.charAt(0), foldForSearch(begun.slice(1))];
  const names = sign === '@' ? tagNames(plan) : sign === '#' ? placeNames(plan, wanted) : memberNames(plan, listId);
  const { first = [], later = [] } = Object.groupBy(names, (name) => {
    const folded = foldForSearch(name);
    return folded.startsWith(wanted) ? 'first' : folded.includes(` ${wanted}`) ? 'later' : 'other';
  });
  // A marker that is already whole needs no help, and nor do the words after it.
  const markers = [...first, ...later].filter((name) => nameKey(name) !== nameKey(begun.slice(1)));
  return markers.length > 0 ? { start, markers: markers.slice(0, MOST).map((name) => sign + name) } : null;
}

/** The most used come first. A tag with a space cannot be typed as a marker. */
function tagNames(plan: Plan): string[] {
  const tags = [...tagCounts(plan).values()].sort((one, other) => other.todos.length - one.todos.length);
  return tags.flatMap(({ name }) => (/\s/.test(name) ? [] : name));
}

/** Sections are offered once a slash is typed. A name that would be read as another list, or as none, is left out. */
function placeNames(plan: Plan, wanted: string): string[] {
  const named = listsByKey([...plan.lists.values()]);
  const lists = editableLists(plan).filter(
    ({ id, name, archived }) => !archived && named.get(nameKey(name))?.id === id,
  );
  const withSections = lists.filter(({ name }) => wanted.startsWith(`${foldForSearch(name)}/`));
  return [
    ...lists.map(({ name }) => name),
    ...withSections.flatMap(({ name, sections }) => [...new Set(sections.map((section) => `${name}/${section.name}`))]),
    ...(named.get('inbox')?.id === null ? ['Inbox'] : []),
  ];
}

function memberNames({ lists }: Plan, listId: string | null): string[] {
  const list = lists.get(listId ?? '');
  if (!list || list.members.length === 1) return [];
  const named = membersByKey(list, '');
  return list.members.flatMap(({ userId, name }) => (named.get(nameKey(name)) === userId ? name : []));
}
