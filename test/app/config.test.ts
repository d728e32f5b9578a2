import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseConfig } from '../../src/app/config.ts';
import { readEnvFile } from '../../src/app/env-file.ts';
import { scratchFolder } from '../support/process.ts';

test('an empty value counts as unset', () => {
  expect(parseConfig({ PORT: '', DATABASE_URL: ' ', GRAPHIQL: '' })).toEqual(parseConfig({}));
});

test.each([
  ['PORT', '80.5'],
  ['PORT', '65536'],
  ['DATABASE_URL', 'mysql://user:hunter2@host/database'],
  ['JWT_SECRET', 'hunter2'],
  ['ALLOW_REGISTRATION', 'maybe'],
  ['CORS_ORIGINS', 'app.example.com'],
  ['TRUST_PROXY', '1'],
  ['TRUST_PROXY', 'true'],
  ['ALLOWED_HOSTS', 'https://todos.example.com'],
  ['PUBLIC_URL', 'todos.example.com'],
  ['SMTP_URL', 'mail.example.com:587'],
  ['LOG_LEVEL', 'loud'],
])('%s=%s is refused by name, and no secret is repeated', (name, value) => {
  expect(() => parseConfig({ [name]: value })).toThrow(new RegExp(`^(?!.*hunter2).*${name}: `, 's'));
});

test('all faults are reported together', () => {
  expect(() => parseConfig({ PORT: 'a', ADMIN_EMAIL: 'a@example.com' })).toThrow(/PORT.*ADMIN_PASSWORD/s);
});

describe('a .env file', () => {
  const CLEAN = 'PORT=4000\n# A note\nADMIN_NAME=Zoë B\nADMIN_PASSWORD=a#b$c=d\\n\n';
  function read(content) {
    const path = join(scratchFolder(), '.env');
    writeFileSync(path, content);
    return readEnvFile(path);
  }

  test.each([
    ['that is clean', CLEAN],
    ['with a byte-order mark', `\ufeff${CLEAN}`],
    ['with CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['in UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['in big-endian UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
    ['with quotes and comments', CLEAN.replace(/=(.*)/g, '="$1" # why')],
    ['with export and single quotes', CLEAN.replace(/^(\w+)=(.*)/gm, "export $1='$2'")],
    ['with stray spaces', CLEAN.replace(/^(\w+)=(.*)/gm, '\t$1 = $2\u00a0 ')],
  ])('%s gives the same settings', (_how, content) => {
    expect(read(content)).toEqual({ PORT: '4000', ADMIN_NAME: 'Zoë B', ADMIN_PASSWORD: 'a#b$c=d\\n' });
  });

  test.each([
    ['in a code page', Buffer.from(CLEAN, 'latin1'), 'Save it as UTF-8'],
    ['with curly quotes', '\nPORT=“4000”', 'line 2: PORT is in curly quotes'],
    ['with an open quote', 'PORT="4000', 'line 1: PORT has a quote that is not closed'],
    ['with a line that is no setting', 'PORT: 4000', 'line 1: expected NAME=value'],
  ])('%s is refused, with the cause', (_how, content, cause) => {
    expect(() => read(content)).toThrow(cause);
  });
});
