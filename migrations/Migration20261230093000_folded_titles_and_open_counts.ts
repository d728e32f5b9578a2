import { Migration } from '@mikro-orm/migrations';
import { foldForSearch } from './folding.ts';

const MAX_LENGTH = 200;

/**
 * Stores the key of the order TITLE, for each title that needs more folding than ASCII's lower case. It changes no version
 * and no counter, since nothing changes that a client has read. It also lets an index count a list's open todos.
 */
export class Migration20261230093000_folded_titles_and_open_counts extends Migration {
  override name = 'Migration20261230093000_folded_titles_and_open_counts';

  override async up(): Promise<void> {
    await this.execute('drop index todos_in_list_by_priority;');
    await this.execute(`alter table "todos" add "folded_title" text null;`);
    await this.#foldTitles();
    await this.execute(indexByPriority(' include (completed_at)'));
  }

  override down(): void {
    this.addSql('drop index todos_in_list_by_priority;');
    this.addSql(indexByPriority(''));
    this.addSql(`alter table "todos" drop column "folded_title";`);
  }

  async #foldTitles(): Promise<void> {
    // In ASCII, folding changes only capitals, backticks and runs of hyphens.
    await this.execute(
      `declare folding no scroll cursor for
       select id, title, lower(title collate "C") as plain from todos where title ~ '[^\\x01-\\x7f]|\`|--'`,
    );
    for (;;) {
      const rows = (await this.execute('fetch 2000 from folding')) as { id: string; title: string; plain: string }[];
      if (rows.length === 0) break;
      const changed = rows.flatMap(({ id, title, plain }) => {
        const folded = [...foldForSearch(title)].slice(0, MAX_LENGTH).join('');
        return folded === plain ? [] : { id, folded };
      });
      if (changed.length === 0) continue;
      await this.execute(
        `update todos set folded_title = next.folded
         from json_to_recordset(?) as next (id uuid, folded text) where todos.id = next.id`,
        [JSON.stringify(changed)],
      );
    }
    await this.execute('close folding');
  }
}

function indexByPriority(included: string): string {
  return `create index todos_in_list_by_priority on todos (list_id, priority, created_seq)${included} where list_id is not null and deleted_at is null;`;
}
