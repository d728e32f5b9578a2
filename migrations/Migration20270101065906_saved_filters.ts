import { Migration } from '@mikro-orm/migrations';

export class Migration20270101065906_saved_filters extends Migration {
  override name = 'Migration20270101065906_saved_filters';

  override up(): void {
    this.addSql(
      `create table "saved_filters" ("id" uuid not null, "owner_id" uuid not null, "change_seq" bigint not null, "name" text not null, "query" text not null, primary key ("id"));`,
    );
    this.addSql(
      `alter table "saved_filters" add constraint "saved_filters_by_change" unique ("owner_id", "change_seq");`,
    );

    this.addSql(
      `alter table "saved_filters" add constraint "saved_filters_owner_id_foreign" foreign key ("owner_id") references "users" ("id") on delete cascade;`,
    );
    this.addSql(
      `alter table "saved_filters" add constraint "saved_filters_name_check" check (char_length(name) >= 1 and char_length(name) <= 100);`,
    );
    this.addSql(
      `alter table "saved_filters" add constraint "saved_filters_query_check" check (char_length(query) >= 1 and char_length(query) <= 500);`,
    );
  }

  override down(): void {
    this.addSql(`delete from "tombstones" where "kind" = 'savedFilter';`);
    this.addSql(`drop table if exists "saved_filters" cascade;`);
  }
}
