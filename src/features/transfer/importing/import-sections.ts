import { fittedSectionName, withTag } from '../../items/fitting.ts';
import type { Item, ItemList, ItemSection } from '../../items/item.ts';
import { quoted } from '../../items/reading.ts';
import { MAX_SECTIONS } from '../../lists/model/section.ts';
import type { Branch } from './arranging.ts';
import { nearest } from './arranging.ts';
import type { ImportLists } from './import-lists.ts';
import { folded } from './import-lists.ts';
import type { ImportScope } from './import-scope.ts';

// Names that differ only after this many characters are one section. That bounds the work for each item.
const COMPARED_LENGTH = 1000;

/** The stored sections of one list, and the file's sections that they stand for. */
interface Matching {
  /** The sections that the list had, and that no section of the file has matched yet. Their names are folded. */
  readonly unmatched: { readonly id: string; readonly name: string }[];
  count: number;
  /** By `sectionKeyOf`. Null for a section that could not be made. */
  readonly ids: Map<string, string | null>;
}

/** Identifies a section within its list. Only our archive can tell two sections of one name apart. */
function sectionKeyOf({ uid, name }: ItemSection): string {
  return uid ? `id ${uid}` : `named ${folded(name.slice(0, COMPARED_LENGTH))}`;
}

/** Finds or creates the sections of one import. */
export class ImportSections {
  readonly #scope: ImportScope;
  readonly #lists: ImportLists;
  /** The file's sections that have not been looked for yet, by `placeOf` their list, and then by `sectionKeyOf`. */
  readonly #waiting = new Map<string, Map<string, ItemSection>>();
  /** By list id, or null for the inbox. */
  readonly #matchings = new Map<string | null, Matching>();

  constructor(scope: ImportScope, lists: ImportLists) {
    this.#scope = scope;
    this.#lists = lists;
  }

  /** Notes that the file has this section. A section that is noted twice keeps its first place. */
  note(list: ItemList | undefined, section: ItemSection): void {
    const [place, key] = [this.#lists.placeOf(list), sectionKeyOf(section)];
    const sections = this.#waiting.get(place) ?? new Map<string, ItemSection>();
    if (!sections.has(key)) this.#waiting.set(place, sections.set(key, section));
  }

  /** Gives `listId` all the sections that were noted for `list`, in their order. A second call does nothing. */
  async addTo(listId: string | null, list: ItemList | undefined): Promise<void> {
    const place = this.#lists.placeOf(list);
    const sections = this.#waiting.get(place);
    if (!sections) return;
    this.#waiting.delete(place);
    const inOrder = [...sections.values()].sort(
      (one, other) => (one.order ?? Number.MAX_VALUE) - (other.order ?? Number.MAX_VALUE),
    );
    await this.#findOrCreate(listId, inOrder);
  }

  /** Returns the id of the item's section. If the todo cannot be in that section, the item gets its name as a tag. */
  async place({ item, parent }: Branch, listId: string | null, isSubtask: boolean): Promise<[string | null, Item]> {
    const { reading } = this.#scope;
    const { section } = item;
    if (!section) return [null, item];
    if (isSubtask && listId) {
      const above = parent && nearest(parent, 'section');
      if (above && sectionKeyOf(above) === sectionKeyOf(section)) return [null, item];
      reading.warn(item.where, `A subtask cannot be in the section ${quoted(section.name)}, and has that as a tag.`);
      return [null, withTag(item, section.name, reading)];
    }
    const id = await this.#idOf(listId, section);
    return [id, id ? item : withTag(item, section.name, reading)];
  }

  /** Returns null if the list cannot have the section. The report then has a warning. */
  async #idOf(listId: string | null, section: ItemSection): Promise<string | null> {
    const { ids } = await this.#matchingOf(listId);
    const key = sectionKeyOf(section);
    if (!ids.has(key)) await this.#findOrCreate(listId, [section]);
    return ids.get(key) ?? null;
  }

  async #findOrCreate(listId: string | null, sections: readonly ItemSection[]): Promise<void> {
    const { stores, tx, userId, reading } = this.#scope;
    const matching = await this.#matchingOf(listId);
    const match = (section: ItemSection, index: number): boolean => {
      const [stored] = index < 0 ? [] : matching.unmatched.splice(index, 1);
      if (stored) matching.ids.set(sectionKeyOf(section), stored.id);
      return stored !== undefined;
    };
    // Ids are matched first, because a section of the archive may have been renamed to another's name since.
    for (const section of sections.filter(({ uid }) => uid))
      match(
        section,
        matching.unmatched.findIndex(({ id }) => id === section.uid),
      );

    const fresh: { key: string; name: string }[] = [];
    for (const section of sections) {
      await reading.pace();
      const [key, name] = [sectionKeyOf(section), fittedSectionName(section.name) || 'Unnamed'];
      const sought = folded(name);
      const index = matching.unmatched.findIndex((each) => each.name === sought);
      if (matching.ids.has(key) || match(section, index)) continue;
      const warn = (message: string): void => reading.warn(`section ${quoted(section.name)}`, message);
      if (listId && matching.count + fresh.length < MAX_SECTIONS) {
        if (name !== section.name.trim()) warn(`Its name does not fit, and has become ${quoted(name)}.`);
        fresh.push({ key, name });
      } else {
        const obstacle = listId ? `A list has ${MAX_SECTIONS} sections at most` : 'The inbox has no sections';
        warn(`${obstacle}, so it was not made. Any todos in it have its name as a tag.`);
        matching.ids.set(key, null);
      }
    }
    const names = fresh.map(({ name }) => name);
    const added = listId ? await stores.sections.addAll(tx, userId, listId, names) : [];
    for (const [index, { key }] of fresh.entries()) matching.ids.set(key, added[index]?.id ?? null);
    matching.count += added.length;
  }

  async #matchingOf(listId: string | null): Promise<Matching> {
    const known = this.#matchings.get(listId);
    if (known) return known;
    const { stores, tx } = this.#scope;
    const stored = (listId && (await stores.sections.ofLists(tx, [listId])).get(listId)) || [];
    const unmatched = stored.map(({ id, name }) => ({ id, name: folded(name) }));
    const matching: Matching = { unmatched, count: stored.length, ids: new Map() };
    this.#matchings.set(listId, matching);
    return matching;
  }
}
