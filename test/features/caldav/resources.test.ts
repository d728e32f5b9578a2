import { beforeEach, describe, expect, test } from 'vitest';
import { Phone, phonesOf, props, vtodo, xml } from '../../support/dav.ts';
import { useServer } from '../../support/server.ts';
import { comment, household, idOf } from '../../support/sharing.ts';
import { watchBySse } from '../../support/streams.ts';

const server = useServer({ RUN_JOBS: 'false' });
let ann;
beforeEach(async () => {
  ann = await Phone.on(server);
});
const ALARM = ['BEGIN:VALARM', 'ACTION:AUDIO', 'TRIGGER;RELATED=END:-PT15M', 'END:VALARM'];
const RICH = [
  'SUMMARY;LANGUAGE=de:Milch\\, <frisch> & k',
  ' ühl',
  'DESCRIPTION:one\\ntwo',
  'X-OWN;A="b:c":kept',
  'PRIORITY:3',
  'CATEGORIES:Shop,Home',
  'DTSTART;TZID=Europe/Berlin:20310301T080000',
  'DUE;TZID=Europe/Berlin:20310303T090000',
  'PERCENT-COMPLETE:40',
  'CREATED:20200101T000000Z',
  ...ALARM,
];
const linesOf = (text) => text.split(/\r?\n/);
/** `-` before each line that has gone, and `+` before each new one. */
const changes = (before, after) => [
  ...linesOf(before).flatMap((line) => (linesOf(after).includes(line) ? [] : `-${line}`)),
  ...linesOf(after).flatMap((line) => (linesOf(before).includes(line) ? [] : `+${line}`)),
];

