import { Migration } from '@mikro-orm/migrations';

export class Migration20261230060000_events extends Migration {
  override name = 'Migration20261230060000_events';

  override up(): void {
    this.addSql(`alter table "tombstones" alter column "of_list" drop default;`);
    this.#replaceColumn('of_list', 'kind', `text using case when "kind" then 'list' else 'todo' end`);
    this.addSql(`alter table "todos" add "created_by_id" uuid null, add "completed_by_id" uuid null;`);

    this.addSql(
      `create table "events" ("place_id" uuid not null, "id" bigserial, "at" timestamptz(3) not null, "actor_id" uuid not null, "todo_id" uuid null, "member_id" uuid null, "count" int null, "kind" text not null, "via" text not null, "title" text not null, "changes" jsonb not null, primary key ("place_id", "id"));`,
    );
    this.addSql(`create index "events_at_index" on "events" ("at");`);
    this.addSql(`create index "events_by_todo" on "events" ("todo_id", "place_id", "id");`);
    this.addSql(`create index "events_by_actor" on "events" ("place_id", "actor_id", "id");`);
    this.addSql(`create index "events_by_kind" on "events" ("place_id", "kind", "id");`);
    this.addSql(`create index events_by_member on events (member_id, kind, place_id, id) where member_id is not null;`);

    this.addSql(
      `create table "former_lists" ("id" uuid not null, "owner_id" uuid not null, "deleted_at" timestamptz(3) not null, primary key ("id"));`,
    );
    this.addSql(`create index "former_lists_by_owner" on "former_lists" ("owner_id", "deleted_at");`);
    this.addSql(
      `alter table "former_lists" add constraint "former_lists_owner_id_foreign" foreign key ("owner_id") references "users" ("id") on delete cascade;`,
    );
    this.addSql(
      `create table "history_sweeps" ("name" text not null, "checked_until" timestamptz(3) not null, primary key ("name"));`,
    );
  }

  override down(): void {
    this.addSql(`drop table if exists "history_sweeps", "former_lists", "events" cascade;`);
    this.addSql(`alter table "todos" drop column "created_by_id", drop column "completed_by_id";`);
    this.#replaceColumn('kind', 'of_list', `boolean using "of_list" = 'list'`);
    this.addSql(`alter table "tombstones" alter column "of_list" set default false;`);
  }

  // PostgreSQL 18 names a `not null` constraint after its column, so the constraint is made again for the new name.
  #replaceColumn(from: string, to: string, type: string): void {
    this.addSql(`alter table "shared_changes" drop constraint "shared_changes_pkey";`);
    for (const table of ['tombstones', 'shared_changes']) {
      this.addSql(`alter table "${table}" alter column "${from}" drop not null;`);
      this.addSql(`alter table "${table}" rename column "${from}" to "${to}";`);
      this.addSql(`alter table "${table}" alter column "${to}" type ${type}, alter column "${to}" set not null;`);
    }
    this.addSql(`alter table "shared_changes" add primary key ("user_id", "item_id", "${to}");`);
  }
}
