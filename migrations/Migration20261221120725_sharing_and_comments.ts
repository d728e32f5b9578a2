import { Migration } from '@mikro-orm/migrations';

export class Migration20261221120725_sharing_and_comments extends Migration {
  override name = 'Migration20261221120725_sharing_and_comments';

  override up(): void {
    this.addSql(
      `create table "shared_changes" ("user_id" uuid not null, "item_id" uuid not null, "of_list" boolean not null, "change_seq" bigint not null, primary key ("user_id", "item_id", "of_list"));`,
    );
    this.addSql(
      `alter table "shared_changes" add constraint "shared_changes_by_change" unique ("user_id", "change_seq");`,
    );

    this.addSql(
      `create table "members" ("list_id" uuid not null, "user_id" uuid not null, "role" text not null, "joined_at" timestamptz(3) not null, primary key ("list_id", "user_id"));`,
    );
    this.addSql(`create index "members_by_user" on "members" ("user_id", "list_id");`);

    this.addSql(
      `create table "invitations" ("id" uuid not null, "list_id" uuid not null, "code_hash" text not null, "role" text not null, "expires_at" timestamptz(3) null, "used_by" uuid null, primary key ("id"));`,
    );
    this.addSql(`create index "invitations_list_id_index" on "invitations" ("list_id");`);
    this.addSql(`alter table "invitations" add constraint "invitations_code_hash_unique" unique ("code_hash");`);
    this.addSql(`create index "invitations_used_by_index" on "invitations" ("used_by");`);

    this.addSql(
      `create table "confirmation_codes" ("code_hash" text not null, "user_id" uuid not null, "email" text not null, primary key ("code_hash"));`,
    );
    this.addSql(`create index "confirmation_codes_user_id_index" on "confirmation_codes" ("user_id");`);

    this.addSql(
      `create table "comments" ("id" uuid not null, "todo_id" uuid not null, "author_id" uuid null, "rank" int not null, "text" text not null, "created_at" timestamptz(3) not null, "updated_at" timestamptz(3) not null, primary key ("id"));`,
    );
    this.addSql(`create index "comments_author_id_index" on "comments" ("author_id");`);
    this.addSql(`alter table "comments" add constraint "comments_in_order" unique ("todo_id", "rank");`);

    this.addSql(
      `alter table "users" add "email_confirmed" boolean not null default true, add "quota_credit" bigint not null default '0';`,
    );

    this.addSql(`alter table "todos" add "assignee_id" uuid null;`);
    this.addSql(
      `alter table "todos" add constraint "todos_assignee_id_foreign" foreign key ("assignee_id") references "users" ("id") on delete set null;`,
    );
    this.addSql(`create index todos_by_assignee on todos (assignee_id, list_id) where assignee_id is not null;`);

    this.addSql(
      `alter table "shared_changes" add constraint "shared_changes_user_id_foreign" foreign key ("user_id") references "users" ("id") on delete cascade;`,
    );

    this.addSql(
      `alter table "members" add constraint "members_list_id_foreign" foreign key ("list_id") references "lists" ("id") on update cascade on delete cascade;`,
    );
    this.addSql(
      `alter table "members" add constraint "members_user_id_foreign" foreign key ("user_id") references "users" ("id") on update cascade on delete cascade;`,
    );
    this.addSql(`alter table "members" add constraint "members_role_check" check ("role" in ('EDITOR', 'VIEWER'));`);

    this.addSql(
      `alter table "invitations" add constraint "invitations_list_id_foreign" foreign key ("list_id") references "lists" ("id") on delete cascade;`,
    );
    this.addSql(
      `alter table "invitations" add constraint "invitations_used_by_foreign" foreign key ("used_by") references "users" ("id") on delete cascade;`,
    );
    this.addSql(
      `alter table "invitations" add constraint "invitations_used_by_check" check ((used_by is null) <> (expires_at is null));`,
    );
    this.addSql(
      `alter table "invitations" add constraint "invitations_role_check" check ("role" in ('EDITOR', 'VIEWER'));`,
    );

    this.addSql(
      `alter table "confirmation_codes" add constraint "confirmation_codes_user_id_foreign" foreign key ("user_id") references "users" ("id") on delete cascade;`,
    );

    this.addSql(
      `alter table "comments" add constraint "comments_todo_id_foreign" foreign key ("todo_id") references "todos" ("id") on delete cascade;`,
    );
    this.addSql(
      `alter table "comments" add constraint "comments_author_id_foreign" foreign key ("author_id") references "users" ("id") on delete set null;`,
    );
    this.addSql(
      `alter table "comments" add constraint "comments_text_check" check (char_length(text) >= 1 and char_length(text) <= 20000);`,
    );

    // From here on the sequence also gives created_seq, which must come after those that owners' counters gave.
    this.addSql(`select setval('todo_positions', greatest(nextval('todo_positions'), max(created_seq))) from todos;`);
  }

  /** Each list stays with its owner. Members, assignees and comments are lost, so clients sync anew. */
  override down(): void {
    // Reminders that wait for a ration have no job of their own, and earlier releases know no other kind.
    this.addSql(`do $$ begin if to_regclass('graphile_worker.jobs') is not null then
      perform graphile_worker.add_job('reminder', json_build_object('todoId', todos.id), run_at => remind_at,
        job_key => 'reminder:' || todos.id, job_key_mode => 'unsafe_dedupe')
      from todos join graphile_worker.jobs on key = 'waiting_reminders:' || coalesce(assignee_id, owner_id)
      where remind_at is not null and deleted_at is null and status <> 'COMPLETED'
        and not exists (select from reminders where todo_id = todos.id and reminders.remind_at = todos.remind_at);
      perform graphile_worker.remove_job(key) from graphile_worker.jobs where task_identifier = 'waiting_reminders';
    end if; end $$;`);

    this.addSql(`drop table if exists "shared_changes" cascade;`);
    this.addSql(`drop table if exists "members" cascade;`);
    this.addSql(`drop table if exists "invitations" cascade;`);
    this.addSql(`drop table if exists "confirmation_codes" cascade;`);
    this.addSql(`drop table if exists "comments" cascade;`);

    this.addSql(`alter table "todos" drop constraint "todos_assignee_id_foreign";`);

    this.addSql(`drop index "todos_by_assignee";`);
    this.addSql(`alter table "todos" drop column "assignee_id";`);

    this.addSql(`alter table "users" drop column "email_confirmed", drop column "quota_credit";`);

    // Earlier releases need created_seq to be unique among an owner's todos, and no higher than the owner's counter.
    this.addSql(`update todos set created_seq = nextval('todo_positions') where id in (
      select id from (select id, row_number() over (partition by owner_id, created_seq order by id) as nth from todos) as tied
      where nth > 1);`);
    this.addSql(`update users set feed_epoch = gen_random_uuid(),
      change_counter = greatest(change_counter, (select max(created_seq) from todos where owner_id = users.id));`);
    this.addSql(`delete from "past_epochs";`);
  }
}