describe('a client’s text', () => {
  test.each(['\r\n', '\n'])('with %j comes back as it was, by GET and by each report', async (end) => {
    const [path, text] = [`${ann.inbox}a%40b%20c.ics`, vtodo('a@b', ...RICH).replaceAll('\r\n', end)];
    const { status, etag } = await ann.put(path, text, { 'if-none-match': '*' });
    expect([status, etag]).toEqual([201, expect.stringMatching(/^"[\w-]+"$/)]);
    expect(await ann.get(path.replace('%40', '@'))).toMatchObject({ status: 200, text, etag });
    expect(await ann.send('HEAD', path)).toMatchObject({ status: 200, text: '', etag });
    expect((await ann.get(path, { 'if-none-match': etag })).status).toBe(304);
    const wanted = props('D:getetag', 'C:calendar-data');
    for (const body of [
      xml('C:calendar-multiget', `${wanted}<D:href>${path}</D:href>`),
      xml('C:calendar-query', wanted),
      xml('D:sync-collection', wanted),
    ])
      expect(await ann.rows('REPORT', ann.inbox, body)).toMatchObject([
        { href: path, getetag: etag, 'calendar-data': text },
      ]);
    expect(await ann.all()).toMatchObject([
      {
        title: 'Milch, <frisch> & kühl',
        description: 'one\ntwo',
        priority: 'HIGH',
        tags: ['shop', 'home'],
        dueAt: '2031-03-03T08:00:00.000Z',
        remindAt: '2031-03-03T07:45:00.000Z',
        createdAt: '2020-01-01T00:00:00.000Z',
        version: 1,
      },
    ]);
  });

  test.each([
    [
      { title: 'a;b\nEND:VTODO' },
      ['-SUMMARY;LANGUAGE=de:Milch\\, <frisch> & k', '- ühl', '+SUMMARY:a\\;b\\nEND:VTODO'],
    ],
    [{ description: null }, ['-DESCRIPTION:one\\ntwo']],
    [{ priority: 'LOW' }, ['-PRIORITY:3', '+PRIORITY:9']],
    [{ tags: ['a,b', 'c'] }, ['-CATEGORIES:Shop,Home', '+CATEGORIES:a\\,b,c']],
    [{ status: 'IN_PROGRESS' }, ['+STATUS:IN-PROCESS']],
    [
      { status: 'COMPLETED' },
      [
        '-PERCENT-COMPLETE:40',
        '+PERCENT-COMPLETE:100',
        '+STATUS:COMPLETED',
        expect.stringMatching(/^\+COMPLETED:\d{8}T\d{6}Z$/),
      ],
    ],
    [{ timeZone: 'UTC' }, ['-DUE;TZID=Europe/Berlin:20310303T090000', '+DUE:20310303T090000Z']],
    [
      { dueTime: null },
      [
        `-${RICH[6]}`,
        `-${RICH[7]}`,
        '-TRIGGER;RELATED=END:-PT15M',
        '+DTSTART;VALUE=DATE:20310301',
        '+DUE;VALUE=DATE:20310303',
        '+TRIGGER;RELATED=END:PT8H45M',
      ],
    ],
    [{ dueDate: null }, [RICH[7], ...ALARM].map((line) => `-${line}`)],
    [{ remindBefore: 90 }, ['-TRIGGER;RELATED=END:-PT15M', '+TRIGGER;RELATED=END:-PT1H30M']],
    [{ recurrence: { rule: 'FREQ=DAILY' } }, ['+RRULE:FREQ=DAILY']],
    [
      { remindAt: '2031-01-01T00:00:00Z' },
      ['-TRIGGER;RELATED=END:-PT15M', '+TRIGGER;VALUE=DATE-TIME:20310101T000000Z'],
    ],
    [{ remindAt: null }, ALARM.map((line) => `-${line}`)],
  ])('has only the lines of %j replaced, and their echo changes nothing', async (patch, expected) => {
    const [path, text] = [`${ann.inbox}a.ics`, vtodo('a', ...RICH)];
    await ann.put(path, text);
    const edited = await ann.edit((await ann.all())[0], patch);
    const served = await ann.get(path);
    expect(changes(text, served.text)).toEqual(expected);
    expect(await ann.put(path, served.text, { 'if-match': served.etag })).toMatchObject({
      status: 204,
      etag: served.etag,
    });
    await ann.put(path, served.text.replace('kept', 'changed'));
    const { nextOccurrence, updatedAt, ...rest } = edited;
    expect(await ann.all()).toMatchObject([{ ...rest, version: 3 }]);
  });

  test('gains the VTIMEZONE of a new zone', async () => {
    await ann.save(ann.inbox, 'a');
    await ann.edit(await ann.titled('a'), { dueDate: '2031-07-01', dueTime: '09:00', timeZone: 'Asia/Tokyo' });
    expect((await ann.get(`${ann.inbox}a.ics`)).text).toMatch(
      /EN\r\nBEGIN:VTIMEZONE\r\nTZID:Asia\/Tokyo.*\+0900.*END:VTIMEZONE\r\nBEGIN:VTODO/s,
    );
  });

  test('is accepted however odd, and GraphQL shows what fits', async () => {
    const odd = [
      `SUMMARY:${'x'.repeat(300)}`,
      'DUE:soon',
      'RRULE:FREQ=HOURLY',
      'PRIORITY:',
      'no property',
      `CATEGORIES:${'y'.repeat(60)},z`,
    ];
    for (const [name, text] of [
      ['a', vtodo(`${'u'.repeat(5000)}\\,/`, ...odd)],
      ['b', vtodo('b')],
    ]) {
      await ann.put(ann.inbox + name, text);
      expect((await ann.get(ann.inbox + name)).text).toBe(text);
    }
    expect(await ann.all()).toMatchObject([
      { title: `${'x'.repeat(199)}…`, dueDate: null, recurrence: null, tags: ['z'] },
      { title: '(no title)' },
    ]);
  });

  test('that cannot be served as it came gets no ETag', async () => {
    const latin = Buffer.from(vtodo('a', 'SUMMARY:Käse'), 'latin1');
    for (const [name, body] of [
      ['a', latin],
      ['b', vtodo('b', 'SUMMARY:b\0')],
      ['c', `\ufeff${vtodo('c', 'SUMMARY:c')}`],
    ])
      expect(await ann.put(ann.inbox + name, body)).toMatchObject({ status: 201, etag: null });
    expect(await ann.outline()).toBe('Käse b\ufffd c');
  });

  test.each([
    ['', 400, 'valid-calendar-data', /one VCALENDAR/],
    ['hello', 400, 'valid-calendar-data', /line 1: "hello" stands outside/],
    [vtodo('a').replace('END:VTODO\r\n', ''), 400, 'valid-calendar-data', /VTODO of line 4 has no END/],
    [vtodo('a').replaceAll('VTODO', 'VEVENT'), 403, 'supported-calendar-component', /no VEVENT/],
    [vtodo(''), 403, 'valid-calendar-object-resource', /no UID/],
    [vtodo('a', 'END:VTODO', 'BEGIN:VTODO', 'UID:b'), 403, 'valid-calendar-object-resource', /several/],
    [vtodo('a', `DESCRIPTION:${'a'.repeat(2 ** 20)}`), 413, 'max-resource-size', /1048576 bytes/],
  ])('that is bad (%#) gets a 4xx that names the cause, and stores nothing', async (text, status, condition, cause) => {
    expect(await ann.put(`${ann.inbox}a.ics`, text)).toMatchObject({
      status,
      condition,
      message: expect.stringMatching(cause),
    });
    expect(await ann.all()).toEqual([]);
  });
});

