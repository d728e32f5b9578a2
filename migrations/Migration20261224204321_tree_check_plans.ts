import { Migration } from '@mikro-orm/migrations';

const REFUSE = `raise check_violation
  using message = 'a todo violates its tree: a live subtask needs a live parent in its list, within 5 levels'`;

const SOUND_PARENT = `from todos as parent
    left join todos as second on second.id = parent.parent_id
    left join todos as third on third.id = second.parent_id
    left join todos as fourth on fourth.id = third.parent_id
    where parent.id = new.parent_id and parent.deleted_at is null and parent.owner_id = new.owner_id
      and parent.list_id is not distinct from new.list_id and fourth.parent_id is null`;

const STRANDED_CHILD = `from todos as child
    where child.parent_id = new.id and child.deleted_at is null
      and (new.deleted_at is not null or child.list_id is distinct from new.list_id)`;

const CHECK_PARENT = `if new.deleted_at is null and new.parent_id is not null then
    perform ${SOUND_PARENT};
    if not found then ${REFUSE}; end if;
  end if;`;

const CHECK_CHILDREN = `perform ${STRANDED_CHILD}
  order by child.created_at limit 1;
  if found then ${REFUSE}; end if;`;

const CHECK_BOTH_AT_ONCE = `if new.deleted_at is null and new.parent_id is not null and not exists (
    select ${SOUND_PARENT}
  ) or tg_op = 'UPDATE' and exists (
    select ${STRANDED_CHILD}
  ) then ${REFUSE}; end if;`;

/** The triggers refuse the same rows, by queries that are planned once. No table is locked or rewritten. */
export class Migration20261224204321_tree_check_plans extends Migration {
  override name = 'Migration20261224204321_tree_check_plans';

  override up(): void {
    this.#define('insert', CHECK_PARENT);
    this.#define('update', `${CHECK_PARENT} ${CHECK_CHILDREN}`);
  }

  override down(): void {
    this.#define('insert', CHECK_BOTH_AT_ONCE);
    this.#define('update', CHECK_BOTH_AT_ONCE);
  }

  #define(event: string, check: string): void {
    this.addSql(
      `create or replace function "todos_tree_on_${event}_fn"() returns trigger as $$ begin ${check} return null; end; $$ language plpgsql;`,
    );
  }
}
