import { Migration } from '@mikro-orm/migrations';

export class Migration20261230061000_notifications extends Migration {
  override name = 'Migration20261230061000_notifications';

  override up(): void {
    this.addSql(
      `create table "notifications" ("id" uuid not null, "user_id" uuid not null, "rank" bigint not null, "key" text not null, "kind" text not null, "text" text not null, "anonymous_text" text null, "actor_id" uuid null, "todo_id" uuid null, "list_id" uuid null, "created_at" timestamptz(3) not null, "read_at" timestamptz(3) null, primary key ("id"));`,
    );
    this.addSql(`create index "notifications_actor_id_index" on "notifications" ("actor_id");`);
    this.addSql(`create index "notifications_todo_id_index" on "notifications" ("todo_id");`);
    this.addSql(`create index "notifications_list_id_index" on "notifications" ("list_id");`);
    this.addSql(`alter table "notifications" add constraint "notifications_in_order" unique ("user_id", "rank");`);
    this.addSql(`alter table "notifications" add constraint "notifications_once" unique ("key", "user_id");`);
    this.addSql(
      `alter table "notifications" add constraint "notifications_user_id_foreign" foreign key ("user_id") references "users" ("id") on delete cascade;`,
    );
    this.addSql(
      `alter table "notifications" add constraint "notifications_actor_id_foreign" foreign key ("actor_id") references "users" ("id") on delete set null;`,
    );
    this.addSql(
      `alter table "notifications" add constraint "notifications_todo_id_foreign" foreign key ("todo_id") references "todos" ("id") on delete cascade;`,
    );
    this.addSql(
      `alter table "notifications" add constraint "notifications_list_id_foreign" foreign key ("list_id") references "lists" ("id") on delete cascade;`,
    );
    this.addSql(
      `alter table "notifications" add constraint "notifications_kind_check" check ("kind" in ('REMINDER', 'ASSIGNED', 'COMMENTED', 'COMPLETED', 'MEMBER_JOINED', 'LIST_LOST'));`,
    );
  }

  override down(): void {
    this.addSql(`drop table if exists "notifications" cascade;`);
  }
}
