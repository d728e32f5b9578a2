import { groupBy } from '../../core/pacing/batches.ts';
import type { Feature } from '../../platform/feature.ts';
import { TextQuotaRepository } from './text-quota.repository.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly textQuota: TextQuotaRepository;
  }
}

export const quotaFeature: Feature<{ readonly TEXT_QUOTA_BYTES: number }> = {
  compose({ settings, database }, { todos }) {
    const textQuota = new TextQuotaRepository(database, settings.TEXT_QUOTA_BYTES);
    todos.addWriteHook({
      concerns: (before, after) => before !== undefined && before.ownerId !== after.ownerId,
      async write(tx, given) {
        for (const [ownerId, owned] of groupBy(given, (todo) => todo.ownerId))
          await textQuota.chargeFor(
            tx,
            ownerId,
            owned.map(({ id }) => id),
          );
      },
    });
    return { services: { textQuota } };
  },
};
