import { LongTransactions } from '../../platform/database/long-transactions.ts';
import type { Feature } from '../../platform/feature.ts';
import type { AppTexts } from '../items/app-texts.ts';
import { ExportRepository } from './exporting/export.repository.ts';
import { exportRoute } from './exporting/export.route.ts';
import { ExportService } from './exporting/export.service.ts';
import { ExportLinks } from './exporting/export-links.ts';
import { ImportService } from './importing/import.service.ts';
import { ImportKeyEntity } from './importing/import-key.entity.ts';
import { ImportKeyRepository } from './importing/import-key.repository.ts';
import './transfer.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly appTexts: AppTexts;
    readonly exports: ExportService;
    readonly imports: ImportService;
  }
}

export const transferFeature: Feature<{ readonly DATABASE_POOL_SIZE: number }> = {
  entities: [ImportKeyEntity],

  compose({ settings, secret, database }, below) {
    const long = new LongTransactions(database);
    const keys = new ImportKeyRepository(database);
    const appTexts: AppTexts = {};
    const imports = new ImportService({ ...below, appTexts, keys, long });
    const exports = new ExportService({
      ...below,
      repository: new ExportRepository(database, long, appTexts),
      links: new ExportLinks(secret),
      long,
      poolSize: settings.DATABASE_POOL_SIZE,
    });
    return { services: { appTexts, imports, exports }, routes: [exportRoute(exports)] };
  },
};
