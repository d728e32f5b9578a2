import { isSameRule, partsOf } from '../../todos/repeat-rule.ts';

// The simple repeats that todo.txt, Taskwarrior and Todoist say in words of their own.

export const WORKDAYS = 'FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR';
const FREQUENCIES: Readonly<Record<string, string>> = { d: 'DAILY', w: 'WEEKLY', m: 'MONTHLY', y: 'YEARLY' };

/** `unit` is d, w, m, q or y. */
export function ruleEvery(count: number, unit: string): string | undefined {
  if (unit === 'q') return ruleEvery(3 * count, 'm');
  return count > 0 ? `FREQ=${FREQUENCIES[unit]}${count > 1 ? `;INTERVAL=${count}` : ''}` : undefined;
}

/** The reverse, with the unit b for workdays. Undefined for a rule that says more. */
export function everyOf(rule: string): { count: number; unit: string } | undefined {
  if (isSameRule(rule, WORKDAYS)) return { count: 1, unit: 'b' };
  const { FREQ = '', INTERVAL = '1' } = partsOf(rule);
  const every = { count: Number(INTERVAL), unit: FREQ.charAt(0).toLowerCase() };
  return every.count < 10_000 && isSameRule(rule, ruleEvery(every.count, every.unit) ?? '') ? every : undefined;
}