test('a todo from the API is served, and a PUT leaves alone what VTODO cannot say', async () => {
  const recurrence = { rule: 'FREQ=WEEKLY', from: 'COMPLETION' };
  const todo = await ann.add({ description: 'a\r\nb', dueDate: '2031-01-01', recurrence, assigneeId: idOf(ann) });
  await comment(ann, todo);
  const path = `${ann.inbox}${todo.id}.ics`;
  const { text, etag } = await ann.get(path);
  expect(linesOf(text)).toEqual(
    expect.arrayContaining([`UID:${todo.id}`, 'DUE;VALUE=DATE:20310101', 'RRULE:FREQ=WEEKLY']),
  );
  await ann.put(path, text.replace('SUMMARY:a', 'SUMMARY:b').replace('WEEKLY', 'DAILY'), { 'if-match': etag });
  expect(
    await ann.client.allTodos({
      fields: 'title description assigneeId recurrence { rule from } comments { totalCount }',
    }),
  ).toEqual([
    {
      title: 'b',
      description: 'a\r\nb',
      assigneeId: idOf(ann),
      recurrence: { ...recurrence, rule: 'FREQ=DAILY' },
      comments: { totalCount: 1 },
    },
  ]);
});

test('no ETag changes with a comment, or with the order', async () => {
  const [first] = await ann.addMany([{}, {}]);
  await ann.save(ann.inbox, 'c');
  const before = await ann.etags(ann.inbox);
  await comment(ann, first);
  await ann.move(await ann.titled('c'), { beforeId: first.id });
  expect(await ann.etags(ann.inbox)).toEqual(before);
});

test('preconditions are honoured, also by writes that race', async () => {
  const path = `${ann.inbox}a.ics`;
  expect((await ann.put(path, vtodo('a'), { 'if-match': '*' })).status).toBe(412);
  const { etag } = await ann.save(ann.inbox, 'a');
  expect((await ann.put(path, vtodo('a'), { 'if-none-match': '*' })).status).toBe(412);
  const race = await Promise.all(
    ['b', 'c', 'd'].map((title) => ann.put(path, vtodo('a', `SUMMARY:${title}`), { 'if-match': etag })),
  );
  expect(race.map(({ status }) => status).sort()).toEqual([204, 412, 412]);
  expect((await ann.delete(path, { 'if-match': etag })).status).toBe(412);
  expect((await ann.delete(path, { 'if-match': race.find(({ etag }) => etag).etag })).status).toBe(204);
  expect([(await ann.delete(path)).status, (await ann.get(path)).status, await ann.outline()]).toEqual([404, 404, '']);
});

describe('a UID', () => {
  test('belongs to one resource of a list, and can be put again from the trash', async () => {
    await ann.save(ann.inbox, 'a');
    const { id } = await ann.titled('a');
    for (const [name, uid] of [
      ['b.ics', 'a'],
      ['a.ics', 'b'],
    ]) {
      const reply = await ann.put(ann.inbox + name, vtodo(uid));
      expect(reply).toMatchObject({
        status: 409,
        condition: 'no-uid-conflict',
        text: expect.stringContaining(`${ann.inbox}a.ics`),
      });
    }
    await await Phone.on(server).then((bob) => bob.save(bob.inbox, 'a'));
    const sync = await ann.follow(ann.inbox);
    await ann.delete(`${ann.inbox}a.ics`);
    expect((await ann.put(`${ann.inbox}b.ics`, vtodo('a', 'SUMMARY:b'), { 'if-none-match': '*' })).status).toBe(201);
    expect([await sync(), await ann.all()]).toMatchObject(['-a.ics b.ics', [{ id, title: 'b' }]]);
  });

  test('and a name are given anew to a todo that comes where they are in use', async () => {
    const { owner, editor, list } = phonesOf(await household(server));
    await owner.save(owner.inbox, 'a', 'X-FROM:inbox');
    await editor.save(editor.pathOf(list), 'a');
    await owner.move((await owner.all({ inbox: true }))[0], { listId: list.id });
    const [other] = Object.keys(await owner.etags(owner.pathOf(list))).filter((name) => name !== 'a.ics');
    expect((await owner.get(owner.pathOf(list) + other)).text).toMatch(/UID:[\da-f-]{36}\r\nSUMMARY:a\r\nX-FROM:inbox/);
  });
});

