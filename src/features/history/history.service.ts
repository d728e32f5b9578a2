import { z } from 'zod';
import type { PageRequest, UncountedPage } from '../../core/paging.ts';
import { paginateUncounted } from '../../core/paging.ts';
import type { Event } from '../feed/model/event.ts';
import type { ListService } from '../lists/list.service.ts';
import type { HistoryRepository } from './history.repository.ts';
import type { EventFilter, ShownEvent } from './history.ts';
import { isOfList, shownTo } from './history.ts';

export class HistoryService {
  readonly #history: HistoryRepository;
  readonly #lists: ListService;

  constructor(history: HistoryRepository, lists: ListService) {
    this.#history = history;
    this.#lists = lists;
  }

  list(
    userId: string,
    request: Pick<PageRequest, 'first' | 'after'> & { filter?: EventFilter | null },
  ): Promise<UncountedPage<ShownEvent>> {
    return paginateUncounted<ShownEvent, number>(request, {
      position: z.int().min(0),
      positionOf: ({ id }) => id,
      read: async (slice) => this.#shown(userId, await this.#history.list(userId, request.filter ?? {}, slice)),
    });
  }

  /** Returns a copy of an event as the user may see it now, or undefined if the user may not. */
  async show(userId: string, event: Event): Promise<ShownEvent | undefined> {
    return (await this.#history.isVisible(userId, event)) ? (await this.#shown(userId, [event]))[0] : undefined;
  }

  async #shown(userId: string, events: readonly Event[]): Promise<ShownEvent[]> {
    const lists = events.some(({ changes }) => changes.some(isOfList)) ? await this.#lists.all(userId) : [];
    const listIds = new Set(lists.map(({ id }) => id));
    return events.map((event) => shownTo(userId, listIds, event));
  }
}
