import type { InputPath } from '../../core/errors.ts';
import { DomainError, idTaken } from '../../core/errors.ts';
import { letOthersRun } from '../../core/pacing/pace.ts';
import type { Day, Instant } from '../../core/values.ts';
import { now } from '../../core/values.ts';
import { assertVersion } from '../../core/versions.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { Actor } from '../accounts/users/actor.ts';
import type { Happening } from '../feed/model/write.ts';
import { eventOf } from '../feed/model/write.ts';
import type { Todo, TodoDraft, TodoPatch } from './model/todo.ts';
import { completionTime, isLive, newTodo, patched, revised, trashed } from './model/todo.ts';
import type { TodoIdService } from './todo-id.service.ts';
import { TodoChangeSet } from './writing/todo-change-set.ts';
import { applyPatch, reachesOthers } from './writing/todo-completing.ts';
import type { Move } from './writing/todo-destination.ts';
import { TodoEditor } from './writing/todo-editor.ts';
import { tryToChangeAlone, tryToWriteAlone } from './writing/todo-lone-writing.ts';
import { move } from './writing/todo-moving.ts';
import { placeNew } from './writing/todo-placing.ts';
import { skip } from './writing/todo-skipping.ts';
import type { ReminderSetters, TodoStores, WriteHook } from './writing/todo-stores.ts';
import { restore, trash } from './writing/todo-trashing.ts';

/**
 * Writes todos. A write to one unshared todo is first tried as a single statement, which skips a locked owner. If the
 * statement conflicts with another write, or the write involves other rows, it runs as a transaction that locks the
 * user's change feed.
 */
export class TodoService {
  readonly #stores: TodoStores;
  readonly #ids: TodoIdService;

  constructor(stores: TodoStores, ids: TodoIdService) {
    this.#stores = stores;
    this.#ids = ids;
  }

  addWriteHook(hook: WriteHook): void {
    this.#stores.writeHooks.push(hook);
  }

  /** Sets how to find who set a todo's reminder. A relative reminder may be derived in that user's time zone. */
  findReminderSettersWith(find: ReminderSetters): void {
    this.#stores.reminderSetters = find;
  }

  /** Returns a live todo that the user may change, or throws. Needs the user's feed locked. */
  editable(tx: Transaction, userId: string, id: string): Promise<Todo> {
    return this.#editable(new TodoChangeSet(this.#stores, tx, userId), id);
  }

