import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { BACKED_UP } from '../../src/app/backup/tables.ts';
import { allSent, botIn, newFeed, newWebhook } from '../support/automation.ts';
import { newFile, on, smallBackup } from '../support/backups.ts';
import { addPush } from '../support/channels.ts';
import { Client, PASSWORD } from '../support/client.ts';
import { newDatabase } from '../support/database.ts';
import { Phone } from '../support/dav.ts';
import { eventsOf } from '../support/events.ts';
import { attach, download } from '../support/files.ts';
import { saveFilter } from '../support/filters.ts';
import { allTold, inboxOf } from '../support/inbox.ts';
import { mailboxForTest, PAST } from '../support/mailbox.ts';
import { Planner } from '../support/planner.ts';
import { ROOT, scratchFolder, todoql } from '../support/process.ts';
import { ALLOW_LOOPBACK, startPushService } from '../support/receivers.ts';
import { addSections, organise } from '../support/sections.ts';
import { ADMIN_EMAIL, serverOn } from '../support/server.ts';
import { comment, share } from '../support/sharing.ts';
import { Mover } from '../support/transfer.ts';

const CHANGES = 'query ($since: String) { changes(since: $since) { cursor } }';

/** Each table as a count and a digest of its rows. A restore renews feed_epoch. */
async function contentsOf(database) {
  const row = `md5((to_jsonb(t) - 'feed_epoch')::text)`;
  const digests = BACKED_UP.map(
    (table) => `select '${table}' as table, count(*)::int, md5(string_agg(${row}, '' order by ${row})) from ${table} t`,
  );
  return database.sql(`${digests.join(' union all ')} order by 1`);
}

test('every table is either backed up or listed as disposable', async () => {
  // Sequences too: a backup does not carry their values, so a new one needs work there.
  const found = await (await newDatabase()).sql(`
    select relname from pg_class join pg_namespace on pg_namespace.oid = relnamespace
    where relkind in ('r', 'p', 'm', 'S') and nspname !~ '^(pg_|information_schema$|graphile_worker$)'`);
  const listed = [
    ...BACKED_UP,
    'past_epochs',
    'todo_positions',
    'events_id_seq',
    'history_sweeps',
    'sent_messages',
    'throttles',
    'reset_codes',
    'email_changes',
    'webhook_deliveries',
    'backups',
    'mikro_orm_migrations',
    'mikro_orm_migrations_id_seq',
  ];
  expect(found.map(({ relname }) => relname).sort()).toEqual(listed.sort());
});

