import type { EventKind } from '../generated/graphql.ts';

/** What a user can tick, with the kinds of event that each choice stands for. */
export const CHOICES: Readonly<Record<string, readonly EventKind[]>> = {
  'Added todos': ['TODO_CREATED', 'TODOS_IMPORTED'],
  'Completed todos': ['TODO_COMPLETED'],
  'Other changes to todos': [
    'TODO_UPDATED',
    'TODO_REOPENED',
    'TODO_MOVED',
    'TODO_TRASHED',
    'TODO_RESTORED',
    'TAG_CHANGED',
  ],
  'Comments and files': [
    'COMMENT_ADDED',
    'COMMENT_UPDATED',
    'COMMENT_DELETED',
    'ATTACHMENT_ADDED',
    'ATTACHMENT_DELETED',
  ],
  'Lists and members': [
    'LIST_CREATED',
    'LIST_UPDATED',
    'LIST_DELETED',
    'LIST_RESTORED',
    'MEMBER_JOINED',
    'MEMBER_LEFT',
    'MEMBER_ROLE_CHANGED',
  ],
};

/** Returns the choices that a webhook gets anything of. No kinds means all. */
export function choicesOf(kinds: readonly EventKind[]): string[] {
  return Object.keys(CHOICES).filter(
    (choice) => kinds.length === 0 || CHOICES[choice]?.some((kind) => kinds.includes(kind)),
  );
}

/** With every choice, the result is empty, so that the webhook also gets the kinds of later releases. */
export function kindsOf(choices: readonly string[]): EventKind[] {
  return choices.length === Object.keys(CHOICES).length ? [] : choices.flatMap((choice) => CHOICES[choice] ?? []);
}
