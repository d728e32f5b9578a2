import { Migration } from '@mikro-orm/migrations';

export class Migration20261221045255_attachments_and_mail extends Migration {
  override name = 'Migration20261221045255_attachments_and_mail';

  override up(): void | Promise<void> {
    this.addSql(
      `create table "reminders" ("todo_id" uuid not null, "remind_at" timestamptz(3) not null, primary key ("todo_id"));`,
    );

    this.addSql(
      `create table "reset_codes" ("code_hash" text not null, "user_id" uuid not null, "fingerprint" text not null, "expires_at" timestamptz(3) not null, primary key ("code_hash"));`,
    );
    this.addSql(`create index "reset_codes_user_id_index" on "reset_codes" ("user_id");`);

    this.addSql(
      `create table "attachments" ("id" uuid not null, "owner_id" uuid not null, "todo_id" uuid not null, "filename" text not null, "content_type" text not null, "size" int not null, "created_at" timestamptz(3) not null, "content" bytea not null, primary key ("id"));`,
    );
    // Uncompressed, so that a piece of a file can be read without the rest.
    this.addSql(`alter table "attachments" alter column "content" set storage external;`);
    this.addSql(`create index "attachments_owner_id_index" on "attachments" ("owner_id");`);
    this.addSql(`create index "attachments_todo_id_index" on "attachments" ("todo_id");`);

    this.addSql(
      `alter table "reminders" add constraint "reminders_todo_id_foreign" foreign key ("todo_id") references "todos" ("id") on update cascade on delete cascade;`,
    );

    this.addSql(
      `alter table "reset_codes" add constraint "reset_codes_user_id_foreign" foreign key ("user_id") references "users" ("id") on delete cascade;`,
    );

    this.addSql(
      `alter table "attachments" add constraint "attachments_owner_id_foreign" foreign key ("owner_id") references "users" ("id") on delete cascade;`,
    );
    this.addSql(
      `alter table "attachments" add constraint "attachments_todo_id_foreign" foreign key ("todo_id") references "todos" ("id") on delete cascade;`,
    );
    this.addSql(
      `alter table "attachments" add constraint "attachments_filename_check" check (char_length(filename) >= 1 and char_length(filename) <= 255);`,
    );
    this.addSql(
      `alter table "attachments" add constraint "attachments_size_check" check (size = octet_length(content) and size <= 10485760);`,
    );
    this.addSql(
      `alter table "attachments" add constraint "attachments_content_type_check" check ("content_type" in ('image/jpeg', 'image/png', 'image/gif', 'image/webp', 'application/pdf'));`,
    );
  }

  override down(): void | Promise<void> {
    this.addSql(`drop table if exists "reminders" cascade;`);
    this.addSql(`drop table if exists "reset_codes" cascade;`);
    this.addSql(`drop table if exists "attachments" cascade;`);
  }
}
