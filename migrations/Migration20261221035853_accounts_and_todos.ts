import { Migration } from '@mikro-orm/migrations';

export class Migration20261221035853_accounts_and_todos extends Migration {
  override name = 'Migration20261221035853_accounts_and_todos';

  override up(): void | Promise<void> {
    this.addSql(
      `create table "throttles" ("key" text not null, "attempts" int not null, "resets_at" timestamptz(3) not null, primary key ("key"));`,
    );

    this.addSql(
      `create table "users" ("id" uuid not null, "email" text not null, "name" text not null, "role" text not null, "disabled" boolean not null default false, "password_hash" text not null, "search_text" text not null, "created_at" timestamptz(3) not null, "logins_ended_at" timestamptz(3) null, "change_counter" bigint not null default '0', "feed_horizon" bigint not null default '0', "feed_epoch" uuid not null default gen_random_uuid(), primary key ("id"));`,
    );
    this.addSql(`alter table "users" add constraint "users_email_unique" unique ("email");`);
    this.addSql(`create index "users_created_at_id_index" on "users" ("created_at", "id");`);

    this.addSql(
      `create table "tombstones" ("owner_id" uuid not null, "change_seq" bigint not null, "todo_id" uuid not null, "erased_at" timestamptz(3) not null, primary key ("owner_id", "change_seq"));`,
    );
    this.addSql(`create index "tombstones_erased_at_index" on "tombstones" ("erased_at");`);

    this.addSql(
      `create table "todos" ("id" uuid not null, "owner_id" uuid not null, "created_seq" bigint not null, "change_seq" bigint not null, "created_at" timestamptz(3) not null, "updated_at" timestamptz(3) not null, "completed_at" timestamptz(3) null, "deleted_at" timestamptz(3) null, "remind_at" timestamptz(3) null, "due_date" date null, "version" int not null, "priority" smallint not null, "status" text not null, "title" text not null, "description" text null, "tags" text[] not null, "search_text" text not null, primary key ("id"));`,
    );
    this.addSql(
      `create index todos_by_created_at on todos (owner_id, created_at, created_seq) where deleted_at is null;`,
    );
    this.addSql(
      `create index todos_by_updated_at on todos (owner_id, updated_at, created_seq) where deleted_at is null;`,
    );
    this.addSql(`create index todos_by_priority on todos (owner_id, priority, created_seq) where deleted_at is null;`);
    this.addSql(
      `create index todos_by_due_date_asc on todos (owner_id, coalesce(due_date, 'infinity'), created_seq) where deleted_at is null;`,
    );
    this.addSql(
      `create index todos_by_due_date_desc on todos (owner_id, coalesce(due_date, '-infinity'), created_seq) where deleted_at is null;`,
    );
    this.addSql(`create index todos_in_trash on todos (owner_id, deleted_at) where deleted_at is not null;`);
    this.addSql(`alter table "todos" add constraint "todos_by_change" unique ("owner_id", "change_seq");`);

    this.addSql(
      `create table "logins" ("id" uuid not null, "user_id" uuid not null, "generation" int not null, "rotated_at" timestamptz(3) not null, "expires_at" timestamptz(3) not null, primary key ("id"));`,
    );
    this.addSql(`create index "logins_user_id_index" on "logins" ("user_id");`);
    this.addSql(`create index "logins_expires_at_index" on "logins" ("expires_at");`);

    this.addSql(
      `create table "api_tokens" ("id" uuid not null, "user_id" uuid not null, "name" text not null, "access" text not null, "secret_hash" text not null, "created_at" timestamptz(3) not null, "expires_at" timestamptz(3) null, "last_used_at" timestamptz(3) null, primary key ("id"));`,
    );
    this.addSql(`create index "api_tokens_user_id_index" on "api_tokens" ("user_id");`);
    this.addSql(`alter table "api_tokens" add constraint "api_tokens_secret_hash_unique" unique ("secret_hash");`);

    this.addSql(
      `alter table "users" add constraint "users_email_check" check (char_length(email) <= 254 and email ~ '^[^@A-Z]+@[^@A-Z]+$');`,
    );
    this.addSql(
      `alter table "users" add constraint "users_name_check" check (char_length(name) >= 1 and char_length(name) <= 100);`,
    );
    this.addSql(`alter table "users" add constraint "users_role_check" check ("role" in ('USER', 'ADMIN'));`);

    this.addSql(
      `alter table "tombstones" add constraint "tombstones_owner_id_foreign" foreign key ("owner_id") references "users" ("id") on delete cascade;`,
    );

    this.addSql(
      `alter table "todos" add constraint "todos_owner_id_foreign" foreign key ("owner_id") references "users" ("id") on delete cascade;`,
    );
    this.addSql(
      `alter table "todos" add constraint "todos_title_check" check (char_length(title) >= 1 and char_length(title) <= 200);`,
    );
    this.addSql(
      `alter table "todos" add constraint "todos_description_check" check (char_length(description) >= 1 and char_length(description) <= 2000);`,
    );
    this.addSql(`alter table "todos" add constraint "todos_priority_check" check (priority >= 0 and priority <= 3);`);
    this.addSql(`alter table "todos" add constraint "todos_version_check" check (version >= 1);`);
    this.addSql(
      `alter table "todos" add constraint "todos_completed_at_check" check ((status = 'COMPLETED') = (completed_at is not null));`,
    );
    this.addSql(
      `alter table "todos" add constraint "todos_tags_check" check (cardinality(tags) <= 20 and array_position(tags, '') is null and array_to_string(tags, chr(31)) !~ '[^\\x1f]{51}');`,
    );
    this.addSql(
      `alter table "todos" add constraint "todos_status_check" check ("status" in ('PENDING', 'IN_PROGRESS', 'COMPLETED'));`,
    );

    this.addSql(
      `alter table "logins" add constraint "logins_user_id_foreign" foreign key ("user_id") references "users" ("id") on delete cascade;`,
    );

    this.addSql(
      `alter table "api_tokens" add constraint "api_tokens_user_id_foreign" foreign key ("user_id") references "users" ("id") on delete cascade;`,
    );
    this.addSql(
      `alter table "api_tokens" add constraint "api_tokens_name_check" check (char_length(name) >= 1 and char_length(name) <= 100);`,
    );
    this.addSql(
      `alter table "api_tokens" add constraint "api_tokens_access_check" check ("access" in ('READ', 'WRITE'));`,
    );
  }

  override down(): void | Promise<void> {
    this.addSql(`alter table "tombstones" drop constraint "tombstones_owner_id_foreign";`);
    this.addSql(`alter table "todos" drop constraint "todos_owner_id_foreign";`);
    this.addSql(`alter table "logins" drop constraint "logins_user_id_foreign";`);
    this.addSql(`alter table "api_tokens" drop constraint "api_tokens_user_id_foreign";`);

    this.addSql(`drop table if exists "throttles" cascade;`);
    this.addSql(`drop table if exists "users" cascade;`);
    this.addSql(`drop table if exists "tombstones" cascade;`);
    this.addSql(`drop table if exists "todos" cascade;`);
    this.addSql(`drop table if exists "logins" cascade;`);
    this.addSql(`drop table if exists "api_tokens" cascade;`);
  }
}
