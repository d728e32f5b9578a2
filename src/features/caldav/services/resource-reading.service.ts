import { DomainError } from '../../../core/errors.ts';
import { inBatches } from '../../../core/pacing/batches.ts';
import { pacer } from '../../../core/pacing/pace.ts';
import { digest } from '../../../core/secrets/digest.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { FeedService } from '../../feed/feed.service.ts';
import { toPosition } from '../../feed/model/cursor.ts';
import { CHANGES_SIZE, changedOn, goneOn } from '../../sync/changes.ts';
import type { SyncService } from '../../sync/sync.service.ts';
import { isLive } from '../../todos/model/todo.ts';
import type { TodoReadingService } from '../../todos/todo-reading.service.ts';
import type { Collection } from '../storage/collection.ts';
import { filterFor, tokenPrefixOf } from '../storage/collection.ts';
import type { DepartureRepository } from '../storage/departure.repository.ts';
import type { ResourceRepository } from '../storage/resource.repository.ts';
import type { ClientText, Resource, Served } from '../storage/resource.ts';
import { placeOf } from '../storage/resource.ts';
import { fieldsOf } from '../vtodo/fields.ts';
import { reviseVtodo, writeVtodo } from '../vtodo/vtodo-writer.ts';
import { Refusal } from '../xml/refusal.ts';
import type { NamingService } from './naming.service.ts';

// Batches are small, so that each one blocks other requests for only a few milliseconds.
const BATCH = { todos: 500, bytes: 2_000_000 };

interface Dependencies {
  readonly resources: ResourceRepository;
  readonly departures: DepartureRepository;
  readonly naming: NamingService;
  readonly todoReading: TodoReadingService;
  readonly sync: SyncService;
  readonly feed: FeedService;
}

/** What has changed in a collection since a sync token. A name with no resource has been removed. */
export interface News {
  readonly token: string;
  readonly rows: AsyncIterable<readonly [name: string, served: Served | undefined]>;
}

export class ResourceReadingService {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  async tokenOf(userId: string, collection: Collection): Promise<string> {
    return tokenPrefixOf(collection) + (await this.#deps.feed.latestCursor(userId));
  }

  count(userId: string, collection: Collection): Promise<number> {
    return this.#deps.todoReading.count(userId, filterFor(collection));
  }

  async *all(userId: string, collection: Collection): AsyncGenerator<Served> {
    const { todoReading, naming } = this.#deps;
    for await (const todos of todoReading.batches(userId, filterFor(collection), BATCH.todos))
      yield* this.#served(undefined, await naming.named(undefined, todos));
  }

  /** Yields each name once, in no particular order. */
  async *byName(userId: string, collection: Collection, names: readonly string[]): News['rows'] {
    for (const batch of inBatches([...new Set(names)], BATCH.todos)) {
      const found = await this.#deps.naming.find(undefined, userId, [placeOf(collection)], 'name', batch);
      const missing = new Set(batch);
      for await (const served of this.#served(
        undefined,
        found.filter(({ todo }) => isLive(todo)),
      ))
        if (missing.delete(served.name)) yield [served.name, served];
      for (const name of missing) yield [name, undefined];
    }
  }

  async one(userId: string, collection: Collection, name: string): Promise<Served | undefined> {
    for await (const [, served] of this.byName(userId, collection, [name])) return served;
    return undefined;
  }

  async serve(tx: Transaction, resource: Resource): Promise<Served> {
    for await (const served of this.#served(tx, [resource])) return served;
    throw new Error('A resource was not served');
  }

  /** The new token is read before the rows, so that a write in between is reported twice rather than missed. */
  async news(userId: string, collection: Collection, token: string): Promise<News> {
    if (!token) return { token: await this.tokenOf(userId, collection), rows: withNames(this.all(userId, collection)) };
    const prefix = tokenPrefixOf(collection);
    try {
      if (token.startsWith(prefix)) {
        const [cursor, names] = await this.#changedSince(userId, collection, token.slice(prefix.length));
        return { token: prefix + cursor, rows: this.byName(userId, collection, names) };
      }
    } catch (error) {
      if (!(error instanceof DomainError && ['RESYNC_REQUIRED', 'VALIDATION_ERROR'].includes(error.code))) throw error;
    }
    throw new Refusal(403, 'This token cannot be honoured. Sync again with none.', 'd:valid-sync-token');
  }

  async #changedSince(
    userId: string,
    collection: Collection,
    since: string,
  ): Promise<[cursor: string, names: string[]]> {
    const { sync, todoReading, naming, departures } = this.#deps;
    const place = placeOf(collection);
    const names: string[][] = [];
    let cursor = since;
    for (let hasMore = true; hasMore; ) {
      const page = await sync.changes(userId, cursor, CHANGES_SIZE.max);
      const changed = [
        ...changedOn(page, 'todo'),
        ...(await todoReading.findMany(undefined, userId, goneOn(page, 'todo'))),
      ];
      const here = await naming.named(
        undefined,
        changed.filter((todo) => placeOf(todo) === place),
      );
      names.push(here.map(({ name }) => name));
      ({ cursor, hasMore } = page);
    }
    // Names that have left the collection are read last, to include todos moved or erased while the feed was read.
    if (cursor !== since) names.push(await departures.namesSince(userId, place, toPosition(since).seq));
    return [cursor, names.flat()];
  }

  async *#served(tx: Transaction | undefined, all: readonly Resource[]): AsyncGenerator<Served> {
    const { resources } = this.#deps;
    const parents = await resources.namings(tx, [...new Set(all.flatMap(({ todo }) => todo.parentId ?? []))]);
    const pace = pacer();
    for (const some of withinBytes(all)) {
      const texts = await resources.texts(
        tx,
        some.flatMap(({ todo, bytes }) => (bytes > 0 ? todo.id : [])),
      );
      for (const resource of some) {
        await pace();
        const { id, parentId } = resource.todo;
        yield served(resource, parents.get(parentId ?? '')?.uid ?? parentId, texts.get(id));
      }
    }
  }
}

function served(resource: Resource, parent: string | null, given: ClientText | undefined): Served {
  const { todo, uid } = resource;
  // If the text was stored after the todo was read, the text is newer, so serve the fields that it states.
  const fields =
    given && given.version > todo.version
      ? given.said
      : fieldsOf(todo, uid, parent ?? (given?.awaitsParent ? given.said.parent : null));
  const text = given ? reviseVtodo(given.text, given.said, fields) : writeVtodo(fields, todo.createdAt);
  return { ...resource, fields, text, etag: `"${digest(text)}"` };
}

function* withinBytes(resources: readonly Resource[]): Generator<Resource[]> {
  let [some, bytes]: [Resource[], number] = [[], 0];
  for (const resource of resources) {
    some.push(resource);
    bytes += resource.bytes;
    if (bytes < BATCH.bytes) continue;
    yield some;
    [some, bytes] = [[], 0];
  }
  yield some;
}

async function* withNames(all: AsyncIterable<Served>): News['rows'] {
  for await (const each of all) yield [each.name, each];
}
