import { CHANGE_FIELDS } from './streams.ts';

export const CHANGES = `query ($since: String, $first: Int) { changes(since: $since, first: $first) { ${CHANGE_FIELDS} } }`;

/** A client's copy of its todos, kept by the change feed alone. */
export class Replica {
  cursor = null;
  #todos = new Map();

  apply({ todos, deletedIds, cursor }) {
    for (const todo of todos) this.#todos.set(todo.id, todo);
    for (const id of deletedIds) this.#todos.delete(id);
    this.cursor = cursor;
  }

  /** Applies one page, and returns it. */
  async pull(client, first = null) {
    const { changes } = await client.data(CHANGES, { since: this.cursor, first });
    this.apply(changes);
    return changes;
  }

  async catchUp(client, first = null) {
    while ((await this.pull(client, first)).hasMore);
    return this;
  }

  get todos() {
    return byId([...this.#todos.values()]);
  }
}

export function byId(todos) {
  return todos.toSorted((a, b) => a.id.localeCompare(b.id));
}
