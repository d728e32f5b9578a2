import type { UserService } from '../accounts/user.service.ts';
import type { Person } from '../accounts/users/user.ts';
import type { HistoryService } from '../history/history.service.ts';
import { ERASED_MEMBER } from '../history/history.ts';
import type { ListService } from '../lists/list.service.ts';
import type { Todo } from '../todos/model/todo.ts';
import type { TodoReadingService } from '../todos/todo-reading.service.ts';
import type { DueDelivery } from './model/delivery.ts';
import type { Webhook } from './model/webhook.ts';

interface Dependencies {
  readonly history: HistoryService;
  readonly lists: ListService;
  readonly todoReading: TodoReadingService;
  readonly users: UserService;
}

/** The fields that a body has of a todo, spelled as in the API. Receivers rely on them, so none may go. */
const TODO_FIELDS = [
  'id',
  'title',
  'description',
  'status',
  'priority',
  'tags',
  'listId',
  'sectionId',
  'parentId',
  'assigneeId',
  'startDate',
  'dueDate',
  'dueTime',
  'timeZone',
  'remindAt',
  'remindBefore',
  'version',
  'createdAt',
  'updatedAt',
  'completedAt',
] as const satisfies (keyof Todo)[];

/** Writes a delivery's body anew for each attempt, with only what the webhook's user can see at that time. */
export class WebhookBodies {
  readonly #deps: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
  }

  /** Returns undefined if the user can no longer see the event, or the webhook's list. */
  async of(webhook: Webhook, { type, createdAt, event: stored }: DueDelivery): Promise<string | undefined> {
    if (!stored) return JSON.stringify({ type, timestamp: createdAt, data: {} });
    const { history, lists, todoReading, users } = this.#deps;
    const { userId } = webhook;
    const event = await history.show(userId, stored);
    if (!event || (webhook.listId && !(await lists.find(userId, webhook.listId)))) return undefined;

    const { id, at, actorId, via, listId, todoId, title, changes, memberId, count } = event;
    const todo = todoId ? await todoReading.find(userId, todoId) : null;
    const isShown = todo && (webhook.listId === null || todo.listId === webhook.listId);
    const member = memberId ? await users.person(memberId).then(fieldsOfPerson) : undefined;
    // Erasing an account takes its name out of stored events, but not out of a delivery's copy.
    const namesErased = member === null && event.kind.startsWith('MEMBER_');
    const data = {
      eventId: String(id),
      actor: await users.person(actorId).then(fieldsOfPerson),
      via,
      listId,
      todoId,
      title: namesErased ? ERASED_MEMBER : title,
      changes: changes.map(({ field, from, to }) => ({ field, from, to })),
      todo: isShown ? fieldsOfTodo(todo) : null,
      ...(memberId && { member }),
      ...(count !== null && { count }),
    };
    return JSON.stringify({ type, timestamp: at, data });
  }
}

function fieldsOfPerson(person: Person | null): Person | null {
  return person && { userId: person.userId, name: person.name };
}

function fieldsOfTodo(todo: Todo): object {
  const recurrence = todo.recurrence && { rule: todo.recurrence.rule, from: todo.recurrence.from };
  return { ...Object.fromEntries(TODO_FIELDS.map((field) => [field, todo[field]])), recurrence };
}
