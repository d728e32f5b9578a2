import { expect, test } from 'vitest';
import { newDatabase } from '../support/database.ts';
import { storyOf } from '../support/events.ts';
import { Planner } from '../support/planner.ts';
import { serverOn } from '../support/server.ts';
import { idOf } from '../support/sharing.ts';

test('an owner keeps the latest 1,000,000 events of all lists, and others keep theirs', {
  timeout: 180_000,
}, async () => {
  const database = await newDatabase();
  const server = await serverOn(database);
  const [owner, other] = [await Planner.on(server), await Planner.on(server)];
  await other.add();
  await owner.add({ title: 'Oldest' });
  const { id } = await owner.list('Second');
  await owner.add({ title: 'Third', listId: id });
  // Dated before the sweep's mark, so that it need not check them in 50 batches.
  await database.sql(`select graphile_worker.add_job('housekeeping')`);
  await expect.poll(() => database.sql('select from history_sweeps')).toHaveLength(1);
  await database.sql(
    `insert into events (place_id, at, actor_id, kind, via, title, changes)
     select $1, now() - interval '1 day', $1, 'TODO_UPDATED', 'API', 'Filler', '[]' from generate_series(1, 999998)`,
    [idOf(owner)],
  );
  await owner.add({ title: 'Newest', listId: id });

  await database.sql(`select graphile_worker.add_job('housekeeping')`);
  const kept = () => database.sql(`select title from events where title <> 'Filler' order by id`);
  await expect
    .poll(kept, { timeout: 60_000, interval: 1000 })
    .toEqual(['a', 'Third', 'Newest'].map((title) => ({ title })));
  expect(await database.sql('select count(*)::int from events')).toEqual([{ count: 1_000_001 }]);
  expect(await storyOf(owner, { listId: id })).toEqual(['TODO_CREATED Third', 'TODO_CREATED Newest']);
});
