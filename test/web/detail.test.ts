import { describe, expect, test } from 'vitest';
import { formatTime } from '../../web/dates/date-words.ts';
import { fileTypeOf, uploadName, waitingUploads } from '../../web/detail/files/file-rules.ts';
import { leadFault, leadInWords, momentFault } from '../../web/detail/reminder/reminder.ts';
import { draftAction, unsaved } from '../../web/detail/text/drafts.ts';
import { gif, jpeg, pdf, png, webp } from '../support/files.ts';

describe('a draft', () => {
  test.each([
    ['title', 'Mine', 'save'],
    ['title', ' ', 'discard'],
    ['description', ' ', 'save'],
    ['title', 'Before ', 'discard'],
    ['title', 'Theirs', 'discard'],
    ['title', 'a'.repeat(201), 'keep'],
  ])('of a %s with %j, after another device changed it: %s', (name, text, fate) => {
    expect(draftAction(name, { text, base: 'Before' }, 'Theirs')).toBe(fate);
  });

  test('that was queued counts again only if the todo shows that it was lost', () => {
    const draft = { text: 'Mine', base: 'Before', isQueued: true };
    expect(['Before', 'Mine', 'Later'].map((saved) => unsaved(draft, saved))).toEqual([draft, null, null]);
  });
});

describe('a reminder', () => {
  test.each([
    [0, true, 'When it is due'],
    [90, true, '90 minutes before'],
    [10_080, true, '1 week before'],
    [2880, false, `2 days before, at ${formatTime('09:00')}`],
    [60, false, `1 hour before ${formatTime('09:00')} on the day`],
  ])('%i minutes before, with a time %s, is "%s"', (minutes, hasTime, words) => {
    expect(leadInWords(minutes, hasTime)).toBe(words);
  });

  test('comes a whole number of units before, and a year at most', () => {
    expect(leadFault('365', 'day')).toBeNull();
    expect(leadFault('53', 'week')).toMatch(/a year/);
    expect(leadFault('-1', 'hour')).toMatch(/whole number/);
  });

  test('must be in the future on the account’s clocks', () => {
    const now = Date.parse('2027-04-08T12:00:00Z');
    expect(momentFault('2027-04-08', '09:00', 'America/New_York', now)).toBeNull();
    expect(momentFault('2027-04-08', '09:00', 'UTC', now)).toMatch(/passed/);
  });
});

describe('a file', () => {
  test('has the type of its content', () => {
    const types = [jpeg(), png(), gif(), webp(), pdf(), Buffer.from('<svg/>')].map(fileTypeOf);
    expect(types).toEqual(['image/jpeg', 'image/png', 'image/gif', 'image/webp', 'application/pdf', undefined]);
  });

  test.each([
    [' a"b/c\\d\u202e\n.png ', "a'b-c-d.png"],
    ['..', 'file'],
    ['taken.png', 'taken (2).png'],
    [`${'é'.repeat(300)}.png`, `${'é'.repeat(235)}.png`],
  ])('named %j gets a name that the server keeps', (given, name) => {
    expect(uploadName(given, ['taken.png'])).toBe(name);
  });

  test('waits until it arrives or is undone', () => {
    const edit = (kind, filename) => ({ kind, todoId: 'todo', upload: { filename, size: 1, earlierIds: [] } });
    const todo = { id: 'todo', attachments: [{ id: '1', filename: 'arrived', size: 1 }] };
    const edits = [
      ...['arrived', 'undone', 'waiting'].map((name) => edit('attach', name)),
      edit('undoAttach', 'undone'),
    ];
    expect(waitingUploads(todo, edits).map(({ filename }) => filename)).toEqual(['waiting']);
  });
});
