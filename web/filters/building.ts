import { activeLists, type Plan } from '../plan/plan.ts';
import { tagCounts } from '../plan/tags.ts';

const MOST_NAMES = 8;

export interface TermGroup {
  readonly title: string;
  /** A term that ends in a space waits for the user to type its value. */
  readonly terms: readonly string[];
}

/** The terms that the builder offers, with the user's own lists, tags and people. */
export function termGroups(plan: Plan, userId: string): TermGroup[] {
  const lists = activeLists(plan);
  const tags = [...tagCounts(plan).values()].sort((one, other) => other.todos.length - one.todos.length);
  const people = lists.flatMap(({ members }) => members.filter((member) => member.userId !== userId));
  const some = (sign: string, items: readonly { readonly name: string }[]): string[] =>
    [...new Set(items.map(({ name }) => sign + nameInFilter(name, sign === '@')))].slice(0, MOST_NAMES);
  return [
    {
      title: 'When',
      terms: ['today', 'tomorrow', 'overdue', '7 days', 'no date', 'due: ', 'due before: ', 'due after: '],
    },
    {
      title: 'Where',
      terms: [
        '#Inbox',
        ...some('#', lists),
        ...some(
          '/',
          lists.flatMap(({ sections }) => sections),
        ),
        'shared',
      ],
    },
    { title: 'Tags and priority', terms: [...some('@', tags), 'no tags', 'p1', 'p2', 'p3', 'p4'] },
    { title: 'Who', terms: ['assigned', 'assigned to: me', ...some('assigned to: ', people)] },
    { title: 'More', terms: ['search: ', 'completed', 'started', 'recurring', 'subtask'] },
  ].map(({ title, terms }) => ({ title, terms: [...new Set(terms)] }));
}

function nameInFilter(name: string, isOneWord: boolean): string {
  return /[&|()]|\s!?[@#]/.test(name) || (isOneWord && /\s/.test(name)) ? `"${name}"` : name;
}

/** Adds a term or an operator at the end of a filter. Two terms in a row are joined with "&". */
export function extended(query: string, part: string): string {
  const start = query.trimEnd();
  if (part === '&' || part === '|') return start ? `${start.replace(/\s*[&|]$/, '')} ${part} ` : '';
  if (part === ')') return `${start})`;
  if (!start || /[(!]$/.test(start)) return start + part;
  return /[&|]$/.test(start) ? `${start} ${part}` : `${start} & ${part}`;
}
