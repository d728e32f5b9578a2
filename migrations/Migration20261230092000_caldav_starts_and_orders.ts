import { Migration } from '@mikro-orm/migrations';
import type { Schedule } from './start-dates.ts';
import { isSameTime, ruleStart, servedStart, startDateOf, startIn } from './start-dates.ts';

// A text may have 2 MiB, so few are held at once.
const ROWS_PER_FETCH = 25;
const ROWS_PER_UPDATE = 2000;

// The todos that were served with a DTSTART of their own: one in an app's text, or one that an imported rule goes by.
const WITH_START = `
  select id, text, said - 'description' as said, json_build_object(
    'dueDate', due_date, 'dueTime', due_time, 'timeZone', time_zone, 'rule', recurrence -> 'rule', 'lead', recurrence -> 'lead'
  ) as now
  from todos left join dav_resources on todo_id = id
  where text is not null or recurrence -> 'lead' is not null`;

/**
 * Gives each todo the start date of the DTSTART that CalDAV apps are served. It changes no version and no counter, since
 * what those apps read stays the same. The orders that apps have set need no change.
 */
export class Migration20261230092000_caldav_starts_and_orders extends Migration {
  override name = 'Migration20261230092000_caldav_starts_and_orders';

  override async up(): Promise<void> {
    await this.execute(`declare starting no scroll cursor for ${WITH_START}`);
    const changes: Change[] = [];
    for (let isDone = false; !isDone; ) {
      const rows = (await this.execute(`fetch ${ROWS_PER_FETCH} from starting`)) as Row[];
      changes.push(...rows.flatMap((row) => changeOf(row) ?? []));
      isDone = rows.length === 0;
      if (changes.length >= (isDone ? 1 : ROWS_PER_UPDATE)) await this.#store(changes.splice(0));
    }
    await this.execute('close starting');
  }

  /** The start dates stay, since users may have changed them. They go with their column. */
  override down(): void {
    this.addSql(
      `update dav_resources set said = said - 'startDate' - 'migrated' where jsonb_exists_any(said, '{startDate,migrated}');`,
    );
  }

  async #store(changes: readonly Change[]): Promise<void> {
    await this.execute(
      `with next as (select * from json_to_recordset(?) as given (id uuid, start date, said jsonb)),
       texts as (update dav_resources set said = dav_resources.said || next.said from next
         where todo_id = next.id and next.said is not null)
       update todos set start_date = next.start from next
       where todos.id = next.id and next.start is not null and start_date is null`,
      [JSON.stringify(changes)],
    );
  }
}

function changeOf({ id, text, said, now }: Row): Change | undefined {
  if (!text || !said) return { id, start: startDateOf(ruleStart(now), now) };
  const given = startIn(text, said.timeZone);
  const start = startDateOf(servedStart(given, said, now), now);
  if (!given.dueDate && !start) return undefined;
  const { lead: _lead, ...schedule } = now;
  const isAsSaid = isSameTime(said, now) && said.rule === now.rule;
  const migrated = isAsSaid ? undefined : { ...schedule, startDate: start };
  return { id, start, said: { startDate: startDateOf(given, said), migrated } };
}

interface Row {
  readonly id: string;
  readonly text: string | null;
  readonly said: Schedule | null;
  readonly now: Schedule;
}

interface Change {
  readonly id: string;
  readonly start: string | null;
  /** The keys to add to `said`. */
  readonly said?: object;
}
