import { Migration } from '@mikro-orm/migrations';

export class Migration20261221125026_import_keys extends Migration {
  override name = 'Migration20261221125026_import_keys';

  override up(): void {
    this.addSql(
      `create table "import_keys" ("user_id" uuid not null, "key" text collate "C" not null, "todo_id" uuid null, "list_id" uuid null, primary key ("user_id", "key"));`,
    );
    this.addSql(`create index "import_keys_todo_id_index" on "import_keys" ("todo_id");`);
    this.addSql(`create index "import_keys_list_id_index" on "import_keys" ("list_id");`);

    this.addSql(
      `alter table "import_keys" add constraint "import_keys_user_id_foreign" foreign key ("user_id") references "users" ("id") on delete cascade;`,
    );
    this.addSql(
      `alter table "import_keys" add constraint "import_keys_todo_id_foreign" foreign key ("todo_id") references "todos" ("id") on delete cascade;`,
    );
    this.addSql(
      `alter table "import_keys" add constraint "import_keys_list_id_foreign" foreign key ("list_id") references "lists" ("id") on delete cascade;`,
    );
    this.addSql(
      `alter table "import_keys" add constraint "import_keys_target_check" check ((todo_id is null) <> (list_id is null));`,
    );
  }

  override down(): void {
    this.addSql(`drop table if exists "import_keys" cascade;`);
  }
}