test('a restore brings back every row, login, file and pending reminder, and refuses old cursors', async () => {
  const [source, target] = [await newDatabase(), await newDatabase({ migrated: false })];
  const mail = await mailboxForTest();
  const user = await (
    await serverOn(source, { ...mail.settings, ...ALLOW_LOOPBACK, ALLOW_REGISTRATION: 'true' })
  ).newUser({
    name: 'Zoë \\N',
  });
  const todo = await user.createTodo({
    title: '\\.',
    description: 'tab\t return\r\n\\.\n\\N 買い物 🥕',
    tags: ['a,b', '"{null}"'],
    dueDate: '0001-02-03',
  });
  const planner = new Planner(user);
  const repeats = {
    dueDate: '2127-01-31',
    dueTime: '09:30',
    timeZone: 'Asia/Tokyo',
    recurrence: { rule: 'FREQ=MONTHLY' },
  };
  const { a, c } = await planner.tree({ a: { b: {} }, c: {} }, { listId: (await planner.list()).id, ...repeats });
  // The parent's row now lies after its subtask's.
  await planner.move(a, { afterId: c.id });
  await planner.complete(a);
  await user.data(
    `mutation { register(input: {email: "b@example.com", name: "B", password: "${PASSWORD}"}) { tokenType } }`,
  );
  const guest = new Planner(await user.logIn('b@example.com'));
  await comment(await share(planner, a.listId, guest), a);
  const { inviteUser } = await (await user.logIn(ADMIN_EMAIL)).data(
    'mutation { inviteUser(input: {email: "c@example.com", name: "C"}) { code } }',
  );
  await expect.poll(() => mail.messages).toHaveLength(2);
  mail.messages.length = 0;
  await user.data('{ serverInfo { pushPublicKey } }');
  await new Mover(user).import('Imported');
  await saveFilter(user, '\\N');
  const phone = new Phone(user);
  await phone.send('MKCALENDAR', `${phone.home}mine/`);
  await phone.save(`${phone.home}mine/`, 'Put', 'X-OWN:\\N\t\\.');
  const bytes = await attach(user, todo.id, 10 * 2 ** 20);
  const [trashed, erased] = await user.createTodos([{ title: 'Trashed' }, { title: 'Erased' }]);
  await user.deleteTodo(erased.id);
  await user.data('mutation { emptyTrash }');
  await user.deleteTodo(trashed.id);
  await phone.send('MKCALENDAR', `${phone.home}deleted/`);
  await phone.save(`${phone.home}deleted/`, 'Deleted');
  const { listId: deletedId } = (await planner.all()).find(({ title }) => title === 'Deleted');
  await share(planner, deletedId, guest);
  for (const listId of [a.listId, deletedId]) {
    await addSections(planner, listId, '\\N');
    await organise(guest, 'archiveList', { id: listId, archived: true });
  }
  await planner.call('deleteList', { id: deletedId });
  const { createApiToken } = await user.data(
    'mutation { createApiToken(input: { name: "Script", access: READ }) { secret } }',
  );
  const [bot, feed] = [await botIn(planner, a.listId), await newFeed(user)];
  // This call waits for its retry when the backup is made.
  const hook = Object.assign(await newWebhook(user, { kinds: ['TODO_CREATED'] }), { status: 503 });
  const sent = await planner.add({ title: 'Sent', listId: a.listId, remindAt: PAST });
  await expect
    .poll(() => source.sql('select from notification_channels where last_sent_at is not null'))
    .toHaveLength(1);
  // The reminder has been mailed, and still waits to be pushed.
  const pushService = await startPushService();
  onTestFinished(pushService.close);
  const browser = await addPush(user, pushService);
  await source.sql(
    `insert into deliveries (id, channel_id, kind, paced, todo_id, remind_at, created_at)
     values (gen_random_uuid(), $1, 'REMINDER', false, $2, $3, now())`,
    [browser.id, sent.id, PAST],
  );
  const pending = await user.createTodo({ title: 'Pending', remindAt: '2999-01-01T00:00:00Z' });
  // Its time comes while no server runs on the data.
  await source.sql('update todos set remind_at = $1 where id = $2', [PAST, pending.id]);
  const { changes } = await user.data(CHANGES);
  await allTold({ database: source });
  const inbox = await inboxOf(planner);
  await expect.poll(() => source.sql('select from webhook_deliveries where attempts = 0')).toEqual([]);
  await source.sql(`update webhook_deliveries set next_attempt_at = now() + interval '1 hour'`);
  const contents = await contentsOf(source);
  expect(contents.filter(({ count }) => count === 0)).toEqual([]);
  // A server with other settings would read such dates with day and month swapped.
  await source.sql(`alter database ${source.name} set DateStyle = 'SQL, DMY'`);

  const file = newFile();
  const backup = await todoql(['backup', file], on(source));
  expect(backup).toMatchObject({ code: 0, stderr: expect.stringMatching(/todos +12 of 12 rows/) });
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(readdirSync(dirname(file))).toEqual(['backup.gz']);
  const restore = await todoql(['restore', file], on(target));
  expect(restore).toMatchObject({ code: 0, stderr: expect.stringMatching(/attachments +1 of 1 rows/) });
  expect(await contentsOf(target)).toEqual(contents);

  hook.status = 200;
  const server = await serverOn(target, { ...mail.settings, ...ALLOW_LOOPBACK });
  const again = await server.anonymous.logIn(user.user.email);
  const restored = new Planner(again);
  expect(await restored.all()).toEqual(await planner.all());
  const { id: addedId } = await restored.add();
  expect(addedId).toBe((await restored.all()).at(-1).id);
  expect(await eventsOf(restored)).toEqual([
    ...(await eventsOf(planner)),
    expect.objectContaining({ todoId: addedId }),
  ]);
  expect((await download(again, todo.id)).equals(bytes)).toBe(true);
  const put = `${phone.home}mine/Put.ics`;
  expect((await new Phone(again).get(put)).text).toBe((await phone.get(put)).text);
  await restored.call('restoreList', { id: deletedId });
  expect((await new Phone(again).get(`${phone.home}deleted/Deleted.ics`)).status).toBe(200);
  expect((await guest.client.at(server).data(`{ list(id: "${deletedId}") { role } }`)).list).toEqual({
    role: 'EDITOR',
  });
  const script = new Client(server.url, { authorization: `Bearer ${createApiToken.secret}` });
  expect(await script.code('{ me { id } }')).toBe('OK');
  expect((await bot.client.at(server).data('{ lists { id } }')).lists).toEqual([{ id: a.listId }]);
  expect((await fetch(feed.url.replace(user.url, server.url))).status).toBe(200);
  await allSent(target, hook);
  expect(hook.calls.map(({ data }) => data.todoId)).toEqual([addedId]);
  expect(await again.code(`mutation { resetPassword(code: "${inviteUser.code}", newPassword: "${PASSWORD}") }`)).toBe(
    'OK',
  );
  expect(await again.code(CHANGES, { since: changes.cursor })).toBe('RESYNC_REQUIRED');
  await expect
    .poll(() => target.sql(`select from graphile_worker.jobs where task_identifier in ('reminder', 'delivery')`))
    .toEqual([]);
  expect(await inboxOf(restored)).toEqual([expect.objectContaining({ todoId: pending.id }), ...inbox]);
  expect(mail.subjects()).toEqual([expect.stringContaining('Sent'), expect.stringContaining('Pending')]);
  expect(browser.messages.map(({ body }) => body).sort()).toEqual(['Pending', 'Sent']);
});

