import { nameKey, personKeys } from '../../../core/text/names.ts';
import { idInput } from '../../../core/values.ts';
import { type Api, ToolError } from './tool.ts';

export interface Named {
  readonly id: string;
  readonly name: string;
}

interface ListDetails {
  readonly name: string;
  readonly sections: readonly Named[];
  readonly members: readonly Named[];
}

/** How many candidates an error names. */
const SHOWN = 20;

/** Finds the ids for names, and the names for ids. It asks the API once for each thing, within one call of a tool. */
export class Names {
  readonly #api: Api;
  #everything: Promise<{ me: Named; lists: Named[] }> | undefined;
  readonly #details = new Map<string, Promise<ListDetails | null>>();

  constructor(api: Api) {
    this.#api = api;
  }

  /** Returns null for the inbox. */
  async listId(given: string): Promise<string | null> {
    const { lists } = await this.#all();
    const isInbox = nameKey(given) === 'inbox' && !lists.some(({ name }) => nameKey(name) === 'inbox');
    return isInbox ? null : only('list', given, lists).id;
  }

  /** The id stands in for the name of a list that is gone. */
  async listName(id: string | null): Promise<string> {
    return id === null ? 'Inbox' : ((await this.#all()).lists.find((list) => list.id === id)?.name ?? id);
  }

  async sectionId(given: string, listId: string | null): Promise<string> {
    const list = await this.details(listId);
    return only('section', given, list?.sections ?? [], ` in ${list?.name ?? 'the inbox'}`).id;
  }

  /** A first name is enough if only one member has it. */
  async memberId(given: string, listId: string | null): Promise<string> {
    const { me } = await this.#all();
    if (nameKey(given) === 'me') return me.id;
    const list = await this.details(listId);
    return only('member', given, list?.members ?? [me], ` in ${list?.name ?? 'the inbox'}`, personKeys).id;
  }

  /** A title must be the whole title. It is looked for among open todos first. */
  async todoId(given: string, { trashed = false } = {}): Promise<string> {
    if (idInput.safeParse(given).success) return given;
    type Found = { id: string; title: string; dueDate: string | null; list: { name: string } | null };
    const near: Named[] = [];
    for (const status of [['PENDING', 'IN_PROGRESS'], ['COMPLETED']]) {
      const { todos } = await this.#api<{ todos: { nodes: Found[] } }>(
        'query FindByTitle($filter: TodoFilter) { todos(first: 100, filter: $filter) { nodes { id title dueDate list { name } } } }',
        { filter: { search: [...given].slice(0, 200).join(''), status, trashed } },
      );
      const described = ({ id, title, dueDate, list }: Found): Named => ({
        id,
        name: `${title}, in ${list?.name ?? 'Inbox'}${dueDate ? `, due ${dueDate}` : ''}`,
      });
      const exact = todos.nodes.filter(({ title }) => nameKey(title) === nameKey(given));
      if (exact.length > 1) throw ambiguous('todo', given, exact.map(described));
      if (exact[0]) return exact[0].id;
      near.push(...todos.nodes.map(described));
    }
    const advice = near.length > 0 ? ` Use the id of one of these: ${listed(near, true)}.` : undefined;
    throw new ToolError('NOT_FOUND', `No todo${trashed ? ' in the trash' : ''} has the title "${given}".`, advice);
  }

  details(listId: string | null): Promise<ListDetails | null> {
    if (listId === null) return Promise.resolve(null);
    const details =
      this.#details.get(listId) ??
      this.#api<{ list: ListDetails | null }>(
        'query ListDetails($listId: ID!) { list(id: $listId) { name sections { id name } members { id: userId name } } }',
        { listId },
      ).then(({ list }) => list);
    this.#details.set(listId, details);
    return details;
  }

  #all(): Promise<{ me: Named; lists: Named[] }> {
    this.#everything ??= this.#api('query ListNames { me { id name } lists { id name } }');
    return this.#everything;
  }
}

/** `keysOf` gives the spellings of a name, the best first. */
function only(
  what: string,
  given: string,
  candidates: readonly Named[],
  where = '',
  keysOf = (name: string): string[] => [nameKey(name)],
): Named {
  const key = nameKey(given);
  const whole = candidates.filter(({ id, name }) => id === key || keysOf(name)[0] === key);
  const [first, ...others] = whole.length > 0 ? whole : candidates.filter(({ name }) => keysOf(name).includes(key));
  if (first && others.length > 0) throw ambiguous(what, given, [first, ...others]);
  if (first) return first;
  const advice = candidates.length > 0 ? ` There are: ${listed(candidates, false)}.` : ` There are no ${what}s.`;
  throw new ToolError('NOT_FOUND', `There is no ${what} "${given}"${where}.`, advice);
}

function ambiguous(what: string, given: string, candidates: readonly Named[]): ToolError {
  return new ToolError(
    'VALIDATION_ERROR',
    `More than one ${what} is called "${given}". Use an id: ${listed(candidates, true)}.`,
  );
}

function listed(candidates: readonly Named[], withIds: boolean): string {
  const shown = candidates.slice(0, SHOWN).map(({ id, name }) => (withIds ? `${id} (${name})` : name));
  return [...shown, ...(candidates.length > SHOWN ? ['and more'] : [])].join('; ');
}
