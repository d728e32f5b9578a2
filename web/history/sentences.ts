import { isolated } from '../../src/core/text/text-direction.ts';
import { isUser, personName } from '../plan/people.ts';
import { counted } from '../ui/counted.ts';
import { listed, quoted } from '../ui/words.ts';
import { changePhrases } from './change-phrases.ts';
import type { Change, Event } from './event-log.ts';
import type { Phrase, Reader } from './phrase.ts';

/** The parts of a sentence, which are read with nothing between them. A screen stresses the actor or the title. */
export interface Sentence {
  readonly actor: string;
  readonly beforeTitle: string;
  /** Empty if the sentence names no todo. */
  readonly title: string;
  readonly afterTitle: string;
}

// A later server may have more kinds and channels than these, so each lookup has a fallback.

const CHANNELS: Readonly<Partial<Record<string, string>>> = {
  CALDAV: ', from a CalDAV app',
  MCP: ', through an AI assistant',
  COMMAND: ', from the server’s command line',
};

const TODO_PHRASES: Readonly<Partial<Record<string, Phrase>>> = {
  TODO_CREATED: { verb: 'added' },
  TODO_COMPLETED: { verb: 'completed' },
  TODO_REOPENED: { verb: 'reopened' },
  TODO_TRASHED: { verb: 'deleted' },
  TODO_RESTORED: { verb: 'restored' },
  COMMENT_ADDED: { verb: 'commented', preposition: 'on' },
  COMMENT_UPDATED: { verb: 'edited a comment', preposition: 'on' },
  COMMENT_DELETED: { verb: 'deleted a comment', preposition: 'on' },
};

const KINDS_WITH_CHANGES: readonly string[] = ['TODO_UPDATED', 'TODO_COMPLETED', 'TODO_REOPENED', 'TODO_MOVED'];

/** Words an event. In a todo's own history, pass `namesTodo: false`, and the todo is "it". */
export function sentenceOf(event: Event, reader: Reader, { namesTodo }: { namesTodo: boolean }): Sentence {
  const actor = actorName(event, reader);
  const via = CHANNELS[event.via] ?? '';
  const untitled = (words: string): Sentence => ({ actor, beforeTitle: ` ${words}`, title: '', afterTitle: via });
  if (!event.todoId) return untitled(listWords(event, reader));

  const [first = { verb: 'changed' }, ...others] = todoPhrases(event, reader);
  if (!namesTodo) return untitled(listed([first, ...others].map(aboutIt)));
  // The title is the new one already.
  const oldTitle = changeOf(event, 'title')?.from;
  const rest = first.verb === 'renamed' ? oldTitle && `(was ${quoted(oldTitle)})` : first.rest;
  return {
    actor,
    beforeTitle: ` ${joined(first.verb, first.preposition)} `,
    title: event.title,
    afterTitle: listed([rest ? ` ${rest}` : '', ...others.map(aboutIt)]) + via,
  };
}

function actorName({ actor, listId }: Event, { plan, userId }: Reader): string {
  if (!actor) return 'A deleted account';
  return isUser(actor, userId) ? 'You' : personName(plan, listId, actor, userId);
}

function joined(...words: (string | false | undefined)[]): string {
  return words.filter(Boolean).join(' ');
}

function aboutIt({ verb, preposition, rest }: Phrase): string {
  return joined(verb, !preposition && 'it', rest);
}

function changeOf({ changes }: Event, name: string): Change | undefined {
  return changes.find(({ field }) => field === name);
}

function todoPhrases(event: Event, reader: Reader): Phrase[] {
  const filename = changeOf(event, 'filename');
  const file = filename ? `the file ${quoted(filename.to ?? filename.from)}` : 'a file';
  if (event.kind === 'ATTACHMENT_ADDED') return [{ verb: `added ${file}`, preposition: 'to' }];
  if (event.kind === 'ATTACHMENT_DELETED') return [{ verb: `removed ${file}`, preposition: 'from' }];
  const changes = KINDS_WITH_CHANGES.includes(event.kind) ? changePhrases(event, reader) : [];
  const deed = TODO_PHRASES[event.kind];
  return deed ? [deed, ...changes] : changes;
}

function listWords(event: Event, reader: Reader): string {
  const todos = event.count ? counted(event.count, 'todo') : '';
  const name = changeOf(event, 'name');
  switch (event.kind) {
    case 'TODOS_IMPORTED':
      return `imported ${todos || 'todos'}`;
    case 'TAG_CHANGED':
      return tagWords(event, todos);
    case 'LIST_CREATED':
      return 'made the list';
    case 'LIST_UPDATED': {
      const section = changeOf(event, 'section');
      if (section) return sectionWords(section, changeOf(event, 'sectionPosition'));
      const renamed = name && `renamed the list from ${quoted(name.from)} to ${quoted(name.to)}`;
      const coloured = changeOf(event, 'color') && `changed ${name ? 'its' : 'the list’s'} colour`;
      return listed([renamed, coloured].filter((words) => words !== undefined)) || 'changed the list';
    }
    case 'LIST_DELETED':
      return `deleted the list${todos && `, with ${todos}`}`;
    case 'LIST_RESTORED':
      return `restored the list${todos && `, with ${todos}`}`;
    case 'MEMBER_JOINED':
    case 'MEMBER_LEFT':
    case 'MEMBER_ROLE_CHANGED':
      return memberWords(event, reader);
    default:
      return 'changed the list';
  }
}

function tagWords(event: Event, todos: string): string {
  const [newName]: (string | undefined)[] = JSON.parse(changeOf(event, 'tags')?.to ?? '[]');
  const tag = `the tag ${quoted(event.title)}`;
  return newName
    ? joined(`renamed ${tag} to ${quoted(newName)}`, todos && `on ${todos}`)
    : joined(`removed ${tag}`, todos && `from ${todos}`);
}

function sectionWords({ from, to }: Change, position: Change | undefined): string {
  if (from === null) return `added the section ${quoted(to)}`;
  if (to === null) return `deleted the section ${quoted(from)}`;
  if (!position) return `renamed the section ${quoted(from)} to ${quoted(to)}`;
  return `moved the section ${quoted(to)} from place ${position.from} to place ${position.to}`;
}

const ROLES: Readonly<Partial<Record<string, string>>> = {
  OWNER: 'the owner',
  EDITOR: 'an editor',
  VIEWER: 'a viewer',
};

function memberWords(event: Event, { plan, userId }: Reader): string {
  const { kind, actor, member, listId, title } = event;
  // If both accounts are gone, it is no longer known whether they were one. Most members come and go by themselves.
  const isOwnDoing = actor?.userId === member?.userId;
  const name = isolated(member ? personName(plan, listId, member, userId) : title || 'a former member');
  if (kind === 'MEMBER_JOINED') return isOwnDoing ? 'joined the list' : `added ${name} to the list`;
  if (kind === 'MEMBER_LEFT') return isOwnDoing ? 'left the list' : `removed ${name} from the list`;
  const role = ROLES[changeOf(event, 'role')?.to ?? ''];
  if (!role) return `gave ${name} another role`;
  return isOwnDoing && actor ? `became ${role}` : `made ${name} ${role}`;
}
