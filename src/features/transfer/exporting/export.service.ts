import { dayAt } from '../../../core/calendar.ts';
import { DomainError, invalidInput } from '../../../core/errors.ts';
import { pacer } from '../../../core/pacing/pace.ts';
import { Turns } from '../../../core/pacing/turns.ts';
import { now } from '../../../core/values.ts';
import type { LongTransactions } from '../../../platform/database/long-transactions.ts';
import type { Authenticator } from '../../accounts/authenticator.ts';
import { callerIdOf, type User } from '../../accounts/users/user.ts';
import type { Viewer } from '../../accounts/users/viewer.ts';
import type { SavedFilterService } from '../../filters/saved-filter.service.ts';
import type { Item } from '../../items/item.ts';
import type { ListService } from '../../lists/list.service.ts';
import { noSuchList } from '../../lists/model/access.ts';
import { byPosition } from '../../lists/model/list-order.ts';
import type { SectionService } from '../../lists/section.service.ts';
import type { ExportFormat, Format } from '../formats/format-names.ts';
import { EXPORTS, isExportFormat } from '../formats/format-names.ts';
import type { ExportRepository } from './export.repository.ts';
import type { ExportLinks } from './export-links.ts';
import { EXPORT_LINK_MINUTES } from './export-links.ts';

const MAX_WAIT_MS = 10_000;

interface Dependencies {
  readonly repository: ExportRepository;
  readonly links: ExportLinks;
  readonly long: LongTransactions;
  readonly lists: ListService;
  readonly sections: SectionService;
  readonly savedFilters: SavedFilterService;
  readonly authenticator: Authenticator;
  readonly poolSize: number;
}

export interface ExportLink {
  readonly url: string;
  readonly filename: string;
}

/** What to export, and for whom. */
export interface ExportRequest {
  readonly user: Pick<User, 'id' | 'makerId' | 'timeZone'>;
  readonly format: ExportFormat;
  readonly listId: string | null;
}

type Sink = (content: AsyncIterable<string | Buffer>) => Promise<unknown>;

/** Streams each export from one database snapshot. The format writers are loaded on the first export. */
export class ExportService {
  readonly #deps: Dependencies;
  readonly #turns: Turns;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
    // Limits concurrent downloads, because each holds a database connection until its client has read the file.
    this.#turns = new Turns({ user: 2, server: Math.max(1, Math.floor(dependencies.poolSize / 3)) });
  }

  async linkFor(viewer: Viewer, format: Format, listId: string | null, baseUrl: string): Promise<ExportLink> {
    if (!isExportFormat(format)) throw invalidInput([{ path: ['format'], message: `${format} can only be imported.` }]);
    const { user, grant, loginId } = viewer;
    // A login lasts longer than its access token, so only an API token's expiry shortens the link.
    const expiresAt = Math.min(
      Date.now() + EXPORT_LINK_MINUTES * 60_000,
      (loginId ? null : viewer.expiresAt) ?? Infinity,
    );
    const url = baseUrl + this.#deps.links.pathOf({ userId: user.id, grant, format, listId, expiresAt });
    return { url, filename: await this.filenameOf({ user, format, listId }) };
  }

  async redeem(query: URLSearchParams): Promise<ExportRequest> {
    const ticket = this.#deps.links.read(query);
    const user = ticket && (await this.#deps.authenticator.userOfGrant(ticket.userId, ticket.grant));
    if (user) return { user, format: ticket.format, listId: ticket.listId };
    throw new DomainError('FORBIDDEN', 'This link has expired or is not genuine. Query `exportTodos` again.');
  }

  async filenameOf({ user, format, listId }: ExportRequest): Promise<string> {
    const list = listId ? await this.#deps.lists.find(user.id, listId) : undefined;
    if (listId && !list) throw noSuchList(listId);
    const name = list?.name.replace(/[^\p{L}\p{M}\d]+/gu, '-').replace(/^-|-$/g, '');
    return `${name || 'todoql'}-${dayAt(now(), user.timeZone)}.${EXPORTS[format].extension}`;
  }

  /** Calls `write` once the limit on concurrent downloads allows it. Fails if the wait exceeds `MAX_WAIT_MS`. */
  download(request: ExportRequest, sink: Sink, signal: AbortSignal): Promise<unknown> {
    return new Promise((resolve, reject) => {
      let waiting = true;
      const timer = setTimeout(() => {
        waiting = false;
        reject(new DomainError('UNAVAILABLE', 'Other exports are still running. Try again.'));
      }, MAX_WAIT_MS);
      const begin = async (): Promise<unknown> => {
        clearTimeout(timer);
        return waiting && this.write(request, sink, { signal });
      };
      this.#turns.run(callerIdOf(request.user), begin).then(resolve, reject);
    });
  }

  /** Streams the export to `sink`, and returns the number of todos. */
  async write(
    { user, format, listId }: ExportRequest,
    sink: Sink,
    { signal, onProgress }: { signal?: AbortSignal; onProgress?: (done: number) => void },
  ): Promise<number> {
    const { repository, long, lists, sections, savedFilters } = this.#deps;
    const [{ write }, { itemListOf, itemOf }] = await Promise.all([
      import('../formats/writers.ts'),
      import('./exported-item.ts'),
    ]);
    return long.snapshot(signal, async (tx) => {
      const visible = (await lists.all(user.id, tx)).filter(({ id }) => id === (listId ?? id)).sort(byPosition);
      const sectionsOf = await sections.ofLists(
        tx,
        visible.map(({ id }) => id),
      );
      const byId = new Map(visible.map((list) => [list.id, itemListOf(list, sectionsOf.get(list.id))]));
      if (listId && !byId.has(listId)) throw noSuchList(listId);
      let count = 0;
      async function* items(): AsyncGenerator<Item> {
        const whole = format === 'TODOQL';
        const scope = { userId: user.id, listId, whole, withAppTexts: whole || format === 'ICALENDAR' };
        const pace = pacer();
        for await (const each of repository.todos(tx, scope)) {
          await pace();
          yield itemOf(each, byId.get(each.todo.listId ?? ''), user.id);
          count++;
          onProgress?.(count);
        }
      }
      await sink(
        write(format, items(), [...byId.values()], {
          timeZone: user.timeZone,
          now: now(),
          list: byId.get(listId ?? ''),
          savedFilters: format === 'TODOQL' && !listId ? await savedFilters.all(user.id, tx) : [],
        }),
      );
      return count;
    });
  }
}
