import { expect, test } from 'vitest';
import { useServer } from '../../support/server.ts';
import { imported, Mover } from '../../support/transfer.ts';

const server = useServer({ RUN_JOBS: 'false' });

test.each(['TODOQL', 'ICALENDAR', 'CSV', 'TASKWARRIOR'])(
  '%s carries a reminder of 0 minutes, whose time is derived in the zone of the user who imports it',
  async (format) => {
    const [from, to] = [await Mover.on(server), await Mover.on(server)];
    await from.add({ dueDate: '2127-01-15', remindBefore: 0 });
    await to.setZone('Asia/Tokyo');
    expect(await to.import(await from.export(format), { timeZone: 'UTC' })).toMatchObject({ created: 1, warnings: [] });
    const [todo] = await to.read();
    expect(todo).toMatchObject({ remindBefore: 0, remindAt: '2127-01-15T00:00:00.000Z', notes: [] });
    const jobs = await server.database.sql('select from graphile_worker.jobs where key = $1', [`reminder:${todo.id}`]);
    expect(jobs).toHaveLength(1);
  },
);

test('minutes that cannot be used are noted in a comment, and the todo is imported', async () => {
  const rows = ['title,due,remind before', 'No day,,30', 'Too early,2127-01-15,525601', 'Words,2127-01-15,soon'];
  const { todos, warnings } = await imported(server, rows.join('\n'));
  expect(warnings).toHaveLength(3);
  expect(todos).toMatchObject(
    ['Reminder with no due date: 30 minutes before', 'Reminder: 525601', 'Reminder: soon'].map((note) => ({
      remindBefore: null,
      remindAt: null,
      notes: [note],
    })),
  );
});
