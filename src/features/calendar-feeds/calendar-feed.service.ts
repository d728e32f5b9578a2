import { randomUUID } from 'node:crypto';
import { addDays, dayAt } from '../../core/calendar.ts';
import { DomainError } from '../../core/errors.ts';
import { hashCode, newCode } from '../../core/secrets/codes.ts';
import { digest } from '../../core/secrets/digest.ts';
import { type Day, now } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { LoginService } from '../accounts/logins/login.service.ts';
import type { UserService } from '../accounts/user.service.ts';
import type { Viewer } from '../accounts/users/viewer.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { ListService } from '../lists/list.service.ts';
import { noSuchList } from '../lists/model/access.ts';
import type { Todo, TodoFilter } from '../todos/model/todo.ts';
import type { TodoReadingService } from '../todos/todo-reading.service.ts';
import type { CalendarFeedRepository } from './calendar-feed.repository.ts';
import { type CalendarFeed, type CreatedCalendarFeed, MAX_EVENTS, MAX_FEEDS } from './calendar-feed.ts';

interface Dependencies {
  readonly calendarFeeds: CalendarFeedRepository;
  readonly logins: LoginService;
  readonly users: UserService;
  readonly lists: ListService;
  readonly todoReading: TodoReadingService;
  readonly feed: FeedService;
}

export interface OpenedFeed {
  readonly userId: string;
  /** It changes whenever the text may have. */
  readonly version: string;
  text(): Promise<AsyncIterable<string>>;
}

const BATCH = 500;
/** In a feed that is too long, todos that have been overdue for longer than this are the first to be left out. */
const RECENT_DAYS = 30;

export class CalendarFeedService {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  list(userId: string): Promise<CalendarFeed[]> {
    return this.#deps.calendarFeeds.list(userId);
  }

  async create(viewer: Viewer, name: string, listId: string | null): Promise<CreatedCalendarFeed> {
    const { calendarFeeds, logins, lists } = this.#deps;
    const userId = viewer.user.id;
    if (listId && !(await lists.find(userId, listId))) throw noSuchList(listId);
    return logins.whileValid(viewer, async (tx) => {
      if ((await calendarFeeds.list(userId, tx)).length >= MAX_FEEDS)
        throw new DomainError('LIMIT_EXCEEDED', `A user may have ${MAX_FEEDS} calendar feeds at most. Delete one.`);
      const [feed, key] = [{ id: randomUUID(), userId, name, listId }, newCode()];
      await calendarFeeds.insert(tx, feed, hashCode(key));
      return { feed, key };
    });
  }

  delete(viewer: Viewer, id: string): Promise<CalendarFeed> {
    const { calendarFeeds, logins } = this.#deps;
    return logins.whileValid(viewer, async (tx) => {
      const feed = (await calendarFeeds.list(viewer.user.id, tx)).find((each) => each.id === id);
      if (!feed) throw new DomainError('NOT_FOUND', `There is no calendar feed ${id}.`, { id });
      await calendarFeeds.delete(tx, { id });
      return feed;
    });
  }

  deleteAll(tx: Transaction, userId: string): Promise<void> {
    return this.#deps.calendarFeeds.delete(tx, { userId });
  }

  /** Returns undefined if no feed has this key, or its user is disabled. */
  async open(key: string): Promise<OpenedFeed | undefined> {
    const { calendarFeeds, users, feed } = this.#deps;
    const found = await calendarFeeds.findByKeyHash(hashCode(key));
    const user = found && (await users.find(found.userId));
    if (!found || !user || user.disabled) return undefined;
    const { timeZone } = user;
    const today = dayAt(now(), timeZone);
    return {
      userId: user.id,
      // The state is read before the todos, so a write in between makes the next request fetch them again.
      version: digest(`${found.id} ${await feed.stateOf(user.id)} ${timeZone} ${today}`),
      text: async () =>
        (await import('./calendar-writer.ts')).writeCalendar(
          { name: found.name, timeZone },
          this.#todosOf(found, today),
        ),
    };
  }

  async *#todosOf({ userId, listId }: CalendarFeed, today: Day): AsyncGenerator<Todo> {
    const open: TodoFilter = { listId, status: ['PENDING', 'IN_PROGRESS'] };
    const parts = [
      [{ ...open, dueFrom: addDays(today, -RECENT_DAYS) }, 'ASC'],
      [{ ...open, dueTo: addDays(today, -RECENT_DAYS - 1) }, 'DESC'],
    ] as const;
    // A todo whose day changes meanwhile may be read twice.
    const seen = new Set<string>();
    for (const [filter, direction] of parts) {
      for await (const todos of this.#deps.todoReading.batches(userId, filter, BATCH, {
        field: 'DUE_DATE',
        direction,
      })) {
        for (const todo of todos) {
          if (!seen.has(todo.id)) yield todo;
          if (seen.add(todo.id).size >= MAX_EVENTS) return;
        }
      }
    }
  }
}
