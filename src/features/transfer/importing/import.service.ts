import { DomainError } from '../../../core/errors.ts';
import { Turns } from '../../../core/pacing/turns.ts';
import type { Upload } from '../../../core/upload.ts';
import { UPLOAD_SECONDS } from '../../../core/upload.ts';
import type { LongTransactions } from '../../../platform/database/long-transactions.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { User } from '../../accounts/users/user.ts';
import type { Viewer } from '../../accounts/users/viewer.ts';
import { MAX_SAVED_FILTERS } from '../../filters/saved-filter.ts';
import { quoted } from '../../items/reading.ts';
import type { ImportCounts, ImportLimits, ImportOptions, ImportReport } from './import.ts';
import { API_LIMITS_MESSAGE, BY_API, ImportReading, NO_LIMITS } from './import.ts';
import type { ImportSource } from './import-file.ts';
import type { ImportStores } from './import-scope.ts';

// Limits concurrent imports, because each holds a file's todos in memory and uses a database connection.
const AT_ONCE = { user: 1, server: 2 } as const;
// An import stops this long before its request times out, so that it can roll back and tell the client that nothing was
// stored.
const MARGIN_MS = 5000;
const MANY = 1000;

interface Dependencies extends ImportStores {
  readonly long: LongTransactions;
}

type Importer = Pick<Viewer, 'user' | 'actor'>;
type OnProgress = (done: number, total: number) => void;

/** Thrown to roll back the transaction of a dry run. */
class DryRunEnded extends Error {
  readonly counts: ImportCounts;

  constructor(counts: ImportCounts) {
    super('A dry run is rolled back');
    this.counts = counts;
  }
}

/** Each import is one transaction. The formats and their parsers are loaded by the first import. */
export class ImportService {
  readonly #deps: Dependencies;
  readonly #turns = new Turns(AT_ONCE);

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  /** `startedAt` is when the request began, by `performance.now`. */
  async fromUpload(
    importer: Importer,
    upload: Upload,
    options: ImportOptions,
    startedAt: number,
  ): Promise<ImportReport> {
    const { user } = importer;
    const { feed, access } = this.#deps;
    const { listId } = options;
    if (user.makerId) throw new DomainError('FORBIDDEN', 'A bot cannot import.');
    // Permission is checked before the file is read, to refuse early, and again under the lock, where it cannot change.
    if (listId) await feed.write(user.id, (tx) => access.enter(tx, user.id, listId, 'EDITOR'));
    const file = await upload.read({ bytes: BY_API.fileBytes, message: API_LIMITS_MESSAGE });
    const limits = { ...BY_API, deadline: startedAt + UPLOAD_SECONDS * 1000 - MARGIN_MS };
    return this.#turns.run(user.id, () => this.#import(importer, file, options, limits, () => {}));
  }

  fromPath(user: User, path: string, options: ImportOptions, onProgress: OnProgress): Promise<ImportReport> {
    return this.#import({ user, actor: { userId: user.id, via: 'COMMAND' } }, path, options, NO_LIMITS, onProgress);
  }

  async #import(
    { user, actor }: Importer,
    source: ImportSource,
    options: ImportOptions,
    limits: ImportLimits,
    onProgress: OnProgress,
  ): Promise<ImportReport> {
    const { feed, long, savedFilters } = this.#deps;
    const [{ withContents }, { ImportLists }, { ImportRun }] = await Promise.all([
      import('./import-file.ts'),
      import('./import-lists.ts'),
      import('./import-run.ts'),
    ]);
    const reading = new ImportReading(options.timeZone ?? user.timeZone, options, limits);
    return withContents(source, options.format ?? undefined, reading, limits, async (contents) => {
      const store = async (tx: Transaction): Promise<ImportCounts> => {
        const scope = { stores: this.#deps, tx, userId: user.id, actor, reading };
        const run = new ImportRun(scope, await ImportLists.open(scope, options.listId));
        const counts = await long.filling(tx, () => run.store(contents, (done) => onProgress(done, contents.count)));
        for (const { name } of await savedFilters.adopt(tx, user.id, contents.savedFilters ?? []))
          reading.warn(
            `the filter ${quoted(name)}`,
            `It was left out. A user has ${MAX_SAVED_FILTERS} saved filters at most.`,
          );
        if (options.dryRun) throw new DryRunEnded(counts);
        return counts;
      };
      const counts = await feed.write(user.id, store).catch((error: unknown) => {
        if (error instanceof DryRunEnded) return error.counts;
        throw error;
      });
      if (counts.created >= MANY && !options.dryRun)
        await long.noteGrowth(counts.created, 'todos', 'owner_id, list_id, parent_id', 'comments (todo_id)');
      return { format: contents.format, ...counts, warningCount: reading.warningCount, warnings: reading.warnings };
    });
  }
}
