import type { QuickAdd } from '../../src/core/quick-add/quick-add.ts';
import { LIMITS, lengthFault, storable } from '../plan/limits.ts';
import { canEditIn, listName, type Plan, type Todo } from '../plan/plan.ts';

export type Fields = Pick<Todo, 'title'> & Partial<Todo>;

/** Returns the todo that a line makes. What the line says wins over `base`, which comes from the view and the chips. */
export function fieldsOf(line: QuickAdd, base: Partial<Todo>): Fields {
  const { title, description, listId, sectionId, assigneeId, dueDate, dueTime, recurrence, remindBefore } = line;
  return {
    ...base,
    title,
    description,
    listId,
    sectionId: sectionId ?? (listId === (base.listId ?? null) ? (base.sectionId ?? null) : null),
    tags: [...new Set([...(base.tags ?? []), ...line.tags])].slice(-LIMITS.tags),
    remindBefore,
    ...(assigneeId && { assigneeId }),
    ...(line.spans.some(({ field }) => field === 'priority') && { priority: line.priority }),
    ...(dueDate && { dueDate, dueTime }),
    ...(recurrence && {
      recurrence: {
        rule: recurrence.rule,
        from: recurrence.from,
        start: recurrence.start,
        leadDays: 0,
        excludedDates: [],
      },
    }),
  };
}

/** Says why the server would refuse a new todo, or returns null. */
export function faultOf({ title, description, listId = null }: Fields, plan: Plan): string | null {
  const [ofTitle, ofNotes] = [lengthFault(title, LIMITS.title), lengthFault(description ?? '', LIMITS.description)];
  if (ofTitle) return `${ofTitle} Details can go in the notes.`;
  if (ofNotes) return `The notes are ${ofNotes}`;
  return canEditIn(plan, listId) ? null : `You can read “${listName(plan, listId)}”, but not add to it.`;
}

// A bullet, a number or an empty checkbox at the start of a line, as notes apps and Markdown write them.
const LIST_SIGN = /^(?:(?:[-*+•◦▪‣–—]|\d{1,3}[.)])\s+)?(?:(?:\[ ?\]|[☐□▢])\s*)?/u;

/** Returns the lines of a pasted text that have something in them, without the signs of a list. */
export function pastedLines(text: string): string[] {
  const lines = text.split(/[\n\r\u2028]/).map((line) => storable(line).replace(LIST_SIGN, ''));
  return lines.filter((line) => !/^[-*+•]?$/.test(line));
}
