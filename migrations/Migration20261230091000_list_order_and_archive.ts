import { Migration } from '@mikro-orm/migrations';

const USERS_PER_FETCH = 200;

/** The tables that hold a user's placement of a list, with the columns that name the user and the list. */
const PLACED = [
  ['lists', 'owner_id', 'id'],
  ['members', 'user_id', 'list_id'],
  ['deleted_lists', 'owner_id', 'id'],
  ['deleted_list_members', 'user_id', 'list_id'],
] as const;

// Each user's lists, with the orders that the user's CalDAV apps have set. Deleted lists are included, so that one that
// is restored comes back in its place.
const LISTS_BY_USER = `
  select user_id as "userId", json_agg(json_build_object(
    'id', list_id, 'name', list.name, 'createdAt', extract(epoch from created_at), 'order', sort_order
  )) as lists
  from (${PLACED.map(([table, user, list]) => `select ${user} as user_id, ${list} as list_id from ${table}`).join(' union ')}) as seen
  join (
    select id as list_id, name, created_at from lists
    union all select id, name, created_at from deleted_lists where id not in (select id from lists)
  ) as list using (list_id)
  left join (
    select user_id, list_id, min(sort_order) as sort_order from (
      select user_id, list_id, sort_order from dav_collections
      union all select user_id, list_id, sort_order from dav_deleted_collections
    ) as chosen group by user_id, list_id
  ) as orders using (user_id, list_id)
  group by user_id`;

/**
 * Gives each member of a list a position and an archive flag, and keeps the sections of deleted lists. It changes no
 * version and no counter, since nothing changes that a client has read.
 */
export class Migration20261230091000_list_order_and_archive extends Migration {
  override name = 'Migration20261230091000_list_order_and_archive';

  override async up(): Promise<void> {
    for (const [table] of PLACED)
      await this.execute(
        `alter table "${table}" add "position" text collate "C" not null default 'a0', add "archived" boolean not null default false;`,
      );
    await this.#seedPositions();
    for (const table of ['lists', 'members'])
      this.addSql(
        `alter table "${table}" add constraint "${table}_position_check" check (position ~ '^[0-9A-Za-z]+$' and char_length(position) <= 100);`,
      );

    this.addSql(
      `create table "deleted_list_sections" ("id" uuid not null, "list_id" uuid not null, "name" text not null, "position" int not null, primary key ("id"));`,
    );
    this.addSql(`create index "deleted_list_sections_list_id_index" on "deleted_list_sections" ("list_id");`);
    this.addSql(
      `alter table "deleted_list_sections" add constraint "deleted_list_sections_list_id_foreign" foreign key ("list_id") references "deleted_lists" ("id") on delete cascade;`,
    );
  }

  override down(): void {
    this.addSql(`drop table if exists "deleted_list_sections" cascade;`);
    for (const [table] of PLACED) this.addSql(`alter table "${table}" drop column "position", drop column "archived";`);
  }

  // The lists are sorted here, because the API's order of names depends on no collation of the database.
  async #seedPositions(): Promise<void> {
    const names = new Intl.Collator('en');
    const inOrder = (one: List, other: List): number =>
      (one.order ?? Number.MAX_SAFE_INTEGER) - (other.order ?? Number.MAX_SAFE_INTEGER) ||
      names.compare(one.name, other.name) ||
      one.createdAt - other.createdAt ||
      names.compare(one.id, other.id);
    const updates = PLACED.map(
      ([table, user, list]) => `${table}_done as (update ${table} set position = given.position from given
        where ${table}.${user} = given.user_id and ${table}.${list} = given.list_id)`,
    );

    await this.execute(`declare seeding no scroll cursor for ${LISTS_BY_USER}`);
    for (;;) {
      const users = (await this.execute(`fetch ${USERS_PER_FETCH} from seeding`)) as {
        userId: string;
        lists: List[];
      }[];
      if (users.length === 0) break;
      const given = users.flatMap(({ userId, lists }) =>
        lists.sort(inOrder).map(({ id }, index) => ({ user_id: userId, list_id: id, position: positionAt(index) })),
      );
      await this.execute(
        `with given as (select * from json_to_recordset(?) as given (user_id uuid, list_id uuid, position text)), ${updates} select`,
        [JSON.stringify(given)],
      );
    }
    await this.execute('close seeding');
  }
}

/** A fractional-indexing key. Its letter says that six digits follow. */
function positionAt(index: number): string {
  return `f${String(index + 1).padStart(6, '0')}`;
}

interface List {
  readonly id: string;
  readonly name: string;
  readonly createdAt: number;
  readonly order: number | null;
}
