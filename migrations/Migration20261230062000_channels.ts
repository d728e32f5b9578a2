import { Migration } from '@mikro-orm/migrations';

// A new database gets its job queue after these migrations.
const ifQueueExists = (statements: string): string =>
  `do $$ declare queued int; begin if to_regclass('graphile_worker.jobs') is not null then ${statements} end if; end $$;`;

const jobsOf = (kind: string): string => `array(select id from graphile_worker.jobs where task_identifier = '${kind}')`;

export class Migration20261230062000_channels extends Migration {
  override name = 'Migration20261230062000_channels';

  override up(): void {
    this.addSql(
      `create table "notification_channels" ("id" uuid not null, "user_id" uuid not null, "type" text not null, "name" text not null, "kinds" text[] not null, "target" text not null, "identity" text null, "login_id" uuid null, "created_at" timestamptz(3) not null, "last_sent_at" timestamptz(3) null, "last_tried_at" timestamptz(3) null, "last_error" text null, "failures" int not null default 0, primary key ("id"));`,
    );
    this.addSql(`create index "notification_channels_user_id_index" on "notification_channels" ("user_id");`);
    this.addSql(
      `alter table "notification_channels" add constraint "notification_channels_identity_unique" unique ("identity");`,
    );
    this.addSql(
      `alter table "notification_channels" add constraint "notification_channels_type_check" check ("type" in ('MAIL', 'WEB_PUSH', 'NTFY'));`,
    );
    this.addSql(
      `alter table "notification_channels" add constraint "notification_channels_user_id_foreign" foreign key ("user_id") references "users" ("id") on delete cascade;`,
    );

    this.addSql(
      `create table "deliveries" ("id" uuid not null, "channel_id" uuid not null, "kind" text not null, "paced" boolean not null, "actor_id" uuid null, "todo_id" uuid null, "list_id" uuid null, "text" text null, "remind_at" timestamptz(3) null, "count" int not null default 1, "created_at" timestamptz(3) not null, "attempts" int not null default 0, "failing_since" timestamptz(3) null, primary key ("id"));`,
    );
    this.addSql(`create index "deliveries_todo_id_index" on "deliveries" ("todo_id");`);
    this.addSql(
      `create index "deliveries_in_order" on "deliveries" ("channel_id", "paced", "attempts", "created_at");`,
    );
    this.addSql(
      `alter table "deliveries" add constraint "deliveries_channel_id_foreign" foreign key ("channel_id") references "notification_channels" ("id") on delete cascade;`,
    );

    this.addSql(
      `create table "sent_messages" ("id" uuid not null, "channel_id" uuid not null, "actor_id" uuid null, "topic" text null, "latest_at" timestamptz(3) not null, "expires_at" timestamptz(3) not null, primary key ("id"));`,
    );
    this.addSql(`create index "sent_messages_channel_id_index" on "sent_messages" ("channel_id");`);
    this.addSql(`create index "sent_messages_expires_at_index" on "sent_messages" ("expires_at");`);
    this.addSql(
      `alter table "sent_messages" add constraint "sent_messages_channel_id_foreign" foreign key ("channel_id") references "notification_channels" ("id") on delete cascade;`,
    );

    this.addSql(
      `create table "reminder_causes" ("todo_id" uuid not null, "user_id" uuid null, primary key ("todo_id"));`,
    );
    this.addSql(`create index "reminder_causes_user_id_index" on "reminder_causes" ("user_id");`);
    this.addSql(
      `alter table "reminder_causes" add constraint "reminder_causes_todo_id_foreign" foreign key ("todo_id") references "todos" ("id") on update cascade on delete cascade;`,
    );
    this.addSql(
      `alter table "reminder_causes" add constraint "reminder_causes_user_id_foreign" foreign key ("user_id") references "users" ("id") on delete set null;`,
    );

    // The daily limit now holds back only mail, so the reminders that it held are due at once.
    this.addSql(
      ifQueueExists(`perform graphile_worker.reschedule_jobs(${jobsOf('waiting_reminders')}, run_at => now());`),
    );
  }

  override down(): void {
    // Earlier releases mail a reminder that has a job and is not marked as sent. They would never run a channel's job.
    this.addSql(
      ifQueueExists(`with unsent as (
          delete from "reminders" using "deliveries" join "notification_channels" as "channel" on "channel"."id" = "channel_id"
          where "channel"."type" = 'MAIL' and "deliveries"."todo_id" = "reminders"."todo_id"
            and "deliveries"."remind_at" = "reminders"."remind_at"
          returning "reminders"."todo_id")
        select count(*) into queued from unsent, graphile_worker.add_job('reminder', json_build_object('todoId', "todo_id"),
          job_key => 'reminder:' || "todo_id", job_key_mode => 'unsafe_dedupe');
        perform graphile_worker.complete_jobs(${jobsOf('delivery')});`),
    );

    this.addSql(`drop table if exists "reminder_causes" cascade;`);
    this.addSql(`drop table if exists "sent_messages" cascade;`);
    this.addSql(`drop table if exists "deliveries" cascade;`);
    this.addSql(`drop table if exists "notification_channels" cascade;`);
  }
}
