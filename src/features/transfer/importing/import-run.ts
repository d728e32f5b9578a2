import { DomainError } from '../../../core/errors.ts';
import { groupBy, inBatches } from '../../../core/pacing/batches.ts';
import { idInput } from '../../../core/values.ts';
import { MAX_ATTACHMENTS_PER_TODO } from '../../attachments/attachment.ts';
import { fitted } from '../../items/fitting.ts';
import type { Item, ItemList } from '../../items/item.ts';
import { quoted } from '../../items/reading.ts';
import type { Todo } from '../../todos/model/todo.ts';
import { isLive } from '../../todos/model/todo.ts';
import { MAX_LEVELS, MAX_UNDER_ONE } from '../../todos/model/todo-forest.ts';
import type { NewTodo } from '../../todos/storage/todo-row-writer.repository.ts';
import type { Contents } from '../formats/readers.ts';
import type { Branch } from './arranging.ts';
import { arranged, keyOfUid, LIFTED, nearest } from './arranging.ts';
import type { ImportCounts } from './import.ts';
import type { Destination, ImportLists } from './import-lists.ts';
import type { ImportScope } from './import-scope.ts';
import { ImportSections } from './import-sections.ts';
import { commentsOf, todoOf } from './item.record.ts';

// Kept small, so that building one SQL statement blocks other requests for only a few milliseconds.
const BATCH = 400;
// A TodoQL archive is stored in parts, so that memory use does not grow with its size. Once a part has `todos` items,
// it ends before the next top-level todo. Once it has more than `characters`, it ends at once, even within a tree.
const PART = { todos: 2000, characters: 20_000_000 };

/** The todo for an item: a new one, or one that was imported before. */
interface Target extends Destination {
  readonly id: string;
  readonly isLive: boolean;
  /** The todo's level and its tree's size. For an existing todo, loaded when the import first adds a subtask. */
  inTree?: { readonly level: number; readonly tree: { size: number } };
}

/** Stores the items of one file. */
export class ImportRun {
  readonly #scope: ImportScope;
  readonly #lists: ImportLists;
  readonly #sections: ImportSections;
  readonly #counts = { created: 0, skipped: 0 };
  readonly #occurrences: [id: string, nextUid: string, ownerId: string][] = [];
  readonly #trees = new Map<string, { size: number }>();
  readonly #listsWithTodos = new Set<ItemList | undefined>();
  /**
   * Keys that this import has stored for items with `formerly`. `#findStored` ignores a `formerKey` that is in this
   * set, because one item's key may equal another item's `formerKey`.
   */
  readonly #made = new Set<string>();
  #serials: number[] = [];

  constructor(scope: ImportScope, lists: ImportLists) {
    this.#scope = scope;
    this.#lists = lists;
    this.#sections = new ImportSections(scope, lists);
  }

