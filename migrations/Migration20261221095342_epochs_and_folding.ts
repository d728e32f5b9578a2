import { isDeepStrictEqual } from 'node:util';
import { Migration } from '@mikro-orm/migrations';
import { foldAsReleased, foldForSearch, foldTag } from './folding.ts';

export class Migration20261221095342_epochs_and_folding extends Migration {
  override name = 'Migration20261221095342_epochs_and_folding';

  override async up(): Promise<void> {
    await this.execute(
      `create table "past_epochs" ("owner_id" uuid not null, "epoch" uuid not null, "last_counter" bigint not null, primary key ("owner_id", "epoch"));`,
    );

    await this.execute(`alter table "users" add "feed_run" text null;`);

    await this.execute(`alter table "todos" add "folded_tags" text[] null;`);
    await this.#refold(foldForSearch, foldTag);
    await this.execute(
      `create index todos_with_folded_tags on todos (owner_id, created_at, created_seq) where folded_tags is not null;`,
    );
    await this.execute(
      `create index todos_with_reminder on todos (remind_at) where remind_at is not null and deleted_at is null and status <> 'COMPLETED';`,
    );

    await this.execute(
      `alter table "past_epochs" add constraint "past_epochs_owner_id_foreign" foreign key ("owner_id") references "users" ("id") on delete cascade;`,
    );
  }

  override async down(): Promise<void> {
    await this.#refold(foldAsReleased, (tag) => tag);
    await this.execute(`drop table if exists "past_epochs" cascade;`);

    await this.execute(`drop index "todos_with_folded_tags";`);
    await this.execute(`drop index "todos_with_reminder";`);
    await this.execute(`alter table "todos" drop column "folded_tags";`);

    await this.execute(`alter table "users" drop column "feed_run";`);
  }

  /** Changes no version and no counter: what clients can read stays the same. */
  async #refold(fold: Fold, foldOneTag: Fold): Promise<void> {
    const users = `select id, name || ' ' || email as text, search_text from users`;
    await this.#inBatches(users, 'users', 'search_text', ({ id, text, search_text }) =>
      fold(text) === search_text ? undefined : { id, search_text: fold(text) },
    );

    // Both ways of folding agree on ASCII, but for backticks and runs of hyphens.
    const todos = `select id, text, search_text, tags, folded_tags
      from todos, lateral (select title || ' ' || coalesce(description, '') as text) as own
      where text || array_to_string(tags, ' ') ~ '[^\\x01-\\x7f]|\`|--'`;
    await this.#inBatches(todos, 'todos', 'search_text, folded_tags', ({ id, text, tags = [], ...stored }) => {
      const folded = tags.map(foldOneTag);
      const next = {
        search_text: fold(text),
        folded_tags: folded.some((tag, index) => tag !== tags[index]) ? folded : null,
      };
      return isDeepStrictEqual(next, stored) ? undefined : { id, ...next };
    });
  }

  async #inBatches(
    query: string,
    table: string,
    columns: string,
    change: (row: Row) => object | undefined,
  ): Promise<void> {
    await this.execute(`declare refolding no scroll cursor for ${query}`);
    for (;;) {
      const rows = (await this.execute('fetch 2000 from refolding')) as Row[];
      if (rows.length === 0) break;
      const changed = rows.flatMap((row) => change(row) ?? []);
      if (changed.length === 0) continue;
      await this.execute(
        `update ${table} set (${columns}) = row(${columns.replace(/\w+/g, 'next.$&')})
         from json_populate_recordset(null::${table}, ?) as next where ${table}.id = next.id`,
        [JSON.stringify(changed)],
      );
    }
    await this.execute('close refolding');
  }
}

type Fold = (text: string) => string;

interface Row {
  readonly id: string;
  readonly text: string;
  readonly search_text: string;
  readonly tags?: string[];
}
