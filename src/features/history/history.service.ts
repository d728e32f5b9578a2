import { z } from 'zod';
import type { PageRequest, UncountedPage } from '../../core/paging.ts';
import { paginateUncounted } from '../../core/paging.ts';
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
      read: async (slice) => {
        const events = await this.#history.list(userId, request.filter ?? {}, slice);
        const lists = events.some(({ changes }) => changes.some(isOfList)) ? await this.#lists.all(userId) : [];
        const listIds = new Set(lists.map(({ id }) => id));
        return events.map((event) => shownTo(userId, listIds, event));
      },
    });
  }
}
