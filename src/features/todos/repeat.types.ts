import type { Recurrence } from '../../core/repeats/repeat.ts';
import { MAX_EXCLUDED_DAYS } from '../../core/repeats/repeat.ts';
import { MAX_RULE_LENGTH } from '../../core/repeats/repeat-rule.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { LongList } from '../../platform/graphql/long-list.ts';

const BaseRef = builder.enumType('RecurrenceBase', {
  description: 'What the next occurrence is counted from.',
  values: {
    DUE_DATE: { description: 'It is the first day of the series after both the due date and today.' },
    COMPLETION: { description: 'The rule is counted from the day on which the todo is completed.' },
  },
});

// A reply has room for twice the excluded days of the largest page of todos.
const inReply = new LongList({ name: 'excluded dates', perReply: 1000 * MAX_EXCLUDED_DAYS, perTurn: 10_000 });

export const RecurrenceRef = builder.objectRef<Recurrence>('Recurrence').implement({
  description: 'How a todo repeats.',
  fields: (t) => ({
    rule: t.exposeString('rule', {
      description: 'An RRULE in upper case, without `RRULE:`. Its COUNT includes this occurrence.',
      extensions: { characters: MAX_RULE_LENGTH },
    }),
    from: t.expose('from', { type: BaseRef, description: 'What the next occurrence is counted from.' }),
    start: t.expose('start', {
      type: 'Date',
      description:
        'The due day that sets the rhythm. INTERVAL is counted from it, and it supplies a weekday, day or month that the rule leaves out. Postponing does not move it.',
    }),
    leadDays: t.int({
      description:
        'How many days after each day of the rule an occurrence is due. It is 0 unless a calendar app made the series from a start that is before the due day.',
      resolve: ({ lead }) => lead?.days ?? 0,
    }),
    // Only a field with a scope has its errors capped, and this one can fail for each todo of a page.
    excludedDates: t.withAuth({ read: true }).field({
      type: ['Date'],
      description: 'Due days that a calendar app has left out of the series. They still count against COUNT.',
      extensions: { characters: 10 * MAX_EXCLUDED_DAYS },
      resolve: ({ excluded = [] }, _args, context, info) =>
        inReply.resolve(context, info, excluded.length, () => excluded),
    }),
  }),
});

export const RecurrenceInputRef = builder.inputType('RecurrenceInput', {
  description:
    'How a todo is to repeat. A new rule, or a rule sent with a new due date, starts the series on the due date.',
  fields: (t) => ({
    rule: t.string({
      required: true,
      description:
        'An RFC 5545 RRULE, daily or coarser, such as `FREQ=WEEKLY;BYDAY=MO,TH`. One that never matches is refused.',
    }),
    from: t.field({ type: BaseRef, description: '`DUE_DATE` by default.' }),
  }),
});
