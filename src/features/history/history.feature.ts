import type { Feature } from '../../platform/feature.ts';
import { FormerListEntity } from './former-list.entity.ts';
import { FormerListRepository } from './former-list.repository.ts';
import { HistoryRepository } from './history.repository.ts';
import { HistoryService } from './history.service.ts';
import { HistorySweepEntity } from './history-sweep.entity.ts';
import { RetentionRepository } from './retention.repository.ts';
import { RetentionService } from './retention.service.ts';
import './history.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly history: HistoryService;
  }
}

export const historyFeature: Feature<{ readonly HISTORY_DAYS: number }> = {
  entities: [FormerListEntity],
  disposable: [HistorySweepEntity],

  compose({ settings, database }, { events, lists, deletedLists, ids, users }) {
    const formerLists = new FormerListRepository(database);
    const repository = new RetentionRepository(database);
    const retention = new RetentionService({ retention: repository, formerLists, events, days: settings.HISTORY_DAYS });
    deletedLists.addHook(retention);
    ids.shareWith(FormerListEntity.meta.tableName, (tx, userId, taken) => retention.forgetLists(tx, userId, taken));
    // The other erasers make events as they take the user out of lists.
    users.beforeErasing((tx, userId) => retention.forgetUser(tx, userId), { atEnd: true });
    return {
      services: { history: new HistoryService(new HistoryRepository(database), lists) },
      sweeps: [() => retention.dropExpired(), () => retention.trim(), () => formerLists.deleteEmpty()],
    };
  },
};
