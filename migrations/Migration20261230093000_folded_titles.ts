import { Migration } from '@mikro-orm/migrations';
import { foldForSearch } from './folding.ts';

const MAX_LENGTH = 200;

/**
 * Stores the key of the order TITLE, for each title that needs more folding than ASCII's lower case. It changes no version
 * and no counter, since nothing changes that a client has read.
 */
export class Migration20261230093000_folded_titles extends Migration {
  override name = 'Migration20261230093000_folded_titles';

  override async up(): Promise<void> {
    await this.execute(`alter table "todos" add "folded_title" text null;`);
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

  override down(): void {
    this.addSql(`alter table "todos" drop column "folded_title";`);
  }
}
