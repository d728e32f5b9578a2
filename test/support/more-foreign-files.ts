// Files that 0.2.0 read in another way. test/upgrade imports them there first.

const rows = (...lines) => `${lines.join('\n')}\n`;

const TICKTICK_COLUMNS = [
  ...['Folder Name', 'List Name', 'Title', 'Kind', 'Tags', 'Content', 'Is Check list', 'Start Date', 'Due Date'],
  ...['Reminder', 'Repeat', 'Priority', 'Status', 'Created Time', 'Completed Time', 'Order', 'Timezone', 'Is All Day'],
  ...['Is Floating', 'Column Name', 'Column Order', 'View Mode', 'taskId', 'parentId'],
];

export function tickTickOf(...tasks) {
  const common = { 'List Name': 'Boat', Status: 0, 'Created Time': '2026-08-01T10:00:00+0000', Timezone: 'Asia/Tokyo' };
  const line = (cells) => cells.map((cell) => `"${cell ?? ''}"`).join(',');
  return rows(
    '"Date: 2026-11-30+0000"\n"Version: 7.1"\n"Status: \n0 Normal\n1 Completed\n2 Archived"',
    line(TICKTICK_COLUMNS),
    ...tasks.map((task, index) =>
      line(TICKTICK_COLUMNS.map((column) => ({ ...common, taskId: index + 1, ...task })[column])),
    ),
  );
}

export const TICKTICK = tickTickOf(
  {
    Title: 'Paint the hull',
    'Folder Name': 'Hobbies',
    Content: 'Two coats',
    Tags: 'yard, paint',
    Priority: 5,
    'Start Date': '2027-03-03T15:00:00+0000',
    'Due Date': '2027-03-03T15:00:00+0000',
    'Is All Day': true,
    Reminder: 'P0DT9H0M0S',
    Repeat: 'RRULE:FREQ=YEARLY;INTERVAL=1',
  },
  { Title: 'Sand it', Priority: 3, Status: 2, 'Completed Time': '2026-09-01T08:00:00+0000', parentId: 1 },
  {
    Title: 'Pay the berth',
    Priority: 1,
    'Due Date': '2027-04-01T00:30:00+0000',
    Reminder: '-PT30M',
    'Column Name': 'Bills',
  },
  { Title: 'Buy a bell', Status: -1, 'Due Date': '2027-04-01T00:30:00+0000', 'Is Floating': true },
);

export const MARKDOWN = rows(
  '# Move',
  '',
  '- [ ] Pack the kitchen 📅 2027-02-03 ⏫ #boxes',
  '  Glasses last',
  '\t* [X] Get paper ✅ 2026-12-01',
  '## Later',
  '1. [/] Tell the bank about #42',
  '+ [ ] Water the plants 🔁 every 2 weeks 📅 2027-02-05',
  '',
  'Ask Kim for the van.',
);

export const SPREADSHEET = rows(
  'Name,Projects,Parent task,Due Date,Due Time,Date Completed,Cost,Notes',
  'Hold the party,Street,,2027-06-05,4:30 PM,,200,',
  'Borrow tables,,Hold the party,,,2026-12-02,,',
  'Shop,Street,,,,,, "cups, plates"',
);

export const todoistOf = (...lines) =>
  rows('TYPE,CONTENT,INDENT,DATE,DATE_LANG,TIMEZONE,REMINDER_TYPE,REMINDER_OFFSET,REMINDER_DATE,RESPONSIBLE', ...lines);

/** Start dates and sections, which 0.2.0 kept in titles, comments and tags. */
export const WITH_STARTS_AND_SECTIONS = [
  rows('Garden id:1 t:2127-03-01', 'Mow p:1 t:2127-03-02 rec:1w', 'Weed t:2127-03-02 rec:1w'),
  rows('# Shed', '## Roof', '- [ ] Tar 🛫 2127-03-01 🔁 every year', '  - [ ] Brush ⏳ 2127-03-02 🔁 every year'),
  rows('Task,List,Start Date,Section/Column', 'Dig,Plot,2127-03-01,Spring'),
  rows('TYPE,CONTENT,INDENT,DATE,DEADLINE', 'section,Forms', 'task,Tax,1,2127-03-01,2127-04-15', 'task,Sign,2'),
  tickTickOf({
    Title: 'Cruise',
    'Start Date': '2127-03-03T00:00:00+0000',
    'Due Date': '2127-03-05T00:00:00+0000',
    'Column Name': 'Trips',
  }),
];

export const TODOIST_NESTED_REPEAT = todoistOf(
  'task,House,1',
  'task,Meter,2,every month on the 15th,en',
  'task,Photo,3',
  'task,Bins,2,every week at 9am,en',
  'task,Bill,3,every last workday,en',
);
