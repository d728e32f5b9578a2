import { expect } from 'vitest';

// Tasks with a DTSTART, which 0.2.0 keeps only in the app's text. 6 January 2127 is a Monday.

const day = (name, date) => `${name};VALUE=DATE:212701${date}`;
const tokyo = (name, date, time) => `${name};TZID=Asia/Tokyo:212701${date}T${time}00`;
const [START, DUE] = [day('DTSTART', '06'), day('DUE', '08')];
const WEEKLY = [START, DUE, 'RRULE:FREQ=WEEKLY'];

// By title: the app's lines, what the API then does, and the days in January on which its todos start.
const TASKS = {
  'start before': [[START, DUE], null, ['06']],
  'start alone': [[START], null, ['06']],
  'start with duration': [[START, 'DURATION:P2D'], null, ['06']],
  'start at due': [[day('DTSTART', '08'), DUE], { dueDate: '2127-01-20' }, [null]],
  'start after': [[day('DTSTART', '09'), DUE], null, [null]],
  'start that morning': [[tokyo('DTSTART', '08', '0800'), tokyo('DUE', '08', '0900')], { priority: 'HIGH' }, ['08']],
  'start in UTC': [['DTSTART:21270108T000000Z', tokyo('DUE', '08', '0900')], null, [null]],
  'start due later': [[START, DUE], { dueDate: '2127-01-20' }, ['06']],
  'start due before': [[START, DUE], { dueDate: '2127-01-02' }, [null]],
  'start due cleared': [[START, DUE], { dueDate: null }, ['06']],
  'start due timed': [[START, DUE], { dueTime: '09:00' }, [null]],
  'start rule given': [[day('DTSTART', '01'), DUE], { recurrence: { rule: 'FREQ=DAILY;UNTIL=21280101' } }, ['01']],
  'start weekday given': [[START, DUE], { recurrence: { rule: 'FREQ=WEEKLY;BYDAY=WE' } }, ['06']],
  'start postponed': [WEEKLY, { dueDate: '2127-01-10' }, ['08']],
  'start repeated': [WEEKLY, { status: 'COMPLETED' }, ['06', '13']],
  'start by weekday': [[START, DUE, 'RRULE:FREQ=WEEKLY;BYDAY=MO'], { status: 'COMPLETED' }, ['06', '11']],
};

export async function fillStarts(phone, collection) {
  for (const [title, [lines, input]] of Object.entries(TASKS)) {
    await phone.save(collection, title, ...lines);
    if (input) await phone.edit(await phone.titled(title), input);
  }
}

export async function expectStartDates(client) {
  const todos = await client.allTodos({
    orderBy: { field: 'CREATED_AT', direction: 'ASC' },
    fields: 'title startDate',
  });
  for (const [title, [, , days]] of Object.entries(TASKS)) {
    const found = todos.filter((todo) => todo.title === title).map(({ startDate }) => startDate);
    expect(found, title).toEqual(days.map((each) => each && `2127-01-${each}`));
  }
}
