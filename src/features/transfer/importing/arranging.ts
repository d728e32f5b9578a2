import { groupBy } from '../../../core/pacing/batches.ts';
import { digest } from '../../../core/secrets/digest.ts';
import { idInput } from '../../../core/values.ts';
import type { Item } from '../../items/item.ts';
import type { Reading } from '../../items/reading.ts';
import { quoted } from '../../items/reading.ts';
import { MAX_LEVELS } from '../../todos/model/todo-forest.ts';

/** An item in its tree. */
export interface Branch {
  readonly item: Item;
  /** The import key. It is the same in every import of this item, so that a repeated import can skip the item. */
  readonly key: string;
  /** The import key that release 0.2.0 gave the item, if it differs from `key`. */
  readonly formerKey?: string;
  readonly parent?: Branch;
  /** The uid of a parent that is not among these items. It may have been imported before. */
  readonly absentParent?: string;
}

/** Returns the import key for a `uid`. Do not change the formula: keys are stored in the database. */
export function keyOfUid(uid: string): string {
  return digest(`uid ${idInput.safeParse(uid).data ?? uid}`);
}

export const LIFTED = 'It is at the top level.';

/** Returns the item's list or section. If the item names none, returns that of the nearest ancestor that names one. */
export function nearest<Field extends 'list' | 'section'>({ item, parent }: Branch, field: Field): Item[Field] {
  let [found, above] = [item[field], parent];
  for (let level = 0; !found && above && level < MAX_LEVELS; level++)
    [found, above] = [above.item[field], above.parent];
  return found;
}

/**
 * Orders the items depth-first, with siblings sorted by `order`, and gives each its import key. `placeOf` identifies
 * the list that a top-level item goes into.
 */
export async function arranged(
  items: readonly Item[],
  placeOf: (item: Item) => string,
  reading: Reading,
): Promise<Branch[]> {
  const formerKeys = await formerKeysOf(items, placeOf, reading);
  const { parents, absent } = await parentsOf(items, reading);
  const children = groupBy(items, (item) => parents.get(item));
  const under = (parent: Branch | undefined): [Item, Branch | undefined][] =>
    (children.get(parent?.item) ?? [])
      .sort((one, other) => (one.order ?? Number.MAX_VALUE) - (other.order ?? Number.MAX_VALUE))
      .map((item): [Item, Branch | undefined] => [item, parent])
      .reverse();

  const branches: Branch[] = [];
  const times = new Map<string, number>();
  const titles = new Map<string, string>();
  const keyOf = ({ uid, source, title, where }: Item, place: string): string => {
    if (uid) {
      // A UID need only be unique within one list, so the same UID with a different title counts as another todo.
      if (titles.get(uid) === title) reading.warn(where, 'It is in the file twice. The first was taken.');
      if (!titles.has(uid)) titles.set(uid, title);
      return keyOfUid(titles.get(uid) === title ? uid : `${uid} ${title}`);
    }
    const content = digest(JSON.stringify([place, source]));
    times.set(content, (times.get(content) ?? 0) + 1);
    return digest(`${content} ${times.get(content)}`);
  };
  // Uses a stack instead of recursion, because a chain of parents can be as long as the file.
  for (let stack = under(undefined), next = stack.pop(); next; next = stack.pop()) {
    await reading.pace();
    const [item, parent] = next;
    const key = keyOf(item, parent?.key ?? placeOf(item));
    const formerKey = formerKeys.get(item) === key ? undefined : formerKeys.get(item);
    const branch = { item, parent, key, formerKey, absentParent: absent.get(item) };
    branches.push(branch);
    for (const child of under(branch)) stack.push(child);
  }
  return branches;
}

/**
 * Returns the import keys that release 0.2.0 gave the items. It rebuilds the whole tree as that release read it,
 * because an item's key can depend on its parent's key.
 */
async function formerKeysOf(
  items: readonly Item[],
  placeOf: (item: Item) => string,
  reading: Reading,
): Promise<Map<Item | undefined, string>> {
  if (!items.some(({ formerly }) => formerly)) return new Map();
  const present = new Map<Item, Item>();
  for (const item of items) {
    await reading.pace();
    present.set({ ...item, ...item.formerly, order: undefined, formerly: undefined }, item);
  }
  const branches = await arranged([...present.keys()], placeOf, { ...reading, warn: () => {} });
  return new Map(branches.map(({ item, key }) => [present.get(item), key]));
}

async function parentsOf(
  items: readonly Item[],
  { warn, pace }: Reading,
): Promise<{ parents: Map<Item, Item>; absent: Map<Item, string> }> {
  const byName = new Map<string | undefined, Item>();
  for (const item of items) {
    await pace();
    if (!byName.has(item.uid ?? item.ref)) byName.set(item.uid ?? item.ref, item);
  }
  const [parents, absent] = [new Map<Item, Item>(), new Map<Item, string>()];
  for (const item of items) {
    await pace();
    if (!item.parent) continue;
    const parent = byName.get(item.parent);
    if (item.recurrence) warn(item.where, `A todo that repeats cannot be a subtask. ${LIFTED}`);
    else if (parent) parents.set(item, parent);
    else if (item.uid) absent.set(item, item.parent);
    else warn(item.where, `Its parent ${quoted(item.parent)} is not in the file. ${LIFTED}`);
  }

  const walkOf = new Map<Item, Item>();
  for (const first of parents.keys()) {
    await pace();
    let item: Item | undefined = first;
    for (; item && !walkOf.has(item); item = parents.get(item)) walkOf.set(item, first);
    if (!item || walkOf.get(item) !== first) continue;
    parents.delete(item);
    warn(item.where, `It would be its own subtask. ${LIFTED}`);
  }
  return { parents, absent };
}