  /** Returns an editor whose writes are marked as coming from CalDAV. Needs the user's feed locked. */
  editor(tx: Transaction, userId: string): TodoEditor {
    return new TodoEditor(new TodoChangeSet(this.#stores, tx, userId, 'CALDAV'));
  }

  async create(actor: Actor, draft: TodoDraft): Promise<Todo> {
    const todo = newTodo(actor.userId, draft, now());
    const isPlain = todo.parentId === null && todo.sectionId === null && !draft.afterId;
    const written = isPlain && (await tryToWriteAlone(this.#stores, actor, undefined, todo));
    return written || only(await this.#create(actor, [todo], [draft.afterId], () => ['input']));
  }

  async createMany(actor: Actor, drafts: readonly TodoDraft[]): Promise<Todo[]> {
    const todos: Todo[] = [];
    for (const [index, draft] of drafts.entries()) {
      todos.push(newTodo(actor.userId, draft, now(), ['inputs', index]));
      if (draft.recurrence) await letOthersRun();
    }
    const afterIds = drafts.map(({ afterId }) => afterId);
    return this.#create(actor, todos, afterIds, (index) => ['inputs', index]);
  }

  /** If the patch completes the todo, `at` is when the user did so. It is the present by default. */
  async update(
    actor: Actor,
    id: string,
    patch: TodoPatch,
    expectedVersion?: number | null,
    at?: Instant | null,
  ): Promise<Todo> {
    const wanted = { id, expectedVersion, reachesSubtasks: patch.status === 'COMPLETED' };
    const written = await tryToChangeAlone(this.#stores, actor, wanted, (todo) => {
      const time = now();
      return reachesOthers(todo, patch)
        ? undefined
        : patched(todo, patch, actor.userId, time, completionTime(at, time));
    });
    return written || only(await this.updateMany(actor, [id], patch, expectedVersion, at));
  }

  updateMany(
    actor: Actor,
    ids: readonly string[],
    patch: TodoPatch,
    expectedVersion?: number | null,
    at?: Instant | null,
  ): Promise<Todo[]> {
    return this.#edit(actor, ids, expectedVersion, (changes, named) =>
      applyPatch(changes, named, patch, completionTime(at, changes.at)),
    );
  }

  complete(actor: Actor, id: string, expectedVersion?: number | null, at?: Instant | null): Promise<Todo> {
    return this.update(actor, id, { status: 'COMPLETED' }, expectedVersion, at);
  }

  async skip(actor: Actor, id: string, day: Day): Promise<Todo> {
    return only(await this.#edit(actor, [id], undefined, (changes) => skip(changes, changes.current(id), day)));
  }

  async move(actor: Actor, id: string, wanted: Move, expectedVersion?: number | null): Promise<Todo> {
    return only(await this.moveMany(actor, [id], wanted, expectedVersion));
  }

  moveMany(actor: Actor, ids: readonly string[], wanted: Move, expectedVersion?: number | null): Promise<Todo[]> {
    return this.#edit(actor, ids, expectedVersion, (changes) => move(changes, ids, wanted));
  }

  async trash(actor: Actor, id: string, expectedVersion?: number | null): Promise<Todo> {
    const wanted = { id, expectedVersion, reachesSubtasks: true };
    const written = await tryToChangeAlone(this.#stores, actor, wanted, (todo) => trashed(todo, now()));
    return written || only(await this.trashMany(actor, [id], expectedVersion));
  }

  trashMany(actor: Actor, ids: readonly string[], expectedVersion?: number | null): Promise<Todo[]> {
    return this.#edit(actor, ids, expectedVersion, trash);
  }

  async restore(actor: Actor, id: string): Promise<Todo> {
    const results = await this.#inChangeSet(actor, [id], (changes) => {
      const todo = changes.forest.get(id);
      if (todo && !isLive(todo)) return restore(changes, todo);
      throw new DomainError('NOT_FOUND', `There is no todo ${id} in the trash.`, { id, index: 0 });
    });
    return only(results);
  }

  /**
   * Raises a live todo's version, and stores this event for it, when the actor changes something that belongs to the
   * todo, such as a comment. Needs the actor's feed locked.
   */
  async revise(tx: Transaction, actor: Actor, id: string, what: Pick<Happening, 'kind' | 'changes'>): Promise<Todo> {
    const changes = new TodoChangeSet(this.#stores, tx, actor.userId, actor.via);
    const todo = await this.#editable(changes, id);
    changes.put(revised(todo, changes.at));
    await changes.write([eventOf(actor, changes.audienceOf(todo.listId), { ...what, todoId: id, title: todo.title })]);
    return changes.current(id);
  }

  /**
   * Raises versions without a permission check. Returns the ids of the todos, live or trashed, that the owner can see.
   */
  async reviseFor(tx: Transaction, ownerId: string, ids: readonly string[]): Promise<string[]> {
    await this.#stores.feed.include(tx, [ownerId]);
    const changes = new TodoChangeSet(this.#stores, tx, ownerId);
    await changes.load(ids);
    const found = ids.flatMap((id) => changes.forest.get(id) ?? []);
    for (const todo of found) changes.put(revised(todo, changes.at));
    await changes.write();
    return found.map(({ id }) => id);
  }

  async #editable(changes: TodoChangeSet, id: string): Promise<Todo> {
    await changes.load([id]);
    return changes.editable(id);
  }

  /**
   * Stores new todos. If an id belongs to a todo that the user can see, or to an earlier item of `todos`, that todo is
   * returned instead, so a retry is safe.
   */
  #create(
    actor: Actor,
    todos: readonly Todo[],
    afterIds: readonly TodoDraft['afterId'][],
    pathOf: (index: number) => InputPath,
  ): Promise<Todo[]> {
    const ids = todos.map(({ id }) => id);
    return this.#inChangeSet(actor, ids, async (changes) => {
      const isFresh = ({ id }: Todo, index: number): boolean => !changes.forest.get(id) && ids.indexOf(id) === index;
      // Timestamps are set while the feed is locked, so that `createdAt` follows the order of creation.
      const stamp = (todo: Todo): Todo => ({
        ...todo,
        createdAt: changes.at,
        updatedAt: changes.at,
        completedAt: todo.completedAt && changes.at,
      });
      const fresh = new Map(
        todos.flatMap((todo, index) => (isFresh(todo, index) ? [[index, stamp(todo)] as const] : [])),
      );
      // Check for taken ids first: that error comes before any other, and a taken id must not be accepted as a parent.
      const taken = await this.#ids.claim(
        changes.tx,
        actor.userId,
        [...fresh.values()].map(({ id }) => id),
      );
      const index = ids.findIndex((id) => taken.includes(id));
      if (index >= 0) throw idTaken(ids[index] ?? '', index);
      await placeNew(changes, fresh, pathOf, afterIds);
    });
  }

  /** Checks that the user may edit every todo, at the expected version. Then calls `work` with the distinct todos. */
  #edit(
    actor: Actor,
    ids: readonly string[],
    expectedVersion: number | null | undefined,
    work: (changes: TodoChangeSet, named: readonly Todo[]) => Promise<void>,
  ): Promise<Todo[]> {
    return this.#inChangeSet(actor, ids, (changes) => {
      const named = [...new Set(ids.map((id, index) => changes.editable(id, index)))];
      for (const todo of named) assertVersion('todo', todo, expectedVersion);
      return work(changes, named);
    });
  }

  /** Loads these todos into a change set, runs `work`, writes the changes, and returns the resulting todos. */
  #inChangeSet(actor: Actor, ids: readonly string[], work: (changes: TodoChangeSet) => Promise<void>): Promise<Todo[]> {
    return this.#stores.feed.write(actor.userId, async (tx) => {
      const changes = new TodoChangeSet(this.#stores, tx, actor.userId, actor.via);
      await changes.load(ids);
      for (const id of ids) changes.name(id);
      await work(changes);
      const [taken] = await changes.finish();
      if (taken) throw idTaken(taken, ids.indexOf(taken));
      return ids.map((id) => changes.current(id));
    });
  }
}

function only([todo]: readonly Todo[]): Todo {
  if (!todo) throw new Error('A write of one todo returned none');
  return todo;
}
