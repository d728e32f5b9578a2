import { digest } from '../../../core/secrets/digest.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { Actor } from '../../accounts/users/actor.ts';
import type { ListAudience } from '../../feed/model/audience.ts';
import { unshared } from '../../feed/model/audience.ts';
import type { EventDraft } from '../../feed/model/event.ts';
import { eventOf } from '../../feed/model/write.ts';
import { fittedListName } from '../../items/fitting.ts';
import type { ItemList } from '../../items/item.ts';
import type { Reading } from '../../items/reading.ts';
import { quoted } from '../../items/reading.ts';
import { colorInput } from '../../lists/model/list.input.ts';
import type { TodoList } from '../../lists/model/list.ts';
import { newList } from '../../lists/model/list.ts';
import type { ImportScope, ImportStores } from './import-scope.ts';
import { lifeOf } from './item.record.ts';

/** Where imported todos go. A null `listId` means the inbox. */
export interface Destination {
  readonly listId: string | null;
  readonly ownerId: string;
}

function nameOf({ name }: ItemList): string {
  return fittedListName(name);
}

export function folded(name: string): string {
  return name.normalize('NFC').toUpperCase().toLowerCase();
}

function isNamed(list: ItemList | undefined): list is ItemList {
  return Boolean(list?.uid ?? list?.name.trim());
}

/** Finds or creates the lists of one import. A shared list gets todos only if the user chose it by `listId`. */
export class ImportLists {
  readonly chosen: ListAudience | undefined;
  readonly #stores: ImportStores;
  readonly #tx: Transaction;
  readonly #userId: string;
  readonly #reading: Reading;
  readonly #visible: TodoList[];
  readonly #unshared: Set<string>;
  readonly #found = new Map<string, string>();
  /** The ids of the lists that have been created, in that order, by `placeOf`. */
  readonly #created = new Map<string, string>();
  /** How many todos each list, or the inbox, has been given. A new list with none has 0. */
  readonly #counts = new Map<string | null, number>();

  private constructor(scope: ImportScope, chosen: ListAudience | undefined, visible: TodoList[], alone: Set<string>) {
    this.#stores = scope.stores;
    this.#tx = scope.tx;
    this.#userId = scope.userId;
    this.#reading = scope.reading;
    this.chosen = chosen;
    this.#visible = visible;
    this.#unshared = alone;
  }

  /** Takes every lock that the import needs at the start, so that the transaction never has to be restarted. */
  static async open(scope: ImportScope, chosenId: string | null | undefined): Promise<ImportLists> {
    const { stores, tx, userId } = scope;
    const chosen = chosenId ? await stores.access.enter(tx, userId, chosenId, 'EDITOR') : undefined;
    const visible = await stores.lists.all(userId, tx);
    const audiences = await stores.access.audiencesOf(
      tx,
      visible.map(({ id }) => id),
    );
    const alone = audiences.filter(({ guests }) => guests.size === 0).map(({ listId }) => listId);
    return new ImportLists(scope, chosen, visible, new Set(alone));
  }

  get created(): number {
    return this.#created.size;
  }

