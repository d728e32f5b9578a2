import { randomUUID } from 'node:crypto';
import { groupBy } from '../../../core/pacing/batches.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import { everyoneIn, inboxOf } from '../../feed/model/audience.ts';
import type { AccessService } from '../../lists/access.service.ts';
import type { Todo, TodoLocation } from '../../todos/model/todo.ts';
import { isLive } from '../../todos/model/todo.ts';
import type { TodoReadingService } from '../../todos/todo-reading.service.ts';
import type { WriteHook } from '../../todos/writing/todo-stores.ts';
import type { DepartureRepository } from '../storage/departure.repository.ts';
import type { ResourceRepository } from '../storage/resource.repository.ts';
import type { Naming, Resource } from '../storage/resource.ts';
import { idsIn, placeOf, plainNaming } from '../storage/resource.ts';

interface Dependencies {
  readonly resources: ResourceRepository;
  readonly departures: DepartureRepository;
  readonly todoReading: TodoReadingService;
  readonly access: AccessService;
}

/**
 * Finds todos by their CalDAV resource names and UIDs. As a write hook, it also keeps names and UIDs unique within a
 * list, and records each name that leaves a list.
 */
export class NamingService implements WriteHook {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  async named<Some extends TodoLocation>(
    tx: Transaction | undefined,
    todos: readonly Some[],
  ): Promise<(Naming & { todo: Some })[]> {
    const namings = await this.#deps.resources.namings(
      tx,
      todos.map(({ id }) => id),
    );
    return todos.map((todo) => ({ ...(namings.get(todo.id) ?? plainNaming(todo.id)), todo }));
  }

  /**
   * Finds the todos, live or trashed, that the user can see and that have one of these names or UIDs. `places` are the
   * collections to search: list ids, or a user's id for an inbox.
   */
  async find(
    tx: Transaction | undefined,
    userId: string,
    places: readonly string[],
    by: 'name' | 'uid',
    values: readonly string[],
    except?: ReadonlySet<string>,
  ): Promise<Resource[]> {
    const { resources, todoReading } = this.#deps;
    const ids = [...(await resources.find(tx, places, by, values)), ...idsIn(values)].filter((id) => !except?.has(id));
    const todos = (await todoReading.findMany(tx, userId, ids)).filter((todo) => places.includes(placeOf(todo)));
    const sought = new Set(values);
    return (await this.named(tx, todos)).filter((resource) => sought.has(resource[by]));
  }

  /**
   * Records that the names have left the list or inbox of `from`, for every user who can see it. `tx` must already have
   * raised those users' change counters.
   */
  async depart(tx: Transaction, from: Omit<TodoLocation, 'id'>, names: readonly string[]): Promise<void> {
    const [audience = inboxOf(from.ownerId)] = await this.#deps.access.audiencesOf(
      tx,
      from.listId ? [from.listId] : [],
    );
    await this.#deps.departures.record(tx, everyoneIn(audience), placeOf(from), names);
  }

  /**
   * The hook runs when a todo changes list or is restored from the trash. It does not run for trashing alone, so that
   * `deleteTodo` stays one SQL statement. A trashed todo keeps its list, so its name has not left that list.
   */
  concerns(before: Todo | undefined, after: Todo): boolean {
    return before !== undefined && (placeOf(before) !== placeOf(after) || (!isLive(before) && isLive(after)));
  }

  async write(tx: Transaction, todos: readonly Todo[], before: readonly (Todo | undefined)[]): Promise<void> {
    // Record the names that have left a list, but skip todos that are now in the trash. A todo changes list and is
    // trashed in one write only when its list is deleted. If that list is restored, clients sync it from the start.
    const moved = todos.flatMap((todo, index) => {
      const was = before[index];
      return was && isLive(todo) && placeOf(was) !== placeOf(todo) ? was : [];
    });
    await this.erase(tx, moved);
    for (const [place, arrived] of groupBy(todos, placeOf)) {
      await this.#deps.resources.follow(
        tx,
        arrived.map(({ id }) => id),
        place,
      );
      await this.#keepUnique(tx, await this.named(tx, arrived.filter(isLive)));
    }
  }

  async erase(tx: Transaction, todos: readonly TodoLocation[]): Promise<void> {
    for (const gone of groupBy(await this.named(tx, todos), ({ todo }) => placeOf(todo)).values()) {
      const names = gone.map(({ name }) => name);
      if (gone[0]) await this.depart(tx, gone[0].todo, names);
    }
  }

  /** Renames a todo that arrives in a list where its name or UID is in use. */
  async #keepUnique(tx: Transaction, arrived: readonly Resource[]): Promise<void> {
    const first = arrived[0]?.todo;
    if (!first) return;
    const ids = new Set(arrived.map(({ todo }) => todo.id));
    const inUse = async (by: 'name' | 'uid'): Promise<Set<string>> => {
      const values = arrived.map((resource) => resource[by]);
      const found = await this.find(tx, first.ownerId, [placeOf(first)], by, values, ids);
      return new Set(found.filter(({ todo }) => isLive(todo)).map((resource) => resource[by]));
    };
    const [names, uids] = [await inUse('name'), await inUse('uid')];
    for (const { todo, name, uid, carriedIn } of arrived) {
      const fresh = plainNaming(randomUUID());
      const naming = { name: names.has(name) ? fresh.name : name, uid: uids.has(uid) ? fresh.uid : uid, carriedIn };
      if (naming.name !== name || naming.uid !== uid) await this.#deps.resources.put(tx, todo, naming);
      names.add(name);
      uids.add(uid);
    }
  }
}
