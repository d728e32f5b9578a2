import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Span } from '../../src/core/quick-add/quick-add.ts';
import { formatDue } from '../dates/date-words.ts';
import { leadInWords } from '../detail/reminder/reminder.ts';
import { repeatInWords } from '../detail/repeat/repeat-words.ts';
import { PRIORITY_NAMES } from '../pickers/priority.tsx';
import { listName, memberOf, type Plan, sectionOf } from '../plan/plan.ts';
import { useNow } from '../session/use-now.ts';
import { usePlan } from '../session/use-session.ts';
import { Button } from '../ui/button.tsx';
import type { Fields } from './typed-todo.ts';

export interface Mark {
  /** What was understood, such as "Friday 17:00". */
  readonly meaning: string;
  /** What was typed. A date may be in pieces, with other markers between them. */
  readonly texts: readonly string[];
}

export function marksOf(spans: readonly Span[], todo: Fields, plan: Plan, today: string): Mark[] {
  const groups = Map.groupBy(spans, ({ field, text }) => (field === 'tags' ? text : field));
  return [...groups.values()].map((group) => ({
    meaning: group[0] ? meaningOf(group[0], todo, plan, today) : '',
    // Only the sign of a description is turned back, so that its words can still be edited.
    texts: group.map(({ field, text }) => (field === 'description' ? '//' : text)),
  }));
}

function meaningOf({ field, text }: Span, todo: Fields, plan: Plan, today: string): string {
  const { listId = null, sectionId = null, assigneeId = null, dueDate, dueTime = null, recurrence } = todo;
  const due = dueDate ? formatDue({ day: dueDate, time: dueTime }, today) : '';
  switch (field) {
    case 'dueDate':
      return due;
    case 'recurrence':
      return recurrence ? `${due} · ${repeatInWords(recurrence, today)}` : due;
    case 'listId':
      return listName(plan, listId);
    case 'sectionId':
      return `${listName(plan, listId)} / ${sectionOf(plan, listId, sectionId)?.name}`;
    case 'assigneeId':
      return `For ${memberOf(plan, listId, assigneeId)?.name ?? 'you'}`;
    case 'priority':
      return todo.priority === 'NONE' ? 'No priority' : `${PRIORITY_NAMES[todo.priority ?? 'NONE']} priority`;
    case 'remindBefore':
      return `Reminder: ${leadInWords(todo.remindBefore ?? 0, dueTime !== null)}`;
    case 'tags':
      return text;
    case 'description':
      return 'Notes';
  }
}

interface Props {
  readonly spans: readonly Span[];
  readonly todo: Fields;
  onKeepAsText(texts: readonly string[]): void;
}

/** Says what each mark means. A press turns the mark back into text. */
export function MarkChips({ spans, todo, onKeepAsText }: Props): ReactNode {
  const [plan, today] = [usePlan(), useNow().day];
  return marksOf(spans, todo, plan, today).map(({ meaning, texts }) => (
    <Button
      key={texts.join(' ')}
      variant="chip"
      className="mark-chip"
      aria-label={`${meaning}. Keep “${texts.join(' ')}” as text`}
      preventFocusOnPress
      onPress={() => onKeepAsText(texts)}
    >
      <span className="truncated">{meaning}</span>
      <X />
    </Button>
  ));
}
