import { foldForSearch } from '../src/core/text/folding.ts';
import type { Rig } from './rig.ts';
import { seedTodos, seedUsers, USERS, type User } from './seed.ts';

export const LISTS = 500;
const SECTIONS = 4;
/** Half of the owner's todos have this tag. */
export const COMMON_TAG = 'someday';

/** A todo as the database holds it. The expected replies are worked out from these. */
export interface Row {
  readonly id: string;
  readonly listId: string | null;
  readonly sectionId: string | null;
  readonly assigneeId: string | null;
  readonly archived: boolean;
  readonly title: string;
  readonly tags: readonly string[];
  readonly completedAt: string | null;
  readonly createdSeq: number;
}

export interface Organised {
  readonly owner: User;
  /** A member of all the owner's lists, with no todos or lists of their own. */
  readonly guest: User;
}

/**
 * Gives one user `count` todos, among 98 users with a hundredth as many each. Nearly all are in the user's 500 lists, of
 * which a tenth are archived.
 */
export async function seedOrganised(rig: Rig, count: number): Promise<Organised> {
  const users = await seedUsers(rig);
  const [owner, guest] = users as [User, User];
  const counts = [count, 0, ...Array<number>(USERS - 2).fill(Math.ceil(count / 100))];
  await seedTodos(rig, users, counts, {
    listed: LISTS + 1,
    lists: LISTS,
    async beforeIndexing() {
      await rig.sql('delete from lists where owner_id = $1', [guest.id]);
      await rig.sql(`update lists set archived = true where owner_id = $1 and name like '%7'`, [owner.id]);
      await rig.sql(
        `insert into members (list_id, user_id, role, joined_at, archived)
         select id, $2, 'EDITOR', now(), archived from lists where owner_id = $1`,
        [owner.id, guest.id],
      );
      await rig.sql(
        `insert into sections (id, list_id, name, position)
         select gen_random_uuid(), id, 'Section ' || k, k from lists, generate_series(0, ${SECTIONS - 1}) as k where owner_id = $1`,
        [owner.id],
      );
      await rig.sql(
        `update todos set tags = case when created_seq % 2 = 0 then tags || $3::text else tags end,
           assignee_id = case when list_id is not null and created_seq % 50 = 1 then $2::uuid end,
           section_id = (select id from sections where list_id = todos.list_id and position = created_seq % ${SECTIONS + 1})
         where owner_id = $1`,
        [owner.id, guest.id, COMMON_TAG],
      );
      // The folded title is the start of `search_text`, since folding keeps the length of the generated titles.
      await rig.sql(
        `update todos set folded_title = left(search_text, char_length(title))
         where owner_id = $1 and not starts_with(search_text, lower(title collate "C"))`,
        [owner.id],
      );
      // Puts the rows back in the order of their creation.
      await rig.sql('cluster todos using todos_pkey');
    },
  });
  return { owner, guest };
}

/** The user's live todos, oldest first. */
export async function rowsOf(rig: Rig, { id }: User): Promise<Row[]> {
  const rows = await rig.sql<Omit<Row, 'completedAt'> & { completedAt: Date | null }>(
    `select todos.id, list_id as "listId", section_id as "sectionId", assignee_id as "assigneeId",
       archived is true as archived, title, tags, completed_at as "completedAt", created_seq::int as "createdSeq"
     from todos left join lists on lists.id = list_id
     where todos.owner_id = $1 and deleted_at is null order by created_seq`,
    [id],
  );
  return rows.map((row) => ({ ...row, completedAt: row.completedAt?.toISOString() ?? null }));
}

export const SORT_KEYS = {
  TITLE: ({ title }: Row): string => foldForSearch(title),
  COMPLETED_AT: ({ completedAt }: Row): string | null => completedAt,
};
