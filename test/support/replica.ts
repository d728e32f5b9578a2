import { CHANGE_FIELDS } from './streams.ts';

const changesWith = (fields) =>
  `query ($since: String, $first: Int) { changes(since: $since, first: $first) { ${fields} } }`;
export const CHANGES = changesWith(CHANGE_FIELDS);

/** A client's copy of its todos, kept by the change feed alone. By default it knows nothing of lists and trees. */
export class Replica {
  cursor = null;
  #todos = new Map();
  #lists = new Map();
  #query;

  constructor(fields = CHANGE_FIELDS) {
    this.#query = changesWith(fields);
  }

  apply({ todos, deletedIds, lists = [], deletedListIds = [], cursor }) {
    for (const todo of todos) this.#todos.set(todo.id, todo);
    for (const id of deletedIds) this.#todos.delete(id);
    for (const list of lists) this.#lists.set(list.id, list);
    for (const id of deletedListIds) this.#lists.delete(id);
    this.cursor = cursor;
  }

  /** Applies one page, and returns it. */
  async pull(client, first = null) {
    const { changes } = await client.data(this.#query, { since: this.cursor, first });
    this.apply(changes);
    return changes;
  }

  async catchUp(client, first = null) {
    while ((await this.pull(client, first)).hasMore);
    return this;
  }

  get lists() {
    return byId([...this.#lists.values()]);
  }

  get todos() {
    return byId([...this.#todos.values()]);
  }
}

export function byId(todos) {
  return todos.toSorted((a, b) => a.id.localeCompare(b.id));
}
