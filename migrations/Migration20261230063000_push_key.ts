import { Migration } from '@mikro-orm/migrations';

export class Migration20261230063000_push_key extends Migration {
  override name = 'Migration20261230063000_push_key';

  override up(): void {
    this.addSql(
      `create table "push_key" ("id" int not null, "public_key" text not null, "private_key" text not null, primary key ("id"));`,
    );
    this.addSql(`alter table "push_key" add constraint "push_key_id_check" check (id = 1);`);
  }

  override down(): void {
    this.addSql(`drop table if exists "push_key" cascade;`);
  }
}
