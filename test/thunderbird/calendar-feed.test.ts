import { expect, test } from 'vitest';
import { newFeed } from '../support/automation.ts';
import { addRepeats, SHOWN_DAYS } from '../support/calendar-cases.ts';
import { Planner } from '../support/planner.ts';
import { useServer } from '../support/server.ts';
import { startThunderbird } from './thunderbird.ts';

const server = useServer({ RUN_JOBS: 'false' });

const CAL = `const { cal } = ChromeUtils.importESModule('resource:///modules/calendar/calUtils.sys.mjs');`;
// This is what the calendar wizard does with a link and no user name.
const SUBSCRIBE = `${CAL}
  const found = await cal.provider.detection.detect('', '', arguments[0], false, [], {});
  const [, [calendar]] = [...found].find(([{ type }]) => type === 'ics');
  cal.manager.registerCalendar(calendar);
`;
const READ = `${CAL}
  const calendar = cal.manager.getCalendars().find(({ type }) => type === 'ics');
  const events = await calendar.getItemsAsArray(Ci.calICalendar.ITEM_FILTER_TYPE_EVENT, 0, null, null);
  const [from, to] = [cal.createDateTime('20901201T000000Z'), cal.createDateTime('21000101T000000Z')];
  return events.map((event) => {
    const all = event.recurrenceInfo?.getOccurrences(from, to, 70) ?? [event];
    const starts = all.map(({ startDate }) => startDate).sort((one, other) => one.compare(other)).slice(0, arguments[0]);
    return {
      title: event.title,
      description: event.getProperty('DESCRIPTION'),
      starts: starts.map(({ icalString }) => icalString),
      inUtc: starts.map((start) => start.getInTimezone(cal.dtz.UTC).icalString),
    };
  });
`;

test('Thunderbird subscribes to a feed, and shows its days, times, zones, repeats and text', async () => {
  const ann = await Planner.on(server);
  const expected = await addRepeats(ann);
  const text = { title: 'a;b,c\\n "🥕" <b>', description: 'one\nEND:VEVENT\ntwo' };
  await ann.add({ ...text, dueDate: '2091-07-31', dueTime: '11:30', timeZone: 'America/New_York' });
  const run = await startThunderbird(server);
  await run(SUBSCRIBE, (await newFeed(ann.client)).url);
  await expect.poll(() => run(READ, SHOWN_DAYS), { interval: 500 }).toHaveLength(Object.keys(expected).length + 1);

  const events = new Map((await run(READ, SHOWN_DAYS)).map((event) => [event.title, event]));
  const daysOf = (title) => events.get(title).starts.map((start) => start.replace(/(....)(..)(..).*/, '$1-$2-$3'));
  expect(Object.fromEntries(Object.keys(expected).map((title) => [title, daysOf(title)]))).toEqual(expected);
  expect(events.get(text.title)).toMatchObject({ ...text, inUtc: ['20910731T153000Z'] });
  expect(events.get('weekly').starts[0]).toBe('20910101');
  expect(events.get('until a day, with no zone').starts[0]).toBe('20910322T090000');
  expect(events.get('until a day, in a zone').inUtc.map((start) => start.slice(9, 11))).toEqual([
    '08',
    '08',
    '08',
    '07',
    '07',
    '07',
  ]);
});
