import type { Plan } from '../plan/plan.ts';

/** Who reads an event, and when. */
export interface Reader {
  readonly plan: Plan;
  readonly userId: string;
  readonly zone: string;
  readonly today: string;
}

/**
 * One thing that was done, with a gap for the todo. "moved the due date", "of" and "to Friday" read as "moved the due
 * date of Milk to Friday" in a list's activity, and as "moved the due date to Friday" in the todo's own history.
 */
export interface Phrase {
  readonly verb: string;
  /** Comes before the todo's title. Without it the todo is the verb's object, as in "completed it". */
  readonly preposition?: string;
  readonly rest?: string;
}
