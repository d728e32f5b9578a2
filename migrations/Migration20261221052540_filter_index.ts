import { Migration } from '@mikro-orm/migrations';

export class Migration20261221052540_filter_index extends Migration {
  override name = 'Migration20261221052540_filter_index';

  override up(): void | Promise<void> {
    this.addSql(
      `alter table "todos" add "oversized" boolean generated always as (octet_length(search_text) + 204 * cardinality(tags) > 2400) stored not null;`,
    );
    this.addSql(
      `create index todos_for_filters on todos (owner_id, created_at, created_seq) include (id, updated_at, deleted_at, due_date, priority, status, tags, search_text) where not oversized;`,
    );
    this.addSql(`create index todos_oversized on todos (owner_id, created_at, created_seq) where oversized;`);
    // An index alone answers only for the pages that have not changed since the last vacuum.
    this.addSql(
      `alter table "todos" set (autovacuum_vacuum_scale_factor = 0.01, autovacuum_vacuum_insert_scale_factor = 0.05);`,
    );
  }

  override down(): void | Promise<void> {
    this.addSql(`alter table "todos" reset (autovacuum_vacuum_scale_factor, autovacuum_vacuum_insert_scale_factor);`);
    this.addSql(`drop index "todos_for_filters";`);
    this.addSql(`drop index "todos_oversized";`);
    this.addSql(`alter table "todos" drop column "oversized";`);
  }
}
