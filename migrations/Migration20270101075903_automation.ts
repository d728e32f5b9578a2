import { Migration } from '@mikro-orm/migrations';

export class Migration20270101075903_automation extends Migration {
  override name = 'Migration20270101075903_automation';

  override up(): void {
    this.addSql(
      `create table "calendar_feeds" ("id" uuid not null, "user_id" uuid not null, "name" text not null, "list_id" uuid null, "key_hash" text not null, "created_at" timestamptz(3) not null, primary key ("id"));`,
    );
    this.addSql(`create index "calendar_feeds_user_id_index" on "calendar_feeds" ("user_id");`);
    this.addSql(`alter table "calendar_feeds" add constraint "calendar_feeds_key_hash_unique" unique ("key_hash");`);

    this.addSql(
      `create table "webhooks" ("id" uuid not null, "user_id" uuid not null, "url" text not null, "kinds" text[] not null, "list_id" uuid null, "enabled" boolean not null, "secret" text not null, "created_at" timestamptz(3) not null, "last_success_at" timestamptz(3) null, primary key ("id"));`,
    );
    this.addSql(`create index "webhooks_user_id_index" on "webhooks" ("user_id");`);

    this.addSql(
      `create table "webhook_deliveries" ("id" uuid not null, "webhook_id" uuid not null, "type" text not null, "event" jsonb null, "event_id" bigint not null, "created_at" timestamptz(3) not null, "expires_at" timestamptz(3) not null, "next_attempt_at" timestamptz(3) null, "requested" boolean not null default false, "attempts" int not null default 0, "failures" int not null default 0, "delivered_at" timestamptz(3) null, "status" int null, "error" text null, primary key ("id"));`,
    );
    this.addSql(`create index "webhook_deliveries_expires_at_index" on "webhook_deliveries" ("expires_at");`);
    this.addSql(
      `create index "webhook_deliveries_by_turn" on "webhook_deliveries" ("webhook_id", "requested", "next_attempt_at", "event_id");`,
    );

    this.addSql(`alter table "users" add "maker_id" uuid null, add "has_listener" boolean not null default false;`);
    this.addSql(
      `alter table "users" add constraint "users_maker_id_foreign" foreign key ("maker_id") references "users" ("id") on delete cascade;`,
    );
    this.addSql(`create index "users_maker_id_index" on "users" ("maker_id");`);

    this.addSql(
      `alter table "calendar_feeds" add constraint "calendar_feeds_user_id_foreign" foreign key ("user_id") references "users" ("id") on delete cascade;`,
    );

    this.addSql(
      `alter table "webhooks" add constraint "webhooks_user_id_foreign" foreign key ("user_id") references "users" ("id") on delete cascade;`,
    );

    this.addSql(
      `alter table "webhook_deliveries" add constraint "webhook_deliveries_webhook_id_foreign" foreign key ("webhook_id") references "webhooks" ("id") on delete cascade;`,
    );
  }

  override down(): void {
    // An earlier release would take a bot for a person, whose token may create lists and outlasts its maker.
    this.addSql(`update "users" set "disabled" = true where "maker_id" is not null;`);
    this.addSql(`alter table "webhook_deliveries" drop constraint "webhook_deliveries_webhook_id_foreign";`);

    this.addSql(`drop table if exists "calendar_feeds" cascade;`);
    this.addSql(`drop table if exists "webhooks" cascade;`);
    this.addSql(`drop table if exists "webhook_deliveries" cascade;`);

    this.addSql(`alter table "users" drop constraint "users_maker_id_foreign";`);

    this.addSql(`drop index "users_maker_id_index";`);
    this.addSql(`alter table "users" drop column "maker_id", drop column "has_listener";`);
  }
}
