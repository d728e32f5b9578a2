import { randomUUID } from 'node:crypto';
import { DomainError, idTaken, invalidInput } from '../../core/errors.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { Actor } from '../accounts/users/actor.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { ListAudience } from '../feed/model/audience.ts';
import { everyoneIn } from '../feed/model/audience.ts';
import type { FieldChange } from '../feed/model/event.ts';
import { eventOf } from '../feed/model/write.ts';
import type { AccessService } from './access.service.ts';
import type { ListService } from './list.service.ts';
import { assertRole, roleIn } from './model/access.ts';
import type { TodoList } from './model/list.ts';
import type { Section, SectionDraft } from './model/section.ts';
import { assertSectionsFit, noSuchSection, sectionChange, sectionMove } from './model/section.ts';
import type { SectionRepository } from './storage/section.repository.ts';

/**
 * Lets a later feature take its own data out of a section that is being deleted. The section still has its row, and the
 * feeds of the list's members are locked.
 */
export type SectionHook = (tx: Transaction, audience: ListAudience, sectionId: string) => Promise<void>;

/** A section that is about to change, with all the sections of its list. */
interface Found {
  readonly audience: ListAudience;
  readonly section: Section;
  readonly all: readonly Section[];
}

interface Dependencies {
  readonly sections: SectionRepository;
  readonly lists: ListService;
  readonly access: AccessService;
  readonly feed: FeedService;
}

/** Reads and writes sections. A change brings their list on the feed of each member, and leaves its `version` alone. */
export class SectionService {
  readonly #deps: Dependencies;
  readonly #hooks: SectionHook[] = [];

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  onDeleting(hook: SectionHook): void {
    this.#hooks.push(hook);
  }

  ofList(userId: string, listId: string): Promise<Section[]> {
    return this.#deps.sections.ofList({ userId, listId });
  }

  /**
   * Returns the sections in order, by their list's id. A list that has none is left out. The caller must already have
   * checked the user's permission.
   */
  ofLists(tx: Transaction, listIds: readonly string[]): Promise<Map<string, Section[]>> {
    return this.#deps.sections.ofLists(tx, listIds);
  }

  /** Adds a last section. If the list already has a section with the draft's id, nothing changes, so a retry is safe. */
  create(actor: Actor, listId: string, { id, name }: SectionDraft): Promise<TodoList> {
    const { lists, access, feed } = this.#deps;
    return feed.write(actor.userId, async (tx) => {
      const audience = await access.enter(tx, actor.userId, listId, 'EDITOR');
      const all = await this.#allOf(tx, listId);
      if (all.some((each) => each.id === id)) return this.#record(tx, actor, audience, []);
      if (id) await lists.claimId(tx, actor.userId, id);
      await this.#append(tx, listId, all, [{ id: id ?? randomUUID(), name }]);
      return this.#record(tx, actor, audience, [sectionChange(null, name)]);
    });
  }

  /**
   * Adds last sections with these valid names, and returns them. It makes no event, since it is for an import, which
   * makes its own. Needs the user's feed locked.
   */
  async addAll(tx: Transaction, userId: string, listId: string, names: readonly string[]): Promise<Section[]> {
    if (names.length === 0) return [];
    const { lists, access } = this.#deps;
    const audience = await access.enter(tx, userId, listId, 'EDITOR');
    const added = names.map((name) => ({ id: randomUUID(), name }));
    await this.#append(tx, listId, await this.#allOf(tx, listId), added);
    await lists.touch(tx, audience);
    return added;
  }

  rename(actor: Actor, id: string, name: string): Promise<TodoList> {
    return this.#change(actor, id, async (tx, { section }) => {
      if (section.name === name) return [];
      await this.#deps.sections.rename(tx, id, name);
      return [sectionChange(section.name, name)];
    });
  }

  /** Puts a section just after another of its list, or first if `afterId` is null. */
  move(actor: Actor, id: string, afterId: string | null): Promise<TodoList> {
    return this.#change(actor, id, async (tx, { audience, section, all }) => {
      if (afterId === id) throw invalidInput([{ path: ['afterId'], message: 'A section cannot follow itself.' }]);
      const others = all.filter((each) => each !== section);
      const [from, to] = [all.indexOf(section), others.findIndex((each) => each.id === afterId) + 1];
      if (afterId && to === 0)
        throw new DomainError('NOT_FOUND', `The list has no section ${afterId}.`, { id: afterId });
      if (from === to) return [];
      await this.#deps.sections.renumber(tx, audience.listId, others.toSpliced(to, 0, section));
      return sectionMove(section, from, to);
    });
  }

  delete(actor: Actor, id: string): Promise<TodoList> {
    const { sections } = this.#deps;
    return this.#change(actor, id, async (tx, { audience, section, all }) => {
      for (const hook of this.#hooks) await hook(tx, audience, id);
      await sections.delete(tx, id);
      await sections.renumber(tx, audience.listId, all.toSpliced(all.indexOf(section), 1));
      return [sectionChange(section.name, null)];
    });
  }

  /** Runs `work` if the actor may change the section, and records the changes that `work` returns. */
  #change(
    actor: Actor,
    id: string,
    work: (tx: Transaction, found: Found) => Promise<FieldChange[]>,
  ): Promise<TodoList> {
    const { sections, access, feed } = this.#deps;
    return feed.write(actor.userId, async (tx) => {
      const listId = await sections.listIdOf(tx, id);
      const [audience] = await access.audiencesOf(tx, listId ? [listId] : []);
      const role = audience && roleIn(audience, actor.userId);
      // The errors name the section, so that a non-member does not learn the id of its list.
      if (!audience || !role) throw noSuchSection(id);
      assertRole(role, 'EDITOR', { id });
      await feed.include(tx, everyoneIn(audience));
      const all = await this.#allOf(tx, audience.listId);
      const section = all.find((each) => each.id === id);
      if (!section) throw noSuchSection(id);
      return this.#record(tx, actor, audience, await work(tx, { audience, section, all }));
    });
  }

  async #allOf(tx: Transaction, listId: string): Promise<Section[]> {
    return (await this.ofLists(tx, [listId])).get(listId) ?? [];
  }

  async #append(tx: Transaction, listId: string, all: readonly Section[], added: readonly Section[]): Promise<void> {
    assertSectionsFit(all.length + added.length);
    const stored = await this.#deps.sections.insert(tx, listId, added, all.length);
    const taken = added.find(({ id }) => !stored.includes(id));
    if (taken) throw idTaken(taken.id);
  }

  /** Records the changes, if there are any. Returns the list as the actor sees it. */
  async #record(tx: Transaction, actor: Actor, audience: ListAudience, changes: FieldChange[]): Promise<TodoList> {
    const { lists } = this.#deps;
    const list = await lists.get(tx, actor.userId, audience.listId);
    if (changes.length > 0)
      await lists.touch(tx, audience, eventOf(actor, audience, { kind: 'LIST_UPDATED', title: list.name, changes }));
    return list;
  }
}