test('a backup replaces no other kind of file, and refuses a place that holds no data', async () => {
  const [migrated, blank] = [await newDatabase(), await newDatabase({ migrated: false })];
  const file = newFile();
  writeFileSync(file, 'notes');
  const DATA_DIR = join(scratchFolder(), 'data');

  for (const [args, options, message] of [
    [file, on(migrated), 'is not a TodoQL backup'],
    [join(DATA_DIR, 'backup.gz'), on(migrated), 'ENOENT'],
    [newFile(), on(blank), 'holds no TodoQL data'],
    [newFile(), { env: { DATA_DIR } }, 'There is no database in'],
  ]) {
    expect(await todoql(['backup', args], options)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(message),
    });
  }
  expect(readFileSync(file, 'utf8')).toBe('notes');
  expect(existsSync(DATA_DIR)).toBe(false);
});

test.each([
  'user list',
  'user reset-password a@example.com',
  'export a.zip --user a@example.com',
  'import package.json --user a@example.com',
  'migrate status',
  'migrate down',
])('`todoql %s` makes no database where there is none', async (command) => {
  const DATA_DIR = join(scratchFolder(), 'data');
  const args = command.split(' ').map((word) => (word === 'package.json' ? join(ROOT, word) : word));
  const { code, stderr } = await todoql(args, { env: { DATA_DIR } });
  expect([code, stderr, existsSync(DATA_DIR)]).toEqual([1, expect.stringContaining('There is no database'), false]);
});

test('a backup with no account replaces only one that has none', async () => {
  const [{ file }, empty, other] = [await smallBackup(), await newDatabase(), newFile()];
  const before = readFileSync(file);
  expect(await todoql(['backup', file], on(empty))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no account'),
  });
  expect(readFileSync(file)).toEqual(before);
  for (const _ of [1, 2]) expect((await todoql(['backup', other], on(empty))).code).toBe(0);
});
