import { mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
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
  ['OUTBOUND_ALLOW', '10.0.0.0/8, ntfy.lan'],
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

describe('NAME_FILE', () => {
  const fileWith = (content) => {
    const path = join(scratchFolder(), 'secret');
    writeFileSync(path, content);
    return path;
  };

  test('gives the value of NAME, for every secret', () => {
    const values = {
      DATABASE_URL: 'postgres://a:b@c/d',
      DATABASE_DIRECT_URL: 'postgres://a:b@e/d',
      JWT_SECRET: 'x'.repeat(32),
      ADMIN_EMAIL: 'a@b',
      ADMIN_PASSWORD: ' a password ',
      SMTP_URL: 'smtps://a:b@c',
      MAIL_FROM: 'a@b',
    };
    for (const saved of [
      (text) => text,
      (text) => `${text}\n`,
      (text) => Buffer.from(`\ufeff${text}\r\n`, 'utf16le'),
    ]) {
      const files = Object.entries(values).map(([name, value]) => [`${name}_FILE`, fileWith(saved(value))]);
      expect(parseConfig(Object.fromEntries(files))).toEqual(parseConfig(values));
    }
  });

  test('that is missing or empty stops the start, and one beside NAME is warned of', () => {
    expect(() => parseConfig({ DATABASE_URL_FILE: '/missing/hunter2' })).toThrow(
      /^(?!.*hunter2).*DATABASE_URL_FILE: .*ENOENT/s,
    );
    expect(() => parseConfig({ DATABASE_URL_FILE: fileWith('\n') })).toThrow('DATABASE_URL_FILE: The file is empty');
    expect(parseConfig({ PUBLIC_URL: 'https://a', PUBLIC_URL_FILE: '/missing' }).warnings).toEqual([
      expect.stringContaining('PUBLIC_URL_FILE'),
    ]);
  });

  test('that is unused, or another program’s, changes nothing', () => {
    expect(parseConfig({ SMTP_URL_FILE: fileWith('\n'), HOST_FILE: fileWith('hosts') })).toEqual({
      ...parseConfig({}),
      warnings: [expect.stringContaining('SMTP_URL_FILE')],
    });
  });
});

test('~ in DATA_DIR is the home folder, unless a folder of that name holds a database', () => {
  const [before, folder] = [process.cwd(), scratchFolder()];
  process.chdir(folder);
  onTestFinished(() => process.chdir(before));
  const dataDir = (DATA_DIR) => parseConfig({ DATA_DIR }).DATA_DIR;
  expect(['~/todoql', '$HOME/todoql', '~x'].map(dataDir)).toEqual([
    join(homedir(), 'todoql'),
    join(homedir(), 'todoql'),
    join(folder, '~x'),
  ]);
  mkdirSync('~/todoql/postgres', { recursive: true });
  expect(dataDir('~/todoql')).toBe(join(folder, '~/todoql'));
});

test.each([
  ['smtp://user:hunter2@host:587', ['requireTLS=true']],
  ['smtp://user:1/hunter2@host:587', ['percent-encode']],
  ['smtp://user:hunter2@host:587?requireTLS=true', []],
  ['smtps://user:hunter2@host', []],
  ['smtp://host', []],
])('SMTP_URL=%s is warned of with %j', (SMTP_URL, words) => {
  const { warnings } = parseConfig({ SMTP_URL, MAIL_FROM: 'a@b' });
  expect(warnings).toEqual(words.map((word) => expect.stringContaining(word)));
  expect(String(warnings)).not.toContain('hunter2');
});

test('no warning shows a part of a password that has a bare &', () => {
  const { warnings } = parseConfig({ DATABASE_URL: 'postgres://db/todos?user=a&password=hun&ter2' });
  expect(warnings).toEqual([expect.stringMatching(/^(?!.*ter2).*%26/)]);
});