  async store(contents: Contents, onProgress: (done: number) => void): Promise<ImportCounts> {
    const { stores, tx, userId, reading } = this.#scope;
    if (contents.format === 'TODOQL') this.#serials = await stores.todoAdoption.drawSerials(tx, contents.count);
    const sections = reading.sections.map(({ section, list }) => ({ section, list: this.#listFor(list, contents) }));
    for (const { section, list } of sections) {
      await reading.pace();
      this.#sections.note(list, section);
    }
    for await (const part of this.#partsOf(contents)) {
      const targets = new Map<string, Target>();
      const branches = await arranged(part, ({ list }) => this.#lists.placeOf(list), reading);
      for (const batch of inBatches(branches, BATCH)) {
        await this.#storeBatch(batch, targets);
        onProgress(this.#counts.created + this.#counts.skipped);
      }
      this.#trees.clear();
    }
    for (const list of new Set([...reading.lists, ...sections.map(({ list }) => list)])) {
      const empty = !this.#listsWithTodos.has(list) && (await this.#lists.ensure(list));
      if (empty) await this.#sections.addTo(empty.listId, list);
    }
    await this.#lists.orderAs(reading.lists);
    await this.#linkOccurrences();
    await stores.todoAdoption.assertNotOverfull(tx, userId, this.#lists.filled);
    await stores.feed.record(tx, { events: this.#lists.eventsBy(this.#scope.actor) });
    return { ...this.#counts, listsCreated: this.#lists.created };
  }

  #listFor(named: ItemList | undefined, { project }: Contents): ItemList | undefined {
    return named ?? (this.#lists.chosen ? undefined : project);
  }

  async *#partsOf(contents: Contents): AsyncGenerator<Item[]> {
    const { format, items } = contents;
    const { reading } = this.#scope;
    let [part, characters]: [Item[], number] = [[], 0];
    for await (const item of items) {
      await reading.pace();
      if (format === 'TODOQL' && (characters > PART.characters || (part.length >= PART.todos && !item.parent))) {
        yield part;
        [part, characters] = [[], 0];
      }
      const list = this.#listFor(item.list, contents);
      this.#listsWithTodos.add(list);
      if (item.section && !item.parent) this.#sections.note(list, item.section);
      part.push(fitted({ ...item, list }, reading));
      for (const { text } of item.comments) characters += text.length;
      characters += item.title.length + (item.description?.length ?? 0) + (item.kept?.calendar?.length ?? 0);
    }
    yield part;
  }

  /** `targets` holds the todos of earlier batches, by import key. This batch's todos are added to it. */
  async #storeBatch(batch: readonly Branch[], targets: Map<string, Target>): Promise<void> {
    const { stores, tx, userId, reading } = this.#scope;
    const absent = batch.flatMap(({ absentParent: uid }) => (uid ? { key: keyOfUid(uid), uid } : []));
    const sought = [...batch.map(({ key, formerKey, item }) => ({ ...item, key, formerKey })), ...absent];
    const stored = await this.#findStored(sought);
    for (const [key, todo] of stored) if (!targets.has(key)) targets.set(key, { ...todo, isLive: isLive(todo) });

    const fresh: [Branch, NewTodo][] = [];
    for (const branch of batch) {
      await reading.pace();
      if (targets.has(branch.key)) this.#skip(branch.item, stored.get(branch.key));
      else fresh.push(await this.#make(branch, targets));
    }
    if (fresh.length === 0) return;
    this.#counts.created += fresh.length;
    for (const [{ key, item }] of fresh) if (item.formerly) this.#made.add(key);
    await stores.todoAdoption.adopt(
      tx,
      this.#scope.actor,
      fresh.map(([, todo]) => todo),
      this.#lists.chosen,
    );
    await stores.keys.put(tx, userId, 'todo_id', new Map(fresh.map(([{ key }, { id }]) => [key, id])));
    for (const [ownerId, owned] of groupBy(fresh, ([, todo]) => todo.ownerId))
      await stores.comments.adopt(
        tx,
        ownerId,
        owned.flatMap(([{ item }, { id }]) => commentsOf(item, id, userId, reading.now)),
      );
    for (const [{ item }, todo] of fresh) {
      await this.#attach(item, todo);
      await this.#adoptAppText(item, todo);
    }
  }

  async #adoptAppText({ kept, where }: Item, todo: Todo): Promise<void> {
    const { stores, tx, reading } = this.#scope;
    if (!kept?.calendar) return;
    const obstacle = await stores.appTexts.store?.adopt(tx, todo, kept.calendar, reading.timeZone);
    if (obstacle) reading.warn(where, `The text of its CalDAV app was left out. ${obstacle}`);
  }

  /**
   * Skips an item whose todo already exists. Warns if the todo has been trashed or renamed, because the user would not
   * find it otherwise.
   */
  #skip({ title, where, kept }: Item, known: Todo | undefined): void {
    const { warn } = this.#scope.reading;
    this.#counts.skipped++;
    if (known && !isLive(known) && !kept?.deletedAt) warn(where, 'It is in the trash, and was left there.');
    else if (known && known.title !== title) warn(where, `It is here as ${quoted(known.title)}, and was left so.`);
  }

  /** Returns the new todo, and its branch with the item as it is stored. */
  async #make(branch: Branch, targets: Map<string, Target>): Promise<[Branch, NewTodo]> {
    const { item, key, parent, absentParent } = branch;
    const { userId, reading } = this.#scope;
    const staysInTrash = Boolean(item.kept?.deletedAt);
    const wanted = targets.get(parent?.key ?? (absentParent ? keyOfUid(absentParent) : ''));
    const obstacle = wanted
      ? await this.#obstacleUnder(wanted, staysInTrash)
      : absentParent && `Its parent ${quoted(absentParent)} is not in the file.`;
    if (obstacle) reading.warn(item.where, `${obstacle} ${LIFTED}`);
    const holder = obstacle ? undefined : wanted;
    if (
      holder &&
      parent &&
      item.list?.name.trim() &&
      this.#lists.placeOf(item.list) !== this.#lists.placeOf(nearest(parent, 'list'))
    )
      reading.warn(item.where, `It is in its parent’s list, and not in ${quoted(item.list.name)}.`);

    const staysNear = !item.list && wanted && this.#lists.isWritable(wanted.listId) ? wanted : undefined;
    const { listId, ownerId } = holder ?? staysNear ?? (await this.#lists.destinationOf(item.list));
    // A list gets its sections with its first new todo, so a repeated import brings back none that was deleted since.
    if (!holder && !staysNear) await this.#sections.addTo(listId, item.list);
    const [sectionId, placed] = await this.#sections.place(branch, listId, holder !== undefined);
    const todo = todoOf(placed, { listId, ownerId, sectionId, parentId: holder?.id ?? null }, userId, reading.now);
    const { level = 0, tree = { size: -1 } } = holder?.inTree ?? {};
    if (!staysInTrash) tree.size++;
    targets.set(key, { id: todo.id, listId, ownerId, isLive: !staysInTrash, inTree: { level: level + 1, tree } });
    this.#lists.countTodoIn(listId);
    if (item.kept?.nextOccurrenceId) this.#occurrences.push([todo.id, item.kept.nextOccurrenceId, ownerId]);
    return [
      { ...branch, item: placed },
      { ...todo, serial: item.kept && this.#serials[item.kept.serial - 1] },
    ];
  }

  /** Returns the reason why `parent` cannot have one more subtask, or undefined if it can. */
  async #obstacleUnder(parent: Target, staysInTrash: boolean): Promise<string | undefined> {
    const { stores, tx, userId } = this.#scope;
    if (!this.#lists.isWritable(parent.listId)) return 'Its parent is in a shared list.';
    if (!parent.isLive && !staysInTrash) return 'Its parent is in the trash.';
    if (!parent.inTree) {
      const { level, topId, size } = await stores.todoAdoption.treePositionOf(tx, userId, parent.id);
      const tree = this.#trees.get(topId) ?? { size };
      this.#trees.set(topId, tree);
      parent.inTree = { level, tree };
    }
    // A trashed todo may be deeper than `MAX_LEVELS`, because its ancestors may have moved. Its depth still needs a
    // limit, because trees are read level by level.
    if (parent.inTree.level >= (staysInTrash ? 4 : 1) * MAX_LEVELS)
      return `Subtasks go ${MAX_LEVELS} levels deep at most.`;
    if (!staysInTrash && parent.inTree.tree.size >= MAX_UNDER_ONE)
      return `A todo has ${MAX_UNDER_ONE} todos under it at most.`;
    return undefined;
  }

  /** Finds, by key, the visible todos that these items were imported as or exported from. */
  async #findStored(
    sought: readonly (Partial<Pick<Item, 'uid' | 'ref' | 'title'>> & Pick<Branch, 'key' | 'formerKey'>)[],
  ): Promise<Map<string, Todo>> {
    const { stores, tx, userId } = this.#scope;
    const imported = await stores.keys.find(
      tx,
      userId,
      sought.flatMap(({ key, formerKey }) => (formerKey ? [key, formerKey] : key)),
    );
    const ownIds = sought.map(({ uid, ref }) => idInput.safeParse(uid ?? ref).data);
    const ids = [...imported.values(), ...ownIds.filter((id) => id !== undefined)];
    const todos = new Map((await stores.todoReading.findMany(tx, userId, ids)).map((todo) => [todo.id, todo]));
    return new Map(
      sought.flatMap(({ key, formerKey = '', uid, title }, index) => {
        const own = todos.get(ownIds[index] ?? '');
        const former = this.#made.has(formerKey) ? undefined : todos.get(imported.get(formerKey) ?? '');
        // A match by `ref` also needs the same title: a user may copy a spreadsheet row, with its id, for a new todo.
        const todo = todos.get(imported.get(key) ?? '') ?? former ?? (uid || own?.title === title ? own : undefined);
        return todo ? [[key, todo]] : [];
      }),
    );
  }

  async #attach({ kept, where }: Item, todo: Todo): Promise<void> {
    const { stores, tx, reading } = this.#scope;
    for (const [index, { filename, createdAt, read }] of kept?.files.entries() ?? []) {
      await reading.pace();
      const leftOut = (why: string | undefined): void =>
        reading.warn(where, `The file ${quoted(filename)} was left out. ${why}`);
      if (index >= MAX_ATTACHMENTS_PER_TODO) leftOut(`A todo has ${MAX_ATTACHMENTS_PER_TODO} at most.`);
      else
        await stores.attachments
          .adopt(tx, todo, { name: filename, bytes: await read() }, createdAt)
          .catch((error: unknown) => {
            if (!(error instanceof DomainError && error.code === 'VALIDATION_ERROR')) throw error;
            leftOut(error.details.issues?.[0]?.message);
          });
    }
  }

  async #linkOccurrences(): Promise<void> {
    const { stores, tx } = this.#scope;
    for (const batch of inBatches(this.#occurrences, BATCH)) {
      const next = await this.#findStored(batch.map(([, uid]) => ({ uid, key: keyOfUid(uid) })));
      const links = batch.flatMap(([id, uid, ownerId]) => {
        const todo = next.get(keyOfUid(uid));
        return todo?.ownerId === ownerId && todo.id !== id ? [[id, todo.id] as const] : [];
      });
      await stores.todoAdoption.linkOccurrences(tx, links);
    }
  }
}
