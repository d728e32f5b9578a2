import { Migration } from '@mikro-orm/migrations';

const CHECK_TREE = `if new.deleted_at is null and new.parent_id is not null and not exists (
    select from todos as parent
    left join todos as second on second.id = parent.parent_id
    left join todos as third on third.id = second.parent_id
    left join todos as fourth on fourth.id = third.parent_id
    where parent.id = new.parent_id and parent.deleted_at is null and parent.owner_id = new.owner_id
      and parent.list_id is not distinct from new.list_id and fourth.parent_id is null
  ) or tg_op = 'UPDATE' and exists (
    select from todos as child
    where child.parent_id = new.id and child.deleted_at is null
      and (new.deleted_at is not null or child.list_id is distinct from new.list_id)
  ) then
    raise check_violation using message = 'a todo violates its tree: a live subtask needs a live parent in its list, within 5 levels';
  end if;
  return null;`;

const TREE_TRIGGERS = {
  insert: 'new.parent_id is not null',
  update: '(old.list_id, old.parent_id, old.deleted_at) is distinct from (new.list_id, new.parent_id, new.deleted_at)',
};

const WIDENED_INDEXES = 'todos_by_due_date_asc, todos_by_due_date_desc, todos_for_filters';

export class Migration20261221102540_lists_and_repeats extends Migration {
  override name = 'Migration20261221102540_lists_and_repeats';

  override up(): void {
    this.addSql(
      `create table "lists" ("id" uuid not null, "owner_id" uuid not null, "change_seq" bigint not null, "name" text not null, "color" text null, "version" int not null, "created_at" timestamptz(3) not null, "updated_at" timestamptz(3) not null, primary key ("id"));`,
    );
    this.addSql(`alter table "lists" add constraint "lists_by_change" unique ("owner_id", "change_seq");`);

    this.addSql(`alter table "users" add "time_zone" text not null default 'UTC';`);

    this.addSql(`alter table "tombstones" add "of_list" boolean not null default false;`);

    this.addSql(`drop index ${WIDENED_INDEXES};`);
    // Generated, so that existing todos get their order of creation in one pass that leaves no dead rows.
    this.addSql(
      `alter table "todos" add "list_id" uuid null, add "parent_id" uuid null, add "position" text collate "C" not null generated always as ('l' || lpad(created_seq::text, 12, '0')) stored, add "trashed_with_parent" boolean not null default false, add "due_time" time(0) null, add "time_zone" text null, add "recurrence" jsonb null, add "next_occurrence_id" uuid null, add "handover" jsonb null, add "untouched" boolean not null default false;`,
    );
    this.addSql(`create sequence todo_positions;`);
    this.addSql(`select setval('todo_positions', coalesce(max(created_seq), 1)) from todos;`);
    this.addSql(`alter table "todos" alter column "position" drop expression;`);
    this.addSql(
      `alter table "todos" alter column "position" set default ('l' || lpad(nextval('todo_positions')::text, 12, '0'));`,
    );

    this.addSql(
      `alter table "todos" add constraint "todos_list_id_foreign" foreign key ("list_id") references "lists" ("id") on delete no action;`,
    );
    this.addSql(
      `alter table "todos" add constraint "todos_parent_id_foreign" foreign key ("parent_id") references "todos" ("id") on delete set null;`,
    );
    this.addSql(
      `alter table "todos" add constraint "todos_next_occurrence_id_foreign" foreign key ("next_occurrence_id") references "todos" ("id") on delete set null;`,
    );
    this.addSql(
      `create index todos_by_due_date_asc on todos (owner_id, coalesce(due_date, 'infinity'), coalesce(due_time::interval, '24:00'), created_seq) where deleted_at is null;`,
    );
    this.addSql(
      `create index todos_by_due_date_desc on todos (owner_id, coalesce(due_date, '-infinity'), coalesce(due_time::interval, '-01:00'), created_seq) where deleted_at is null;`,
    );
    this.addSql(
      `create index todos_for_filters on todos (owner_id, created_at, created_seq) include (id, list_id, parent_id, updated_at, deleted_at, due_time, due_date, priority, status, tags, search_text) where not oversized;`,
    );
    this.addSql(
      `create index todos_in_list_by_created_at on todos (list_id, created_at, created_seq) where list_id is not null;`,
    );
    this.addSql(
      `create index todos_in_list_by_updated_at on todos (list_id, updated_at, created_seq) where list_id is not null and deleted_at is null;`,
    );
    this.addSql(
      `create index todos_in_list_by_priority on todos (list_id, priority, created_seq) where list_id is not null and deleted_at is null;`,
    );
    this.addSql(
      `create index todos_in_list_by_due_date_asc on todos (list_id, coalesce(due_date, 'infinity'), coalesce(due_time::interval, '24:00'), created_seq) where list_id is not null and deleted_at is null;`,
    );
    this.addSql(
      `create index todos_in_list_by_due_date_desc on todos (list_id, coalesce(due_date, '-infinity'), coalesce(due_time::interval, '-01:00'), created_seq) where list_id is not null and deleted_at is null;`,
    );
    this.addSql(`create index todos_by_position on todos (owner_id, position, created_seq) where deleted_at is null;`);
    this.addSql(
      `create index todos_in_list_by_position on todos (list_id, position, created_seq) where list_id is not null and deleted_at is null;`,
    );
    this.addSql(
      `create index todos_among_siblings on todos (coalesce(parent_id, list_id, owner_id), position, created_seq) where deleted_at is null;`,
    );
    this.addSql(
      `create index todos_by_parent on todos (parent_id, created_at, created_seq) where parent_id is not null;`,
    );
    this.addSql(
      `create index todos_by_next_occurrence on todos (next_occurrence_id) where next_occurrence_id is not null;`,
    );
    this.addSql(
      `alter table "todos" add constraint "todos_position_check" check (position ~ '^[0-9A-Za-z]+$' and char_length(position) <= 100);`,
    );
    this.addSql(
      `alter table "todos" add constraint "todos_due_time_check" check (due_time is null or due_date is not null);`,
    );
    this.addSql(
      `alter table "todos" add constraint "todos_time_zone_check" check (time_zone is null or due_time is not null);`,
    );
    this.addSql(
      `alter table "todos" add constraint "todos_recurrence_check" check (recurrence is null or (due_date is not null and parent_id is null));`,
    );
    for (const [event, when] of Object.entries(TREE_TRIGGERS)) {
      this.addSql(
        `create function "todos_tree_on_${event}_fn"() returns trigger as $$ begin ${CHECK_TREE} end; $$ language plpgsql;`,
      );
      this.addSql(
        `create trigger "tree_on_${event}" after ${event} on "todos" for each row when (${when}) execute function "todos_tree_on_${event}_fn"();`,
      );
    }

    this.addSql(
      `alter table "lists" add constraint "lists_owner_id_foreign" foreign key ("owner_id") references "users" ("id") on delete cascade;`,
    );
    this.addSql(
      `alter table "lists" add constraint "lists_name_check" check (char_length(name) >= 1 and char_length(name) <= 100);`,
    );
    this.addSql(`alter table "lists" add constraint "lists_color_check" check (color ~ '^#[0-9a-f]{6}$');`);
    this.addSql(`alter table "lists" add constraint "lists_version_check" check (version >= 1);`);
  }

