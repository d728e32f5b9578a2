import { type Compilable, type RawBuilder, sql } from 'kysely';
import type { Database } from './database.ts';
import { prepared, type Send } from './lanes/statement.ts';

interface ArgumentTypes {
  uuid: string;
  text: string;
  int: number;
  bigint: number;
}

/** The names of a query's arguments, and their types in PostgreSQL. */
export type Signature = Record<string, keyof ArgumentTypes>;
export type Arguments<Given extends Signature> = { [Name in keyof Given]: ArgumentTypes[Given[Name]] };
export type Slots<Given extends Signature> = { [Name in keyof Given]: RawBuilder<Arguments<Given>[Name]> };

/**
 * Compiles a query once, and returns a function that runs it as a prepared statement. An argument that is left out is
 * null. With `many`, each argument is an array.
 *
 * Each parameter is wrapped in a subquery, which hides its value from the planner. If PostgreSQL saw the values, it
 * would plan the statement again for each run.
 */
export function preparedQuery<const Given extends Signature, Row>(
  database: Database,
  signature: Given,
  build: (slots: Slots<Given>) => Compilable<Row>,
  many = false,
): (values: Partial<Record<keyof Given, unknown>>, send?: Send) => Promise<Row[]> {
  const names = new Map<unknown, string>();
  const slots = Object.entries(signature).map(([name, type]) => {
    const mark = Symbol(name);
    names.set(mark, name);
    return [name, sql`(select ${mark}::${sql.raw(many ? `${type}[]` : type)})`];
  });
  const { sql: text, parameters } = build(Object.fromEntries(slots)).compile();
  const statement = prepared(text);
  return (values, send = database.send) =>
    send<Row>(
      statement,
      parameters.map((parameter) => {
        const name = names.get(parameter);
        return name === undefined ? parameter : (values[name] ?? null);
      }),
    );
}

/**
 * Returns a cache for a query with a fixed number of variants, such as one for each sort order. Each variant is built
 * when it is first needed.
 */
export function variantsOf<Query extends object>(): (key: string, build: () => Query) => Query {
  const built = new Map<string, Query>();
  return (key, build) => {
    const known = built.get(key);
    if (known) return known;
    const query = build();
    built.set(key, query);
    return query;
  };
}
