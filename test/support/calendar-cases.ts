/** Repeats that a calendar must show on the days that TodoQL gives. `edit` is an edit after the creation. */
const CASES = {
  weekly: { dueDate: '2091-01-01', rule: 'FREQ=WEEKLY' },
  'two weekdays': { dueDate: '2091-01-04', rule: 'FREQ=WEEKLY;INTERVAL=2;BYDAY=MO,TH' },
  'last Friday': { dueDate: '2091-01-26', rule: 'FREQ=MONTHLY;BYDAY=-1FR' },
  'three times': { dueDate: '2091-01-01', rule: 'FREQ=DAILY;COUNT=3' },
  'until a day, in a zone': {
    dueDate: '2091-03-22',
    dueTime: '09:00',
    timeZone: 'Europe/Berlin',
    rule: 'FREQ=DAILY;UNTIL=20910327',
  },
  'until a day, with no zone': { dueDate: '2091-03-22', dueTime: '09:00', rule: 'FREQ=DAILY;UNTIL=20910325' },
  'the 31st': { dueDate: '2091-01-31', rule: 'FREQ=MONTHLY' },
  'the 30th': { dueDate: '2091-01-30', rule: 'FREQ=MONTHLY' },
  'the 29th of February': { dueDate: '2092-02-29', rule: 'FREQ=YEARLY' },
  'off its rule': { dueDate: '2091-01-03', rule: 'FREQ=WEEKLY;BYDAY=MO' },
  postponed: {
    dueDate: '2091-01-01',
    dueTime: '18:30',
    timeZone: 'America/New_York',
    rule: 'FREQ=WEEKLY;INTERVAL=2',
    edit: { dueDate: '2091-01-10' },
  },
  'brought forward': { dueDate: '2091-01-15', rule: 'FREQ=MONTHLY;COUNT=4', edit: { dueDate: '2091-01-10' } },
  'from completion': { dueDate: '2091-01-31', rule: 'FREQ=MONTHLY', from: 'COMPLETION' },
  'days from completion': { dueDate: '2091-01-01', rule: 'FREQ=DAILY;INTERVAL=10', from: 'COMPLETION' },
};

export const SHOWN_DAYS = 8;

/** Creates the todos, and returns the first days of each by its title, as `upcomingDates` gives them. */
export async function addRepeats(planner) {
  for (const [title, { rule, from, edit, ...due }] of Object.entries(CASES)) {
    const todo = await planner.add({ title, ...due, recurrence: { rule, from } });
    if (edit) await planner.edit(todo, edit);
  }
  const todos = await planner.client.allTodos({
    fields: 'title dueDate upcomingDates(until: "2099-12-31")',
    filter: { query: 'recurring' },
  });
  return Object.fromEntries(
    todos.map(({ title, dueDate, upcomingDates }) => [title, [dueDate, ...upcomingDates].slice(0, SHOWN_DAYS)]),
  );
}
