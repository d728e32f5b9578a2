import type { Message } from '../../platform/mail/message.ts';
import { oneLine } from '../../platform/mail/message.ts';
import type { Todo } from '../todos/model/todo.ts';

export function reminderMessage({
  id,
  title,
  description,
  dueDate,
}: Pick<Todo, 'id' | 'title' | 'description' | 'dueDate'>): Message {
  const texts = [title, description, dueDate && `Due: ${dueDate}`].flatMap((text) => text || []);
  return {
    subject: `Reminder: ${oneLine(title)}`,
    paragraphs: [...texts, { label: 'Open it in TodoQL:', page: { name: 'todo', value: id } }],
  };
}
