import { randomUUID } from 'node:crypto';
import { Turns } from '../../core/pacing/turns.ts';
import { now } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { JobRepository } from '../../platform/jobs/job.repository.ts';
import type { NotificationService } from '../notifications/notification.service.ts';
import type { NotificationDraft } from '../notifications/notification.ts';
import type { Todo } from '../todos/model/todo.ts';
import type { Copy } from '../todos/writing/todo-stores.ts';
import type { ReminderRepository } from './reminder.repository.ts';
import type { DueReminder } from './reminder.ts';
import { BATCH, JOB_KEY_PREFIX, reminderText, reminderTime } from './reminder.ts';

interface Dependencies {
  readonly reminders: ReminderRepository;
  readonly notifications: NotificationService;
  readonly jobs: JobRepository;
}

type Listener = (todoId: string) => Promise<void>;

/**
 * Schedules reminders, and makes notifications of those that are due. A job holds only an id and reads the rest when it
 * runs, so its data is current.
 */
export class ReminderService {
  readonly #deps: Dependencies;
  readonly #listeners: Listener[] = [];
  /**
   * Only one job at a time waits for a user's lock. The user's own writes then wait for one batch of reminders at most,
   * and no job fails by waiting too long behind the others.
   */
  readonly #turns = new Turns({ user: 1, server: Infinity });

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  /**
   * Moves or cancels the jobs of todos that `tx` has just written. The job itself checks whether its reminder was
   * already sent.
   */
  reschedule(tx: Transaction, todos: readonly Todo[]): Promise<void> {
    const jobs = todos.map((todo) => ({
      key: JOB_KEY_PREFIX + todo.id,
      payload: { todoId: todo.id },
      runAt: reminderTime(todo),
    }));
    return this.#deps.jobs.replace(tx, 'reminder', jobs);
  }

  async copySetters(tx: Transaction, copies: readonly Copy[]): Promise<void> {
    const reminding = copies.filter(({ copy }) => copy.remindAt);
    await this.#deps.reminders.copy(tx, 'reminder_setters', reminding);
  }

  /** A next occurrence whose reminder is due at once stays the doing of the member who completed the last. */
  async copyCauses(tx: Transaction, copies: readonly Copy[]): Promise<void> {
    const coming = copies.filter(({ copy }) => copy.listId && copy.remindAt && copy.remindAt > now());
    await this.#deps.reminders.copy(tx, 'reminder_causes', coming);
  }

  /** Schedules the reminders of imported todos. A reminder whose time has passed is marked as sent instead. */
  async adopt(tx: Transaction, todos: readonly Todo[]): Promise<void> {
    const at = now();
    const passed = todos.flatMap(({ id, remindAt }) => (remindAt && remindAt <= at ? id : []));
    const coming = todos.filter(({ remindAt }) => remindAt && remindAt > at);
    if (passed.length > 0) await this.#deps.reminders.markPassed(tx, passed);
    if (coming.length > 0) await this.reschedule(tx, coming);
  }

  /** Calls `listener` when a job finds nothing to do, as for a todo that is reopened after its reminder was made. */
  onAlreadyMade(listener: Listener): void {
    this.#listeners.push(listener);
  }

  /**
   * Makes the notification of a todo's reminder. It is stored with its deliveries and the mark that it was sent, so a
   * crash neither loses nor repeats it.
   */
  async remind(todoId: string): Promise<void> {
    const { reminders, notifications } = this.#deps;
    const remindInTurn = (userId: string): Promise<boolean> =>
      this.#turns.run(userId, () => notifications.write(userId, (tx) => this.#remindUser(tx, userId, todoId)));
    let userId = await reminders.recipientIfDue(todoId);
    if (userId === undefined) for (const listener of this.#listeners) await listener(todoId);
    // The recipient may change before their feed is locked. The loop then finds the new one.
    while (userId !== undefined && !(await remindInTurn(userId))) userId = await reminders.recipientIfDue(todoId);
  }

  /** Runs the job with which earlier releases put off the reminders that their daily limit held back. */
  async resume(userId: string): Promise<void> {
    while ((await this.#deps.reminders.queueWaiting(userId)) > 0);
  }

  /** Takes the user's other due reminders along. Returns whether the todo's own was among them. */
  async #remindUser(tx: Transaction, userId: string, todoId: string): Promise<boolean> {
    const { reminders, notifications, jobs } = this.#deps;
    const due = await reminders.claim(tx, userId, todoId);
    await notifications.add(
      tx,
      due.map((reminder) => draftOf(userId, reminder)),
    );
    const needless = due.flatMap(({ id }) =>
      id === todoId ? [] : { key: JOB_KEY_PREFIX + id, payload: { todoId: id }, runAt: null },
    );
    if (needless.length > 0) await jobs.replace(tx, 'reminder', needless);
    // One user's mass of reminders must not keep other users' jobs waiting.
    if (due.length >= BATCH / 4) await reminders.putJobsBack(tx, userId);
    return due.length > needless.length;
  }
}

function draftOf(userId: string, { id, title, listId, actorId, isOwn }: DueReminder): NotificationDraft {
  // The mark keeps a reminder from being made twice. A key from its time would block one that is moved away and back.
  const key = `reminder ${randomUUID()}`;
  return { userId, key, kind: 'REMINDER', text: reminderText(title), isOwn, actorId, todoId: id, listId };
}
