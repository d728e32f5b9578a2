import { describe, expect, test } from 'vitest';
import { explainAccountFault } from '../../web/account/account-faults.ts';
import { codeIn, emailInLink, linkWithEmail } from '../../web/account/links.ts';
import { adoptsDeviceZone, zoneLabel } from '../../web/account/zones.ts';
import { ApiError } from '../../web/api/api-error.ts';
import { calDavAddress } from '../../web/settings/caldav-address.ts';
import { linkSizes } from '../../web/sharing/roles.ts';
import { explainImportFault, inPlainWords, missingOption, summaryOf } from '../../web/transfer/import-words.ts';

const CODE = '0123456789abcdef0123456789abcdef';
const refusal = (code, details = {}, message = code) => new ApiError({ message, extensions: { code, ...details } });
const fileFault = (message) => refusal('VALIDATION_ERROR', { issues: [{ path: ['file'], message }] });

describe('links', () => {
  test.each([
    ` ${CODE}\n`,
    `https://example.com/app/#/reset/${CODE}?email=a%40b.c`,
    `Your code is:\n\n${CODE}\n\nIt works once.`,
    `${CODE.slice(0, 16)} ${CODE.slice(16)}`,
  ])('the code is found in %j', (text) => expect(codeIn(text)).toBe(CODE));

  test('an address comes out of a link as it went in, and stays in the fragment', () => {
    const url = new URL(linkWithEmail(`https://example.com/app/#/welcome/${CODE}`, 'zoë+a?b@example.com'));
    expect([url.search, emailInLink(url.hash)]).toEqual(['', 'zoë+a?b@example.com']);
  });

  test('the CalDAV address has a path only if the server has one', () => {
    expect(calDavAddress('http://nas:3100/graphql')).toBe('http://nas:3100');
    expect(calDavAddress('https://example.com/todos/graphql')).toBe('https://example.com/todos/dav/');
  });

  test('an invitation is for no more people than the list has room for', () => {
    expect(linkSizes({ members: Array(18) })).toEqual([1, 2]);
    expect(linkSizes({ members: Array(20) })).toEqual([]);
  });
});

describe('zones', () => {
  test.each([
    ['UTC', 'America/Chicago', {}, true],
    ['UTC', 'Europe/London', {}, true],
    ['UTC', 'Atlantic/Reykjavik', {}, false],
    ['UTC', 'America/Chicago', { hasChosenUtc: true }, false],
    ['Europe/Berlin', 'America/Chicago', {}, false],
    ['Europe/Berlin', 'America/Chicago', { isInvited: true }, true],
    ['Asia/Kolkata', 'Asia/Calcutta', { isInvited: true }, false],
  ])('an account in %s, on a device in %s, with %j, adopts the zone: %s', (accountZone, deviceZone, more, adopts) => {
    expect(adoptsDeviceZone({ accountZone, deviceZone, isInvited: false, hasChosenUtc: false, ...more })).toBe(adopts);
  });

  test('a zone is named by its city, as that is called now', () => {
    expect(['America/Argentina/Buenos_Aires', 'Europe/Kiev', 'UTC'].map(zoneLabel)).toEqual([
      'Buenos Aires, America',
      'Kyiv, Europe',
      'UTC',
    ]);
  });
});

test('a conflict over an account is worded by its cause', () => {
  expect(explainAccountFault(refusal('CONFLICT', { field: 'email' }))).toMatch(/has that address/);
  expect(explainAccountFault(refusal('CONFLICT', { field: 'role' }))).toMatch(/needs an admin/);
});

describe('imports', () => {
  test('a fault names the file, and no option', () => {
    const fault = fileFault('Is YAML. TodoQL reads CSV. Give format (--format) to read it as one of these.');
    expect(missingOption(fault)).toBe('format');
    expect(explainImportFault(fault)).toBe('This file is YAML. TodoQL reads CSV.');
    expect(missingOption(fileFault('Is empty.'))).toBeNull();
    expect(explainImportFault(refusal('LIMIT_EXCEEDED', {}, 'The command `todoql import` takes more.'))).toMatch(
      /too large/,
    );
  });

  test('a warning names no option', () => {
    expect(inPlainWords('Other dates in the file are DAY_FIRST, so')).toBe(
      'Other dates in the file have the day first, so',
    );
    expect(inPlainWords('Only listId (--list) leads into a shared list.')).not.toContain('listId');
  });

  test.each([
    [0, 0, 0, 'This file holds no todos.'],
    [0, 0, 3, 'You already have everything in this file.'],
    [0, 2, 0, 'This will add 2 new lists.'],
    [1, 1, 1, 'This will add 1 todo and 1 new list. 1 todo that you already have stays as it is.'],
  ])('%i new todos, %i new lists and %i known todos are summed up', (created, listsCreated, skipped, words) => {
    expect(summaryOf({ created, listsCreated, skipped }, false)).toBe(words);
  });
});