  /** Keeps every todo, as one flat list. Lists, trees, order, due times and rules are lost, so clients sync anew. */
  override down(): void {
    this.addSql(`drop function "todos_tree_on_insert_fn", "todos_tree_on_update_fn" cascade;`);
    this.addSql(`drop index ${WIDENED_INDEXES};`);
    this.addSql(
      `alter table "todos" drop column "list_id", drop column "parent_id", drop column "position", drop column "trashed_with_parent", drop column "due_time", drop column "time_zone", drop column "recurrence", drop column "next_occurrence_id", drop column "handover", drop column "untouched";`,
    );
    this.addSql(
      `create index todos_by_due_date_asc on todos (owner_id, coalesce(due_date, 'infinity'), created_seq) where deleted_at is null;`,
    );
    this.addSql(
      `create index todos_by_due_date_desc on todos (owner_id, coalesce(due_date, '-infinity'), created_seq) where deleted_at is null;`,
    );
    this.addSql(
      `create index todos_for_filters on todos (owner_id, created_at, created_seq) include (id, updated_at, deleted_at, due_date, priority, status, tags, search_text) where not oversized;`,
    );
    this.addSql(`drop sequence todo_positions;`);
    this.addSql(`drop table "lists";`);

    this.addSql(`delete from "tombstones" where "of_list";`);
    this.addSql(`alter table "tombstones" drop column "of_list";`);
    this.addSql(`alter table "users" drop column "time_zone";`);

    // A user who has written nothing since the last upgrade has nothing to lose.
    this.addSql(`delete from "past_epochs";`);
    this.addSql(`update "users" set "feed_epoch" = gen_random_uuid() where "feed_run" is not null;`);
  }
}
