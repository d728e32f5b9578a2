import { MikroORM } from '@mikro-orm/postgresql';
import { describe, expect, onTestFinished, test } from 'vitest';
import { MIGRATIONS } from '../../migrations/list.ts';
import { ENTITIES } from '../../src/app/features.ts';
import { migrateDown, migrateUp, openMigrator } from '../../src/app/migrator.ts';
import { ormOptions } from '../../src/platform/database/connecting/orm-options.ts';
import { migrateQueue } from '../../src/platform/jobs/queue-connection.ts';
import { newDatabase } from '../support/database.ts';
import { todoql } from '../support/process.ts';
import { useServer } from '../support/server.ts';

const NAMES = MIGRATIONS.map(({ name }) => name);
const CATALOGUE = `
  select concat_ws(' ', table_name, column_name, udt_name, is_nullable, column_default) as line
  from information_schema.columns where table_schema = 'public'
  union select indexdef from pg_indexes where schemaname = 'public'
  union select conname || pg_get_constraintdef(oid) from pg_constraint where connamespace = 'public'::regnamespace
  union select pg_get_triggerdef(oid) || regexp_replace(pg_get_functiondef(tgfoid), '\\s+', ' ', 'g') from pg_trigger where not tgisinternal
  order by line`;
const shapeOf = async (database) =>
  (await database.sql(CATALOGUE)).map(({ line }) => line).filter((line) => !/mikro_orm/.test(line));

const emptyDatabase = () => newDatabase({ migrated: false });

test('each migration’s down gives back the schema from before its up', async () => {
  const database = await emptyDatabase();
  await migrateQueue(database.url);
  const orm = await openMigrator(ormOptions(database.url, []));
  onTestFinished(() => orm.close());
  const shapes = [];
  for (const name of NAMES) {
    shapes.push(await shapeOf(database));
    await orm.migrator.up({ to: name });
  }
  const newest = await shapeOf(database);
  for (const name of NAMES.toReversed()) {
    expect(await migrateDown(database.url)).toEqual([name]);
    expect(await shapeOf(database), name).toEqual(shapes.pop());
  }
  expect(await migrateUp(database.url)).toEqual(NAMES);
  expect(await shapeOf(database)).toEqual(newest);
});

test('the migrations build what the entities describe', async () => {
  const [migrated, described] = [await emptyDatabase(), await emptyDatabase()];
  await migrateUp(migrated.url);
  // An entity cannot describe a sequence.
  await described.sql('create sequence todo_positions');
  const orm = await MikroORM.init(ormOptions(described.url, ENTITIES));
  await orm.schema.create().finally(() => orm.close());
  expect(await shapeOf(migrated)).toEqual(await shapeOf(described));
});

test('a migration that fails leaves nothing', async () => {
  const database = await emptyDatabase();
  await database.sql('create table attachments (in_the_way int)');
  const before = await shapeOf(database);
  await expect(migrateUp(database.url)).rejects.toThrow('rolled back');
  expect(await shapeOf(database)).toEqual(before);
});

describe('the database itself', () => {
  const server = useServer();

  test.each([
    `title = ''`,
    `title = repeat('a', 201)`,
    `description = ''`,
    `status = 'COMPLETED'`,
    `status = 'DONE'`,
    'priority = 4',
    'version = 0',
    `tags = array[repeat('a', 51)]`,
    `tags = array_fill('a'::text, '{21}')`,
    'owner_id = id',
  ])('refuses %s', async (assignment) => {
    await (await server.admin()).createTodo();
    await expect(server.database.sql(`update todos set ${assignment}`)).rejects.toThrow('violates');
  });
});

test('`todoql migrate` goes up, down, and tells where it stands', async () => {
  const env = { DATABASE_URL: (await emptyDatabase()).url };
  const migrate = async (action) => (await todoql(['migrate', action], { env })).stdout.trim().split('\n');
  expect(await migrate('up')).toEqual(NAMES.map((name) => `applied  ${name}`));
  expect(await migrate('down')).toEqual([`undone   ${NAMES.at(-1)}`]);
  expect(await migrate('status')).toEqual(
    NAMES.map((name) => `${name === NAMES.at(-1) ? 'pending' : 'applied'}  ${name}`),
  );
});