describe('subtasks', () => {
  test('may come before their parent, in the order of their numbers, with their texts unchanged', async () => {
    const { etag } = await ann.save(ann.inbox, 'c', 'RELATED-TO:a', 'X-APPLE-SORT-ORDER:2');
    await ann.save(ann.inbox, 'd', 'RELATED-TO;RELTYPE=PARENT:c');
    await ann.save(ann.inbox, 'b', 'RELATED-TO:a', 'X-APPLE-SORT-ORDER:1');
    expect(await ann.outline()).toBe('b c(d)');
    await ann.save(ann.inbox, 'a');
    expect([await ann.outline(), (await ann.get(`${ann.inbox}c.ics`)).etag]).toEqual(['a(b c(d))', etag]);
    await ann.save(ann.inbox, 'b', 'RELATED-TO:a', 'X-APPLE-SORT-ORDER:3');
    await ann.save(ann.inbox, 'd');
    expect(await ann.outline()).toBe('a(c b) d');

    await ann.move(await ann.titled('c'), { parentId: null });
    await ann.move(await ann.titled('d'), { parentId: (await ann.titled('b')).id });
    expect((await ann.get(`${ann.inbox}c.ics`)).text).not.toContain('RELATED-TO');
    expect((await ann.get(`${ann.inbox}d.ics`)).text).toContain('RELATED-TO;RELTYPE=PARENT:b\r\n');
  });

  test('that would make a cycle or go too deep are accepted, and wait', async () => {
    for (const [index, uid] of [...'abcdef'].entries()) await ann.save(ann.inbox, uid, `RELATED-TO:${'aabcde'[index]}`);
    await ann.save(ann.inbox, 'a', 'RELATED-TO:b');
    expect(await ann.outline()).toBe('a(b(c(d(e)))) f');
    await ann.save(ann.inbox, 'b');
    expect(await ann.outline()).toBe('f b(c(d(e)) a)');
    expect((await ann.get(`${ann.inbox}f.ics`)).text).toContain('RELATED-TO:e');
  });

  test('are the client’s to complete and to repeat', async () => {
    await ann.save(ann.inbox, 'a');
    const series = ['RELATED-TO:a', 'DUE;VALUE=DATE:20310101', 'RRULE:FREQ=DAILY'];
    await ann.save(ann.inbox, 'b', ...series);
    await ann.save(ann.inbox, 'a', 'STATUS:COMPLETED', 'COMPLETED:20200101T000000Z');
    expect([await ann.outline(), (await ann.titled('a')).completedAt]).toEqual(['a✓(b)', '2020-01-01T00:00:00.000Z']);
    expect((await ann.save(ann.inbox, 'b', ...series, 'STATUS:COMPLETED')).etag).not.toBeNull();
    expect(await ann.outline()).toBe('a✓(b✓)');
  });
});

test('a phone’s edit reaches a subscription', async () => {
  const { events } = watchBySse(ann.client);
  await expect.poll(() => events).toHaveLength(1);
  await ann.save(ann.inbox, 'a');
  await expect.poll(() => events[1]?.todos).toMatchObject([{ title: 'a' }]);
});

test.each([
  ['<C:comp-filter name="VEVENT"/>', ''],
  ['<C:comp-filter name="VTODO"/>', 'done due open'],
  [
    '<C:comp-filter name="VTODO"><C:prop-filter name="COMPLETED"><C:is-not-defined/></C:prop-filter></C:comp-filter>',
    'due open',
  ],
  [
    '<C:comp-filter name="VTODO"><C:prop-filter name="SUMMARY"><C:text-match negate-condition="yes">D</C:text-match></C:prop-filter></C:comp-filter>',
    'open',
  ],
  [
    '<C:comp-filter name="VTODO"><C:prop-filter name="DUE"><C:param-filter name="TZID"/></C:prop-filter></C:comp-filter>',
    'due',
  ],
  [
    '<C:comp-filter name="VTODO"><C:time-range start="20310101T000000Z" end="20310102T000000Z"/></C:comp-filter>',
    'due open',
  ],
  ['<C:comp-filter name="VTODO"><C:time-range end="20300101T000000Z"/></C:comp-filter>', 'done open'],
])('a query for %s finds "%s"', async (filter, expected) => {
  await ann.save(ann.inbox, 'open');
  await ann.save(ann.inbox, 'due', 'DUE;TZID=Asia/Tokyo:20310102T080000');
  await ann.save(ann.inbox, 'done', 'COMPLETED:20200101T000000Z');
  const body = xml(
    'C:calendar-query',
    `${props('D:getetag')}<C:filter><C:comp-filter name="VCALENDAR">${filter}</C:comp-filter></C:filter>`,
  );
  const names = (await ann.rows('REPORT', ann.inbox, body)).map(({ href }) => href.slice(ann.inbox.length, -4));
  expect(names.sort().join(' ')).toBe(expected);
});
