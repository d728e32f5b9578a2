import {
  CalendarDays,
  CircleCheck,
  Inbox,
  ListChecks,
  ListFilter,
  type LucideIcon,
  Search,
  Sun,
  Tag,
  UserRound,
} from 'lucide-react';
import { addDays } from '../dates/calendar.ts';
import type { FilterResult } from '../languages/languages.ts';
import { canEditIn, type Plan, type Todo } from '../plan/plan.ts';
import type { Route } from '../shell/route.ts';
import { listed, quoted } from '../ui/words.ts';
import { todayRows, upcomingRows } from './dated-rows.ts';
import { logbookRows } from './logbook-rows.ts';
import { archivedListsWith, assignedRows, filterRows, searchRows, tagRows } from './matching-rows.ts';
import type { Row, Tree, ViewInputs } from './rows.ts';
import { treeView } from './tree-rows.ts';

/** A page of todos. */
export interface View {
  readonly title: string;
  readonly icon: LucideIcon;
  readonly rows: Row[];
  /** Set if the view is a list or the inbox, whose todos can be ordered and nested. */
  readonly tree?: Tree;
  /** What a todo that is added here starts with. Without it, the view has no add box. */
  readonly defaults?: Partial<Todo>;
  readonly empty: { readonly title: string; readonly advice: string };
}

/** Returns null if the route names no view, or a list or filter that is gone. */
export function viewOf({ page, argument }: Pick<Route, 'page' | 'argument'>, inputs: ViewInputs): View | null {
  const { plan, now, userId } = inputs;
  switch (page) {
    case 'inbox':
      return {
        title: 'Inbox',
        icon: Inbox,
        ...treeView(inputs, null),
        defaults: {},
        empty: {
          title: 'Your inbox is clear',
          advice: 'Jot down whatever comes to mind, and sort it into lists later. Only you can see your inbox.',
        },
      };
    case 'today':
      return {
        title: 'Today',
        icon: Sun,
        rows: todayRows(inputs),
        defaults: { dueDate: now.day },
        empty: {
          title: 'Nothing left for today',
          advice: 'Todos that are due today appear here, from all your lists. Add one, or enjoy the day.',
        },
      };
    case 'upcoming':
      return {
        title: 'Upcoming',
        icon: CalendarDays,
        rows: upcomingRows(inputs),
        defaults: { dueDate: addDays(now.day, 1) },
        empty: { title: 'Nothing is planned', advice: 'Give a todo a date, and it appears here under its day.' },
      };
    case 'assigned':
      return {
        title: 'Assigned to me',
        icon: UserRound,
        rows: assignedRows(inputs),
        defaults: { assigneeId: userId },
        empty: {
          title: 'Nothing is assigned to you',
          advice: 'In a shared list, each todo can be given to a member. Yours gather here.',
        },
      };
    case 'logbook':
      return {
        title: 'Logbook',
        icon: CircleCheck,
        rows: logbookRows(inputs, argument),
        empty: {
          title: argument ? 'Nothing is completed here yet' : 'Nothing is completed yet',
          advice: 'Tick a todo, and it is kept here under the day on which you did it.',
        },
      };
    case 'tag':
      return {
        title: argument,
        icon: Tag,
        rows: tagRows(inputs, argument),
        defaults: { tags: [argument] },
        // Finding the archived lists reads every todo, so it waits until the page is known to be empty.
        get empty() {
          return emptyTagWords(plan, argument);
        },
      };
    case 'search':
      return {
        title: 'Search',
        icon: Search,
        rows: searchRows(inputs, argument),
        empty: argument.trim()
          ? { title: 'Nothing found', advice: 'Try fewer words, or a part of a word.' }
          : {
              title: 'Find any todo',
              advice:
                'Search looks in titles, notes, tags and the names of files and lists. Case and accents do not matter.',
            },
      };
    case 'filter': {
      const filter = plan.filters.get(argument);
      if (!filter) return null;
      const result = inputs.filtering?.(filter.query, plan);
      return {
        title: filter.name,
        icon: ListFilter,
        rows: result?.fault === null ? filterRows(inputs, result.todos, result.showsDone) : [],
        empty: emptyFilterWords(result),
      };
    }
    case 'list': {
      const list = plan.lists.get(argument);
      if (!list) return null;
      const canEdit = canEditIn(plan, list.id);
      return {
        title: list.name,
        icon: ListChecks,
        ...treeView(inputs, list.id),
        defaults: canEdit ? { listId: list.id } : undefined,
        empty: {
          title: 'Nothing to do here',
          advice: canEdit
            ? 'Add a todo, or drag one here from another list.'
            : 'Todos that its members add will appear here.',
        },
      };
    }
    default:
      return null;
  }
}

function emptyFilterWords(result: FilterResult | undefined): View['empty'] {
  if (!result) return { title: 'Loading', advice: 'The first use of a filter on this device needs a connection.' };
  if (result.fault)
    return { title: 'This filter cannot be read', advice: `${result.fault} Edit it in the view options.` };
  return { title: 'Nothing matches now', advice: 'Todos appear here as soon as they pass the filter.' };
}

function emptyTagWords(plan: Plan, tag: string): View['empty'] {
  const names = archivedListsWith(plan, tag).map(({ name }) => quoted(name));
  return names.length > 0
    ? { title: 'This tag’s open todos are archived', advice: `They are in ${listed(names)}. Search finds them too.` }
    : { title: 'No open todo has this tag', advice: 'A todo that you add here gets it.' };
}

/** Returns what a view says in place of its rows, or null if it shows more than closed folds. */
export function emptyWordsOf(view: View): View['empty'] | null {
  if (!view.rows.every(({ kind }) => kind === 'fold')) return null;
  return view.rows.some((row) => row.kind === 'fold' && row.fold === 'later')
    ? { title: 'Nothing to do yet', advice: 'Each todo under “Starts later” appears here on its start day.' }
    : view.empty;
}
