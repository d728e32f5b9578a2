import { dayAt } from '../../core/calendar.ts';
import type { InputPath } from '../../core/errors.ts';
import { DomainError, invalidInput } from '../../core/errors.ts';
import type { Filter, Term } from '../../core/filters/filter.ts';
import { FilterError, termsOf } from '../../core/filters/filter.ts';
import { pacer } from '../../core/pacing/pace.ts';
import { nameKey, personKeys } from '../../core/text/names.ts';
import { now } from '../../core/values.ts';
import type { User } from '../accounts/users/user.ts';
import type { Named, QueryNamesRepository } from './listing/query-names.repository.ts';
import type { TodoQuery } from './model/todo-query.ts';

/** Bounds the parameters of a filter's statement. Only names that differ by case or spacing alone can come near it. */
const MAX_MATCHES = 1000;

/** Reads the text of a filter. Its parser is loaded on first use. */
export class TodoQueryService {
  readonly #names: QueryNamesRepository;

  constructor(names: QueryNamesRepository) {
    this.#names = names;
  }

  /** `path` is the text's place in the request, which the error reports if the text cannot be read. */
  async parse({ timeZone }: User, text: string, path: InputPath): Promise<Filter> {
    const { parseFilter } = await import('../../core/filters/filter-parser.ts');
    try {
      return parseFilter(text, dayAt(now(), timeZone));
    } catch (error) {
      throw error instanceof FilterError ? invalidInput([{ path, message: error.message }]) : error;
    }
  }

  /** Parses a filter, and looks up the names in it. */
  async prepare(user: User, text: string, path: InputPath): Promise<TodoQuery> {
    const filter = await this.parse(user, text, path);
    const terms = termsOf(filter);
    const keysOf = (kind: Term['kind']): Set<string> =>
      new Set(terms.flatMap((term) => (term.kind === kind && 'key' in term ? term.key : [])));
    const [listKeys, sectionKeys, assigneeKeys] = [keysOf('list'), keysOf('section'), keysOf('assignee')];
    const lists = await this.#names.lists(user.id);
    const sectionNames =
      sectionKeys.size > 0
        ? await this.#names.sections(user.id, (all) => idsByKey(sectionKeys, all, keyOf))
        : new Map();
    const assigneeIds =
      assigneeKeys.size > 0
        ? await this.#names.people(user.id, (all) => idsByKey(assigneeKeys, all, personKeys))
        : new Map();
    return {
      filter,
      userId: user.id,
      listIds: await idsByKey(listKeys, lists, keyOf),
      sharedListIds: lists.flatMap(({ id, isShared }) => (isShared ? id : [])),
      joinedListIds: lists.flatMap(({ id, ownerId }) => (ownerId === user.id ? [] : id)),
      sectionNames,
      assigneeIds,
    };
  }
}

function keyOf(name: string): [string] {
  return [nameKey(name)];
}

async function idsByKey(
  wanted: ReadonlySet<string>,
  items: readonly Named[],
  keysOf: (name: string) => readonly string[],
): Promise<Map<string, string[]>> {
  const found = new Map<string, string[]>();
  const pace = pacer();
  let matches = 0;
  for (const { id, name } of items) {
    await pace();
    for (const key of new Set(keysOf(name).filter((each) => wanted.has(each)))) {
      const ids = found.get(key) ?? [];
      found.set(key, ids);
      ids.push(id);
      if (++matches > MAX_MATCHES)
        throw new DomainError(
          'LIMIT_EXCEEDED',
          `The names in a filter may match ${MAX_MATCHES} spellings or people at most.`,
        );
    }
  }
  return found;
}
