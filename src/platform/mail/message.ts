import type { User } from '../../features/accounts/user.ts';
import type { Todo } from '../../features/todos/todo.ts';

/** Plain text alone, so that nothing a user has typed can become markup. */
export interface Message {
  readonly subject: string;
  readonly text: string;
}

export function welcomeMessage({ name, email }: User): Message {
  return {
    subject: 'Welcome to TodoQL',
    text: `Hello ${oneLine(name)},\n\nYour TodoQL account is ready. You log in as ${email}.\n`,
  };
}

export function reminderMessage({
  title,
  description,
  dueDate,
}: Pick<Todo, 'title' | 'description' | 'dueDate'>): Message {
  const paragraphs = [title, description, dueDate && `Due: ${dueDate}`].filter(Boolean);
  return { subject: `Reminder: ${oneLine(title)}`, text: `${paragraphs.join('\n\n')}\n` };
}

export function resetMessage(code: string, minutes: number): Message {
  return {
    subject: 'Your TodoQL password reset code',
    text: `Set a new password with this code:

${code}

It works once, for ${minutes} minutes.
If you did not ask for it, you need do nothing.
`,
  };
}

function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, ' ');
}
