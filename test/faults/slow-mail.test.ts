import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { newDatabase } from '../support/database.ts';
import { mailboxForTest, PAST } from '../support/mailbox.ts';
import { serverOn } from '../support/server.ts';

test('a mail server that is slow to greet, and slower to answer the final dot, gets the mail once', async () => {
  const [database, mailbox] = [await newDatabase(), await mailboxForTest(() => sleep(22_000))];
  const server = await serverOn(database, mailbox.settings);
  const user = await server.admin();
  mailbox.greeting = sleep(12_000);
  await user.createTodo({ remindAt: PAST });
  const job = `select locked_at from graphile_worker.jobs where task_identifier = 'delivery' and locked_at is not null`;
  await expect.poll(() => database.sql(job)).toHaveLength(1);
  // The worker vouches for the job, or another would take it for abandoned.
  const [{ locked_at: takenAt }] = await database.sql(job);
  await expect
    .poll(() => database.sql(`${job} and locked_at > $1`, [new Date(+takenAt + 1)]), { interval: 200 })
    .toHaveLength(1);

  await expect
    .poll(() => database.sql('select from notification_channels where last_sent_at is not null'), { interval: 200 })
    .toHaveLength(1);
  expect([mailbox.messages.length, server.logs.filter(({ job }) => job)]).toEqual([1, []]);
});
