import type { Repeat } from '../../plan/patch.ts';

export type Recurrence = Repeat;

/** The parts of an RRULE, by name. */
export type RuleParts = Readonly<Record<string, string | undefined>>;

export const WEEK: readonly string[] = ['MO', 'TU', 'WE', 'TH', 'FR', 'SA', 'SU'];
export const WORKDAYS: readonly string[] = WEEK.slice(0, 5);

export const UNITS: Readonly<Record<string, string>> = {
  DAILY: 'day',
  WEEKLY: 'week',
  MONTHLY: 'month',
  YEARLY: 'year',
};

export function partsOf(rule: string): RuleParts {
  return Object.fromEntries(rule.split(';').map((part) => part.split('=')));
}

/** Leaves out the parts that are empty. */
export function ruleOf(parts: RuleParts): string {
  return Object.entries(parts)
    .filter(([, value]) => value)
    .map((part) => part.join('='))
    .join(';');
}

export function itemsOf(list: string | undefined): string[] {
  return list ? [...new Set(list.split(','))] : [];
}

/** Returns the day of an UNTIL part, which may also have a time. */
export function untilDay(until: string): string {
  return until.replace(/^(\d{4})(\d\d)(\d\d).*/, '$1-$2-$3');
}
