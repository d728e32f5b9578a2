import { type Patch, patched } from '../plan/patch.ts';
import { isDone, type Todo } from '../plan/plan.ts';
import { instantOf } from './calendar.ts';

/** How many minutes before its due time a todo reminds, unless the user says otherwise. Null means never. */
export type DefaultLead = number | null;

export interface ReminderContext {
  readonly lead: DefaultLead;
  /** The user's zone, in which a floating time is read. */
  readonly zone: string;
  readonly now: number;
  /** Set if the todo was given a time earlier, and got no reminder only because that time had passed. */
  readonly wasPutOff: boolean;
}

export interface DefaultReminder {
  readonly patch: Pick<Patch, 'remindBefore'>;
  /** True if the todo should get the reminder once it has a time that is still to come. */
  readonly isPutOff: boolean;
}

const UNCHANGED: DefaultReminder = { patch: {}, isPutOff: false };

/**
 * Returns what a change of due fields does to the reminder. A todo gets one with its first time, and not when that time
 * changes, so a reminder that the user has removed stays away.
 */
export function defaultReminder(before: Todo, change: Patch, context: ReminderContext): DefaultReminder {
  const { lead, zone, now, wasPutOff } = context;
  const after = patched(before, change);
  const { dueDate: day, dueTime: time, remindBefore } = after;
  if (lead === null || !day) return UNCHANGED;
  if (!time) {
    // Without the time, the reminder would come in the morning, which nobody asked for.
    const losesDefault = before.dueTime !== null && (remindBefore === lead || remindBefore === 0);
    return losesDefault ? { ...UNCHANGED, patch: { remindBefore: null } } : UNCHANGED;
  }
  const hasReminder = remindBefore !== null || after.remindAt !== null;
  if (hasReminder || isDone(after) || (before.dueTime !== null && !wasPutOff)) return UNCHANGED;

  // The server sends a reminder at once if its time has passed. A repeat accepts that, for its later occurrences' sake.
  const minutesLeft = (Date.parse(instantOf({ day, time }, after.timeZone ?? zone)) - now) / 60_000;
  if (minutesLeft > lead || after.recurrence) return { ...UNCHANGED, patch: { remindBefore: lead } };
  return minutesLeft > 0 ? { ...UNCHANGED, patch: { remindBefore: 0 } } : { patch: {}, isPutOff: true };
}
