import { Migration } from '@mikro-orm/migrations';

export class Migration20270101082708_backups extends Migration {
  override name = 'Migration20270101082708_backups';

  override up(): void {
    this.addSql(
      `create table "backups" ("id" uuid not null, "path" text not null, "started_at" timestamptz(3) not null, "bytes" double precision null, "failure" text null, primary key ("id"));`,
    );
  }

  override down(): void {
    this.addSql(`drop table if exists "backups" cascade;`);
  }
}
