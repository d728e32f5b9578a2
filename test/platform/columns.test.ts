import { expect, test } from 'vitest';
import { useServer } from '../support/server.ts';

const server = useServer({ RUN_JOBS: 'false' });

test.each(['UTC', 'America/St_Johns', 'Asia/Tokyo'])(
  'a time that PostgreSQL writes for %s is read as an Instant',
  async (zone) => {
    const { database } = server.app;
    const read = await database.transaction(async (tx) => {
      await database.query(`select set_config('TimeZone', $1, true)`, [zone], tx);
      const times = ['', '.1', '.02', '.003', '.12345', '.999999'].map((fraction) => `2026-04-08T09:30:00${fraction}Z`);
      return database.query('select unnest($1::timestamptz[]) as time', [times], tx);
    });
    expect(read.map(({ time }) => time)).toEqual(
      ['000', '100', '020', '003', '123', '999'].map((fraction) => `2026-04-08T09:30:00.${fraction}Z`),
    );
  },
);

test('a list of texts is read as it was written', async () => {
  const texts = [
    '',
    'NULL',
    'null',
    'a b',
    ' ',
    ',',
    '{',
    '}',
    '"',
    '\\',
    '\\"',
    '"\\',
    '\\\\',
    '[1:2]=',
    '\n',
    '買い物 🥕',
  ];
  const lists = [[], ...texts.map((text) => [text]), ...texts.flatMap((one) => texts.map((other) => [one, other]))];
  const rows = await server.app.database.query(
    'select array(select json_array_elements_text(list)) as texts from json_array_elements($1) as list',
    [JSON.stringify(lists)],
  );
  expect(rows.map((row) => row.texts)).toEqual(lists);
});
