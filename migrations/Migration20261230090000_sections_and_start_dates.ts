import { Migration } from '@mikro-orm/migrations';

export class Migration20261230090000_sections_and_start_dates extends Migration {
  override name = 'Migration20261230090000_sections_and_start_dates';

  override up(): void {
    this.addSql(
      `create table "sections" ("id" uuid not null, "list_id" uuid not null, "name" text not null, "position" int not null, primary key ("id"));`,
    );
    this.addSql(`create index "sections_list_id_index" on "sections" ("list_id");`);

    this.addSql(`alter table "todos" add "section_id" uuid null, add "start_date" date null;`);
    this.addSql(
      `alter table "todos" add constraint "todos_section_id_foreign" foreign key ("section_id") references "sections" ("id") on delete set null;`,
    );
    this.addSql(`create index todos_by_section on todos (section_id) where section_id is not null;`);
    this.addSql(
      `alter table "todos" add constraint "todos_section_check" check (section_id is null or (list_id is not null and parent_id is null));`,
    );
    this.addSql(`alter table "todos" add constraint "todos_start_date_check" check (start_date <= due_date);`);

    this.addSql(`alter table "deleted_list_todos" add "section_id" uuid null;`);

    this.addSql(
      `alter table "sections" add constraint "sections_list_id_foreign" foreign key ("list_id") references "lists" ("id") on delete cascade;`,
    );
    this.addSql(
      `alter table "sections" add constraint "sections_name_check" check (char_length(name) >= 1 and char_length(name) <= 100);`,
    );
  }

  override down(): void {
    this.addSql(`alter table "deleted_list_todos" drop column "section_id";`);
    this.addSql(`alter table "todos" drop constraint "todos_section_id_foreign";`);

    this.addSql(`drop table if exists "sections" cascade;`);

    this.addSql(`drop index "todos_by_section";`);
    this.addSql(`alter table "todos" drop constraint "todos_section_check";`);
    this.addSql(`alter table "todos" drop constraint "todos_start_date_check";`);
    this.addSql(`alter table "todos" drop column "section_id", drop column "start_date";`);
  }
}
