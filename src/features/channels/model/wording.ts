import { type AppPage, pathOf } from '../../../core/app-pages.ts';
import type { Message } from '../../../platform/mail/message.ts';
import { withActorName } from '../../notifications/notification.ts';
import { reminderMessage } from '../../reminders/reminder.mail.ts';
import { reminderText } from '../../reminders/reminder.ts';
import type { ShortMessage } from '../senders/sender.ts';
import type { Bundle, Delivery, DeliveryKind, RemindedTodo } from './delivery.ts';
import { KEPT_PER_TOPIC } from './delivery.ts';

const TEST_TEXT = 'This is a test. Your notifications from TodoQL arrive here.';
const LINES_IN_SHORT_MESSAGE = 4;

/** For each kind, the heading of one notification, and what follows the number of several. */
const HEADINGS: Record<DeliveryKind, readonly [one: string, several: string]> = {
  REMINDER: ['Reminder', 'reminders'],
  ASSIGNED: ['Assigned to you', 'todos assigned to you'],
  COMMENTED: ['New comment', 'new comments'],
  COMPLETED: ['Completed', 'todos completed'],
  MEMBER_JOINED: ['New member', 'new members'],
  LIST_LOST: ['A list is no longer shared with you', 'lists are no longer shared with you'],
  TEST: ['Test from TodoQL', 'tests'],
};

export function shortMessageOf(bundle: Bundle): ShortMessage {
  const [first] = bundle;
  const body = (isOneReminder(bundle) && first.title) || linesOf(bundle, LINES_IN_SHORT_MESSAGE).join('\n');
  return { title: headingOf(bundle), body, page: pathOf(pageOf(bundle)), tag: first.id };
}

/** `reminded` is the todo of a bundle that is one reminder. */
export function mailOf(bundle: Bundle, reminded: RemindedTodo | undefined): Message {
  if (reminded) return reminderMessage(reminded);
  const [first] = bundle;
  return {
    subject: (countOf(bundle) === 1 && first.text && lineOf(first)) || headingOf(bundle),
    paragraphs: [
      linesOf(bundle, KEPT_PER_TOPIC.reminders).join('\n'),
      { label: 'Open it in TodoQL:', page: pageOf(bundle) },
    ],
  };
}

export function isOneReminder(bundle: Bundle): boolean {
  return countOf(bundle) === 1 && bundle[0].kind === 'REMINDER';
}

function countOf(bundle: readonly Delivery[]): number {
  return bundle.reduce((sum, { count }) => sum + count, 0);
}

function headingOf(bundle: Bundle): string {
  const [{ kind }] = bundle;
  const [one, several] = HEADINGS[kind];
  if (countOf(bundle) === 1) return one;
  return `${countOf(bundle)} ${bundle.every((delivery) => delivery.kind === kind) ? several : 'notifications'}`;
}

function linesOf(bundle: Bundle, most: number): string[] {
  const lines = bundle.flatMap((delivery) => lineOf(delivery) ?? []).slice(0, most);
  const more = countOf(bundle) - lines.length;
  if (lines.length === 0) return ['See your notifications in TodoQL.'];
  return more > 0 ? [...lines, `And ${more} more.`] : lines;
}

function lineOf({ kind, text, title, actorName }: Delivery): string | null {
  if (kind === 'TEST') return TEST_TEXT;
  return kind === 'REMINDER' ? title && reminderText(title) : text && withActorName(text, actorName);
}

function pageOf(bundle: Bundle): AppPage {
  const [{ todoId, listId }] = bundle;
  if (countOf(bundle) === 1 && todoId) return { name: 'todo', value: todoId };
  return countOf(bundle) === 1 && listId ? { name: 'list', value: listId } : { name: 'notifications' };
}
