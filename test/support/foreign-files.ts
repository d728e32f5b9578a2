import { calendarOf } from './transfer.ts';

// One small file of each format, with what real ones have in them.

export const TODO_TXT = `(A) 2027-01-02 Call Zoë +Family +Phone @home due:2027-03-01 rec:+2w
x 2027-01-05 (B) 2027-01-03 Write to a@b.test about 2+2 @ https://example.test/a?b=c
x Paid pri:c t:2027-01-01 p:7

Café id:7 +family due:soon
Water the plants due:2027-03-02 rec:1b
`;

export const ICALENDAR = calendarOf(
  [
    [
      'UID:b',
      'SUMMARY:Child\\, first',
      'RELATED-TO;RELTYPE="":a',
      'PRIORITY:',
      'DUE:20270301',
      'STATUS:CANCELLED',
      'X-APPLE-SORT-ORDER:9',
    ],
    [
      'UID:a',
      'SUMMARY:Caf',
      ' é',
      'DESCRIPTION:One\\nTwo\\; three',
      'CATEGORIES:Home,a\\,b',
      'PRIORITY:4',
      'DUE;TZID=W. Europe Standard Time:20270301T093000',
      'RRULE:FREQ=WEEKLY;COUNT=-1',
      'CREATED:20200102T030405Z',
      'LOCATION:Town',
      ...['BEGIN:VALARM', 'TRIGGER;RELATED=END:-PT15M', 'END:VALARM'],
    ],
    [
      'UID:c',
      'SUMMARY:Second',
      'RELATED-TO:a',
      'X-APPLE-SORT-ORDER:-1',
      'DTSTART:20270301T230000',
      'DURATION:PT2H',
      'STATUS:IN-PROCESS',
    ],
    [
      'UID:d',
      'SUMMARY:Sibling',
      'RELATED-TO;RELTYPE=SIBLING:a',
      'DTSTART;TZID=Asia/Tokyo:20270301T080000',
      'RRULE:FREQ=DAILY',
    ],
  ],
  'X-WR-CALNAME:Home\\, sweet',
  ...['BEGIN:VEVENT', 'SUMMARY:Party', 'END:VEVENT'],
);

export const CSV = `Notes,Task,Due Date,Done,Priority,Labels,Project,ID,Parent,Owner
"Two ""quoted""
lines",Café,13/04/2027 9:30 PM,,High,"a, b",Home,1,,Zoë
,,,,,,,,,
,Child,03/04/2027,yes,3,,,2,1,
,Odd,someday,maybe,,,,3,,
`;

export const TODOIST = `TYPE,CONTENT,DESCRIPTION,PRIORITY,INDENT,AUTHOR,DATE,DATE_LANG,TIMEZONE,DEADLINE
meta,view_style=list,,,,,,,,
task,Café @errands at a@b.test,Notes,1,1,me (1),2 Jan 2027 09:35,en,GMT -3:00,2027-02-01
note,"See [[file {""file_name"":""a.png"",""file_url"":""https://example.test/a""}]]",,,,me (1),,,,
,,,,,,,,,
task,Child,,4,2,me (1),3. März 2027,de,Europe/Berlin,
section,Later,,,,,,,,
task,Sweep,,3,1,me (1),every! 3 days starting 1 Feb 2127,en,Europe/Berlin,
`;

const series = { description: 'Rent', recur: '2wks', project: 'Home', priority: 'H' };
export const TASKS = [
  { ...series, uuid: 'template', status: 'recurring', due: '20270103T230000Z', until: '20271231T230000Z' },
  { ...series, uuid: 'third', parent: 'template', status: 'pending', due: '20270131T230000Z' },
  { ...series, uuid: 'second', parent: 'template', status: 'waiting', due: '20270117T230000Z', tags: ['money'] },
  {
    ...series,
    uuid: 'first',
    parent: 'template',
    status: 'completed',
    due: '20270103T230000Z',
    end: '20270104T100000Z',
  },
  { uuid: 'gone', description: 'Gone', status: 'deleted' },
  {
    uuid: 'plain',
    description: 'Café',
    status: 'pending',
    entry: '20200102T030405Z',
    due: '20270301T083000Z',
    estimate: 3,
    annotations: [{ entry: '20200103T000000Z', description: 'A note' }],
  },
];
export const TASKWARRIOR = `[\n${TASKS.map((task) => JSON.stringify(task)).join(',\n')}\n]\n`;

export const GOOGLE_TASKS = JSON.stringify(
  {
    kind: 'tasks#taskLists',
    items: [
      {
        items: [
          {
            id: 'b',
            title: 'Child',
            parent: 'a',
            status: 'completed',
            completed: '2027-01-05T10:00:00.123456Z',
            due: '2027-03-01T:30:00Z',
          },
          { id: 'a', title: 'Café', notes: 'Notes', status: 'needsAction', due: '2027-03-01T00:00:00Z' },
          { id: 'c', title: 'Local', status: 'needsAction', scheduled_time: [{ start: '2027-03-01T05:00:00Z' }] },
        ],
        title: 'Home',
      },
      { title: 'Empty' },
    ],
  },
  null,
  2,
);

export const FILES = { TODO_TXT, ICALENDAR, CSV, TODOIST, TASKWARRIOR, GOOGLE_TASKS };