  /** The lists that have been created, or given todos. */
  get filled(): string[] {
    return [...this.#counts.keys()].filter((id) => id !== null);
  }

  /** Warns of an archived list that the user did not choose, because the user would not find its new todos otherwise. */
  countTodoIn(listId: string | null): void {
    const isFirst = !this.#counts.has(listId) && listId !== this.chosen?.listId;
    const list = isFirst ? this.#visible.find(({ id }) => id === listId) : undefined;
    if (list?.archived)
      this.#reading.warn(`list ${quoted(list.name)}`, 'It has been given todos, and is still archived.');
    this.#counts.set(listId, (this.#counts.get(listId) ?? 0) + 1);
  }

  /** Returns one event for each list that the import has changed, and for the inbox. */
  eventsBy(actor: Actor): EventDraft[] {
    return [...this.#counts].map(([listId, count]) => {
      const audience = this.chosen?.listId === listId ? this.chosen : unshared(listId, this.#userId);
      const title = this.#visible.find(({ id }) => id === listId)?.name ?? 'Inbox';
      return eventOf(
        actor,
        audience,
        count > 0 ? { kind: 'TODOS_IMPORTED', title, count } : { kind: 'LIST_CREATED', title },
      );
    });
  }

  /** Returns a text that identifies the list, without creating it. Do not change it: stored import keys use it. */
  placeOf(list: ItemList | undefined): string {
    if (list?.uid) return `list ${list.uid}`;
    return list?.name.trim() ? `named ${folded(nameOf(list))}` : `chosen ${this.chosen?.listId ?? 'inbox'}`;
  }

  isWritable(listId: string | null): boolean {
    return listId === null || listId === this.chosen?.listId || this.#unshared.has(listId);
  }

  async destinationOf(list: ItemList | undefined): Promise<Destination> {
    if (!isNamed(list)) return this.chosen ?? { listId: null, ownerId: this.#userId };
    const place = this.placeOf(list);
    const listId = this.#found.get(place) ?? (await this.#findOrCreate(list));
    this.#found.set(place, listId);
    return { listId, ownerId: this.#userId };
  }

  /**
   * Creates a list that has no todos in the file, unless the user can already see a matching list. Returns undefined if
   * only shared lists match.
   */
  async ensure(list: ItemList | undefined): Promise<Destination | undefined> {
    const matches = isNamed(list) ? await this.#matches(list) : [];
    return matches.length === 0 || matches.some((id) => this.#unshared.has(id)) ? this.destinationOf(list) : undefined;
  }

  /** A list is created when its first todo is stored. This puts the new lists in the file's order, after all others. */
  async orderAs(lists: readonly ItemList[]): Promise<void> {
    const present = [...this.#created.values()];
    const wanted = [...new Set(lists.flatMap((list) => this.#created.get(this.placeOf(list)) ?? []))];
    if (wanted.every((id, index) => id === present[index])) return;
    let last = present.at(-1) ?? null;
    for (const id of wanted) {
      await this.#reading.pace();
      if (id !== last) await this.#stores.listOrder.moveAfter(this.#tx, this.#userId, id, last);
      last = id;
    }
  }

  async #findOrCreate(list: ItemList): Promise<string> {
    const matches = await this.#matches(list);
    const own = matches.find((id) => this.#unshared.has(id));
    if (!own && matches.length > 0)
      this.#reading.warn(
        `list ${quoted(list.name)}`,
        'Your list of that name is shared, so a private one was made beside it. Only listId (--list) leads into a shared list.',
      );
    return own ?? this.#create(list);
  }

  /** Returns the ids of the visible lists that match: by id or import key if `list` has a `uid`, otherwise by name. */
  async #matches(list: ItemList): Promise<string[]> {
    const { uid } = list;
    const imported = uid && (await this.#stores.keys.find(this.#tx, this.#userId, [digest(this.placeOf(list))]));
    const ids = [uid, ...(imported ? imported.values() : [])];
    const name = folded(nameOf(list));
    return this.#visible
      .filter((each) => (uid ? ids.includes(each.id) : folded(each.name) === name))
      .map(({ id }) => id);
  }

  async #create(given: ItemList): Promise<string> {
    const { now, warn } = this.#reading;
    const name = nameOf(given) || 'Unnamed';
    if (name !== given.name.trim())
      warn(`list ${quoted(given.name)}`, `Its name does not fit, and has become ${quoted(name)}.`);
    const fresh = newList(this.#userId, { name, color: colorInput.safeParse(given.color).data }, now);
    const list = { ...fresh, ...lifeOf(given, now), archived: given.archived ?? false };
    await this.#stores.lists.insert(this.#tx, list, this.#visible);
    if (given.uid)
      await this.#stores.keys.put(this.#tx, this.#userId, 'list_id', new Map([[digest(this.placeOf(given)), list.id]]));
    this.#visible.push(list);
    this.#unshared.add(list.id);
    this.#counts.set(list.id, 0);
    this.#created.set(this.placeOf(given), list.id);
    return list.id;
  }
}
