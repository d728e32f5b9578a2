import { dayAt } from '../../core/calendar.ts';
import type { InputPath } from '../../core/errors.ts';
import { DomainError, invalidInput } from '../../core/errors.ts';
import type { Filter, Term } from '../../core/filters/filter.ts';
import { FilterError, termsOf } from '../../core/filters/filter.ts';
import { nameKey, personKeys } from '../../core/names.ts';
import { pacer } from '../../core/pace.ts';
import { now } from '../../core/values.ts';
import type { User } from '../accounts/users/user.ts';
import type { Named, QueryNamesRepository } from './listing/query-names.repository.ts';
import type { TodoQuery } from './model/todo-query.ts';

/** Bounds the parameters of a filter's statement. Only names that differ by case or spacing alone can come near it. */
const MAX_MATCHES_OF_NAME = 1000;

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
    const sections = sectionKeys.size > 0 ? await this.#names.sections(user.id) : [];
    const people = assigneeKeys.size > 0 ? await this.#names.people(user.id) : [];
    return {
      filter,
      userId: user.id,
      listIds: await idsByKey(listKeys, lists, (name) => [nameKey(name)]),
      sharedListIds: lists.flatMap(({ id, isShared }) => (isShared ? id : [])),
      joinedListIds: lists.flatMap(({ id, ownerId }) => (ownerId === user.id ? [] : id)),
      sectionNames: await idsByKey(sectionKeys, sections, (name) => [nameKey(name)]),
      assigneeIds: await idsByKey(assigneeKeys, people, personKeys),
    };
  }
}

async function idsByKey(
  wanted: ReadonlySet<string>,
  items: readonly Named[],
  keysOf: (name: string) => readonly string[],
): Promise<Map<string, string[]>> {
  const found = new Map<string, string[]>();
  const pace = pacer();
  for (const { id, name } of items) {
    await pace();
    for (const key of new Set(keysOf(name).filter((each) => wanted.has(each)))) {
      const ids = found.get(key) ?? [];
      found.set(key, ids);
      if (ids.push(id) > MAX_MATCHES_OF_NAME)
        throw new DomainError(
          'LIMIT_EXCEEDED',
          `A name in a filter may have ${MAX_MATCHES_OF_NAME} spellings at most.`,
        );
    }
  }
  return found;
}
