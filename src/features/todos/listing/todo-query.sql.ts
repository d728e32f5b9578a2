import type { InferKyselyDB } from '@mikro-orm/postgresql';
import { type Expression, expressionBuilder, type SqlBool } from 'kysely';
import type { Filter, Flag, Term } from '../../../core/filters/filter.ts';
import { INBOX_KEY } from '../../../core/filters/filter.ts';
import { oneOf } from '../../../platform/database/expressions.ts';
import { listIdsOf } from '../../lists/storage/access.sql.ts';
import type { SectionEntity } from '../../lists/storage/section.entity.ts';
import { TODO_PRIORITIES } from '../model/todo.ts';
import type { TodoQuery } from '../model/todo-query.ts';
import type { TodoEntity } from '../storage/todo.entity.ts';

// A filter's tree as a condition on `todos`. Every value from the filter's text is a parameter. filter-matcher.ts says
// the same for the app, and a property test compares the two.

const eb = expressionBuilder<InferKyselyDB<typeof TodoEntity | typeof SectionEntity>, 'todos'>();

export function passes(query: TodoQuery, filter: Filter = query.filter): Expression<SqlBool> {
  // A comparison with null is null, and so is its negation. `is not true` makes "!today" match a todo with no date.
  if (filter.kind === 'not') return eb(eb.parens(passes(query, filter.part)), 'is not', true);
  if ('parts' in filter) return eb[filter.kind](filter.parts.map((part) => passes(query, part)));
  return conditionOf(filter, query);
}

function conditionOf(term: Term, query: TodoQuery): Expression<SqlBool> {
  switch (term.kind) {
    case 'flag':
      return flagged(term.flag, query);
    case 'due':
      return eb.between('due_date', term.from, term.to);
    case 'started':
      return eb('start_date', 'is', null).or('start_date', '<=', term.today);
    case 'priority':
      return eb('priority', '=', TODO_PRIORITIES.indexOf(term.priority));
    case 'tag':
      return eb(eb.val(term.key), '=', eb.fn.any(eb.fn.coalesce('folded_tags', 'tags')));
    case 'search':
      // `strpos` is about a quarter faster than LIKE. The longest word is the likeliest to be missing, which ends the test.
      return eb.and(
        term.words
          .toSorted((one, other) => other.length - one.length)
          .map((word) => eb(eb.fn('strpos', ['search_text', eb.val(word)]), '>', 0)),
      );
    case 'list': {
      const isInNamed = eb('list_id', '=', oneOf(query.listIds.get(term.key) ?? []));
      return term.key === INBOX_KEY ? isInNamed.or('list_id', 'is', null) : isInNamed;
    }
    case 'section': {
      const names = query.sectionNames.get(term.key);
      const visible = eb
        .selectFrom('sections')
        .select('sections.id')
        .where('sections.list_id', '=', listIdsOf(query.userId));
      return names ? eb('section_id', 'in', visible.where('name', '=', oneOf(names))) : eb.lit(false);
    }
    case 'assignee':
      return eb('assignee_id', '=', oneOf(query.assigneeIds.get(term.key) ?? []));
  }
}

function flagged(flag: Flag, { userId, sharedListIds }: TodoQuery): Expression<SqlBool> {
  switch (flag) {
    case 'noDate':
      return eb('due_date', 'is', null);
    case 'noTags':
      return eb(eb.fn('cardinality', ['tags']), '=', 0);
    case 'assigned':
      return eb('assignee_id', 'is not', null);
    case 'assignedToMe':
      return eb('assignee_id', '=', userId);
    case 'shared':
      return eb('list_id', '=', oneOf(sharedListIds));
    case 'completed':
      return eb('status', '=', 'COMPLETED');
    case 'recurring':
      return eb('recurrence', 'is not', null);
    case 'subtask':
      return eb('parent_id', 'is not', null);
  }
}
