import type { Transaction } from '../../platform/database/transaction.ts';
import type { TodoRepository } from './storage/todo.repository.ts';

/** Frees those of these ids that the user may use again. */
type Release = (tx: Transaction, userId: string, ids: readonly string[]) => Promise<void>;

/** Keeps the ids that clients choose unique across todos, lists and whatever else has such ids. */
export class TodoIdService {
  readonly #todos: TodoRepository;
  readonly #releases: Release[] = [];

  constructor(todos: TodoRepository) {
    this.#todos = todos;
  }

  /** Registers a table whose ids count as taken. */
  shareWith(table: string, release?: Release): void {
    this.#todos.shareIdsWith(table);
    if (release) this.#releases.push(release);
  }

  /** Call it before the user creates something with these ids. Returns those that are taken. */
  async claim(tx: Transaction, userId: string, ids: readonly string[]): Promise<string[]> {
    const taken = await this.#todos.takenAmong(tx, ids);
    if (taken.length === 0) return [];
    for (const release of this.#releases) await release(tx, userId, taken);
    return this.#todos.takenAmong(tx, taken);
  }
}
