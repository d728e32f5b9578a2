import { AlarmClock, CircleCheck, ListX, type LucideIcon, MessageSquare, UserPlus, UserRound } from 'lucide-react';
import type { NotificationKind } from '../generated/graphql.ts';
import { listed } from '../ui/words.ts';

interface Kind {
  readonly icon: LucideIcon;
  /** Stands beside the box that turns the kind on for a channel. */
  readonly choice: string;
  /** Stands in a list of what a channel gets. */
  readonly noun: string;
}

export const KINDS: Readonly<Record<NotificationKind, Kind>> = {
  REMINDER: { icon: AlarmClock, choice: 'A reminder is due', noun: 'reminders' },
  ASSIGNED: { icon: UserRound, choice: 'A todo is assigned to me', noun: 'assignments' },
  COMMENTED: { icon: MessageSquare, choice: 'Someone comments on my todo or thread', noun: 'comments' },
  COMPLETED: { icon: CircleCheck, choice: 'Someone completes a todo of mine', noun: 'completed todos' },
  MEMBER_JOINED: { icon: UserPlus, choice: 'Someone joins a list of mine', noun: 'new members' },
  LIST_LOST: { icon: ListX, choice: 'A list is no longer shared with me', noun: 'lost lists' },
};

export const KIND_NAMES = Object.keys(KINDS) as readonly NotificationKind[];

/** Such as "reminders and comments". */
export function kindsInWords(kinds: readonly NotificationKind[]): string {
  const nouns = KIND_NAMES.filter((kind) => kinds.includes(kind)).map((kind) => KINDS[kind].noun);
  if (nouns.length === KIND_NAMES.length) return 'everything';
  return listed(nouns) || 'nothing';
}
