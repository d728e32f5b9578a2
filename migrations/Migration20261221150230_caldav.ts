import { Migration } from '@mikro-orm/migrations';

export class Migration20261221150230_caldav extends Migration {
  override name = 'Migration20261221150230_caldav';

  override up(): void {
    this.addSql(
      `create table "dav_resources" ("todo_id" uuid not null, "place" uuid not null, "name" text collate "C" not null, "uid" text not null, "uid_key" text collate "C" not null, "parent_key" text collate "C" not null default '', "awaits_parent" boolean not null default false, "carried_in" int null, "sort_order" bigint null, "text" text null, "said" jsonb null, "version" int not null default 0, primary key ("todo_id"));`,
    );
    this.addSql(`create index "dav_resources_by_name" on "dav_resources" ("place", "name");`);
    this.addSql(`create index "dav_resources_by_uid" on "dav_resources" ("place", "uid_key");`);
    this.addSql(`create index "dav_resources_by_parent" on "dav_resources" ("place", "parent_key", "sort_order");`);

    this.addSql(
      `create table "dav_departures" ("user_id" uuid not null, "place" uuid not null, "name" text collate "C" not null, "change_seq" bigint not null, "awaits_delete" boolean not null default false, primary key ("user_id", "place", "name"));`,
    );
    this.addSql(`create index "dav_departures_by_change" on "dav_departures" ("user_id", "place", "change_seq");`);

    this.addSql(
      `create table "dav_collections" ("user_id" uuid not null, "name" text collate "C" not null, "list_id" uuid null, "color" text null, "sort_order" int null, primary key ("user_id", "name"));`,
    );
    this.addSql(
      `alter table "dav_collections" add constraint "dav_collections_by_list" unique ("list_id", "user_id");`,
    );

    this.addSql(
      `alter table "dav_resources" add constraint "dav_resources_todo_id_foreign" foreign key ("todo_id") references "todos" ("id") on update cascade on delete cascade;`,
    );
    this.addSql(
      `alter table "dav_resources" add constraint "dav_resources_said_check" check ((text is null) = (said is null));`,
    );

    this.addSql(
      `alter table "dav_departures" add constraint "dav_departures_user_id_foreign" foreign key ("user_id") references "users" ("id") on delete cascade;`,
    );

    this.addSql(
      `alter table "dav_collections" add constraint "dav_collections_user_id_foreign" foreign key ("user_id") references "users" ("id") on delete cascade;`,
    );
    this.addSql(
      `alter table "dav_collections" add constraint "dav_collections_list_id_foreign" foreign key ("list_id") references "lists" ("id") on delete cascade;`,
    );
  }

  override down(): void {
    this.addSql(`drop table if exists "dav_resources" cascade;`);
    this.addSql(`drop table if exists "dav_departures" cascade;`);
    this.addSql(`drop table if exists "dav_collections" cascade;`);
    // The names that clients know are gone, so no sync token may be honoured after another way up.
    this.addSql(`update users set feed_epoch = gen_random_uuid();`);
    this.addSql(`delete from "past_epochs";`);
  }
}
