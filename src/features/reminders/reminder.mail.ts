import type { Message } from '../../platform/mail/message.ts';
import type { Todo } from '../todos/model/todo.ts';
import { reminderText } from './reminder.ts';

export function reminderMessage({
  id,
  title,
  description,
  dueDate,
}: Pick<Todo, 'id' | 'title' | 'description' | 'dueDate'>): Message {
  const texts = [title, description, dueDate && `Due: ${dueDate}`].flatMap((text) => text || []);
  return {
    subject: reminderText(title),
    paragraphs: [...texts, { label: 'Open it in TodoQL:', page: { name: 'todo', value: id } }],
  };
}
