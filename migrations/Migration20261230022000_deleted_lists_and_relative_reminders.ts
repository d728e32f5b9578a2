import { Migration } from '@mikro-orm/migrations';

export class Migration20261230022000_deleted_lists_and_relative_reminders extends Migration {
  override name = 'Migration20261230022000_deleted_lists_and_relative_reminders';

  override up(): void {
    this.addSql(`alter table "todos" add "remind_before" int null;`);
    this.addSql(
      `alter table "todos" add constraint "todos_remind_before_check" check (remind_before >= 0 and remind_before <= 525600);`,
    );
    this.addSql(`alter table "lists" add "restored_at" timestamptz(3) null;`);

    this.addSql(
      `create table "deleted_lists" ("id" uuid not null, "owner_id" uuid not null, "name" text not null, "color" text null, "version" int not null, "created_at" timestamptz(3) not null, "updated_at" timestamptz(3) not null, "deleted_at" timestamptz(3) not null, primary key ("id"));`,
    );
    this.addSql(`create index "deleted_lists_deleted_at_index" on "deleted_lists" ("deleted_at");`);
    this.addSql(`create index "deleted_lists_by_owner" on "deleted_lists" ("owner_id", "deleted_at");`);
    this.addSql(
      `alter table "deleted_lists" add constraint "deleted_lists_owner_id_foreign" foreign key ("owner_id") references "users" ("id") on delete cascade;`,
    );

    this.addSql(
      `create table "deleted_list_members" ("list_id" uuid not null, "user_id" uuid not null, "role" text not null, "joined_at" timestamptz(3) not null, primary key ("list_id", "user_id"));`,
    );
    this.addSql(`create index "deleted_list_members_by_user" on "deleted_list_members" ("user_id");`);
    this.addSql(
      `alter table "deleted_list_members" add constraint "deleted_list_members_list_id_foreign" foreign key ("list_id") references "deleted_lists" ("id") on update cascade on delete cascade;`,
    );
    this.addSql(
      `alter table "deleted_list_members" add constraint "deleted_list_members_user_id_foreign" foreign key ("user_id") references "users" ("id") on update cascade on delete cascade;`,
    );
    this.addSql(
      `alter table "deleted_list_members" add constraint "deleted_list_members_role_check" check ("role" in ('EDITOR', 'VIEWER'));`,
    );

    this.addSql(
      `create table "deleted_list_todos" ("todo_id" uuid not null, "list_id" uuid not null, "assignee_id" uuid null, "was_live" boolean not null, primary key ("todo_id"));`,
    );
    this.addSql(`create index "deleted_list_todos_list_id_index" on "deleted_list_todos" ("list_id");`);
    this.addSql(`create index "deleted_list_todos_assignee_id_index" on "deleted_list_todos" ("assignee_id");`);
    this.addSql(
      `alter table "deleted_list_todos" add constraint "deleted_list_todos_todo_id_foreign" foreign key ("todo_id") references "todos" ("id") on update cascade on delete cascade;`,
    );
    this.addSql(
      `alter table "deleted_list_todos" add constraint "deleted_list_todos_list_id_foreign" foreign key ("list_id") references "deleted_lists" ("id") on delete cascade;`,
    );
    this.addSql(
      `alter table "deleted_list_todos" add constraint "deleted_list_todos_assignee_id_foreign" foreign key ("assignee_id") references "users" ("id") on delete set null;`,
    );

    this.addSql(
      `create table "dav_deleted_collections" ("list_id" uuid not null, "user_id" uuid not null, "name" text collate "C" not null, "color" text null, "sort_order" int null, primary key ("list_id", "user_id"));`,
    );
    this.addSql(`create index "dav_deleted_collections_by_user" on "dav_deleted_collections" ("user_id");`);
    this.addSql(
      `alter table "dav_deleted_collections" add constraint "dav_deleted_collections_list_id_foreign" foreign key ("list_id") references "deleted_lists" ("id") on update cascade on delete cascade;`,
    );
    this.addSql(
      `alter table "dav_deleted_collections" add constraint "dav_deleted_collections_user_id_foreign" foreign key ("user_id") references "users" ("id") on update cascade on delete cascade;`,
    );
  }

  override down(): void {
    this.addSql(`drop table if exists "dav_deleted_collections" cascade;`);
    this.addSql(`drop table if exists "deleted_list_todos" cascade;`);
    this.addSql(`drop table if exists "deleted_list_members" cascade;`);
    this.addSql(`drop table if exists "deleted_lists" cascade;`);

    this.addSql(`alter table "lists" drop column "restored_at";`);
    this.addSql(`alter table "todos" drop column "remind_before";`);
  }
}
