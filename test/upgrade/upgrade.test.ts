import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSchema, findBreakingChanges } from 'graphql';
import { expect, inject, test } from 'vitest';
import { mailboxForTest, PAST } from '../support/mailbox.ts';
import { launch, ROOT, scratchFolder, spawnServer, succeeded, TODOQL } from '../support/process.ts';
import { CHANGES, changesOf, contentsOf, create, fill } from './released-data.ts';
import {
  expectArchiveIsRead,
  expectListsWork,
  expectSyncTokensWork,
  fillLists,
  newerArchive,
} from './released-lists.ts';

const RELEASES = Object.entries(inject('releases')).map(([version, root]) => ({
  version,
  root,
  command: [process.execPath, join(root, 'dist/src/cli.js')],
}));
const REFRESH = 'mutation ($token: String!) { refreshToken(refreshToken: $token) { accessToken } }';

/** With no secret and no admin in the settings, so that the data folder's own are used. */
function serve(command, DATA_DIR, settings = {}) {
  return spawnServer({ DATA_DIR, JWT_SECRET: '', ADMIN_EMAIL: '', ADMIN_PASSWORD: '', ...settings }, { command });
}

async function run(command, DATA_DIR, ...args) {
  return succeeded(await launch([...command, ...args], { env: { DATA_DIR } }).exited).stdout;
}

/** A data folder that the release has filled and left. */
async function releasedFolder({ version, command }) {
  const [folder, mailbox] = [scratchFolder(), await mailboxForTest()];
  const server = await serve(command, folder, mailbox.settings);
  const password = readFileSync(join(folder, 'admin-password'), 'utf8').trim();
  const kept = await fill(server, await server.anonymous.logIn('admin@localhost', password), mailbox);
  if (version !== '0.1.0') kept.lists = await fillLists(kept.admin);
  const [contents, changes] = [await contentsOf(server, kept), await changesOf(server, kept)];
  expect(contents).toMatchObject({ filtered: [[{}], [{}], [{}]], fileIsWhole: [true, true] });
  expect(changes.oldest.deletedIds).toHaveLength(2);
  succeeded(await server.stop());
  return { folder, mailbox, kept, contents, changes };
}

async function expectInboxInOrderOfCreation(user) {
  const ids = (field, filter) => user.allTodos({ filter, orderBy: { field, direction: 'ASC' }, fields: 'id' });
  expect(await ids('POSITION', { inbox: true, topLevel: true })).toEqual(await ids('CREATED_AT', null));
}

test.each(RELEASES)('the schema breaks nothing of that of $version', ({ root }) => {
  const [released, today] = [root, ROOT].map((folder) =>
    buildSchema(readFileSync(join(folder, 'schema.graphql'), 'utf8')),
  );
  expect(findBreakingChanges(released, today)).toEqual([]);
});

test.each(RELEASES)(
  'a data folder of $version opens whole, its tokens and cursors work, and after `migrate down` it starts again',
  async (release) => {
    const { folder, mailbox, kept, contents, changes } = await releasedFolder(release);
    const released = await run(release.command, folder, 'migrate', 'status');

    const today = await serve(TODOQL, folder, mailbox.settings);
    expect(await contentsOf(today, kept)).toEqual(contents);
    expect(await changesOf(today, kept)).toEqual(changes);
    expect(await today.anonymous.code(REFRESH, { token: kept.user.tokens.refreshToken })).toBe('OK');
    const [id] = await create(kept.user.at(today), { title: 'Upgraded', remindAt: PAST });
    await expectInboxInOrderOfCreation(kept.user.at(today));
    expect((await changesOf(today, kept)).latest.todos).toMatchObject([{ id }]);
    await expect.poll(() => mailbox.subjects()).toEqual(['Reminder: Sent', 'Reminder: Upgraded']);
    if (kept.lists) {
      await expectSyncTokensWork(today, kept.lists);
      await expectListsWork(today, kept.lists, kept.admin.at(today));
    }
    const archive = kept.lists && (await newerArchive(kept.admin.at(today)));
    const upgraded = await contentsOf(today, kept);
    succeeded(await today.stop());

    const applied = (status) => status.match(/^applied/gm).length;
    const added = applied(await run(TODOQL, folder, 'migrate', 'status')) - applied(released);
    for (let undone = 0; undone < added; undone++) await run(TODOQL, folder, 'migrate', 'down');
    const again = await serve(release.command, folder);
    expect(await contentsOf(again, kept)).toEqual(upgraded);
    expect(await create(kept.user.at(again), { title: 'Rolled back' })).toHaveLength(1);
    if (archive) await expectArchiveIsRead(kept.admin.at(again), archive);
  },
);

test.each(RELEASES)(
  'a backup of $version is restored whole, with its tokens, and its change cursors must resync',
  async (release) => {
    const { folder, mailbox, kept, contents } = await releasedFolder(release);
    const [file, target] = [join(scratchFolder(), 'backup.gz'), scratchFolder()];
    await run(release.command, folder, 'backup', file);
    await run(TODOQL, target, 'restore', file);

    const JWT_SECRET = readFileSync(join(folder, 'jwt-secret'), 'utf8').trim();
    const today = await serve(TODOQL, target, { JWT_SECRET, METRICS_PORT: '0', ...mailbox.settings });
    expect(await contentsOf(today, kept)).toEqual(contents);
    expect(await today.anonymous.code(REFRESH, { token: kept.user.tokens.refreshToken })).toBe('OK');
    expect(await kept.user.at(today).code(CHANGES, { since: kept.changeCursors.latest })).toBe('RESYNC_REQUIRED');
    await create(kept.user.at(today), { title: 'Restored' });
    await expectInboxInOrderOfCreation(kept.user.at(today));

    if (kept.lists) await expectListsWork(today, kept.lists, kept.admin.at(today));

    // The reminder that was pending has its job, and the one that was sent stays sent.
    await expect.poll(() => today.output.stdout).toContain('/metrics');
    const [metrics] = /http:[^"]+\/metrics/.exec(today.output.stdout);
    const jobs = async () => (await (await fetch(metrics)).text()).match(/^todoql_jobs.* [1-9]\d*$/gm);
    const imported = ((await kept.lists?.importer.at(today).allTodos()) ?? []).filter(
      ({ remindAt, status }) => status !== 'COMPLETED' && Date.parse(remindAt) > Date.now(),
    );
    await expect.poll(jobs).toEqual([`todoql_jobs{state="scheduled"} ${1 + imported.length}`]);
    expect(mailbox.subjects()).toEqual(['Reminder: Sent']);
  },
);

// .ci/run names conda-forge's PostgreSQL 18 here.
test.runIf(process.env.TEST_POSTGRES_BIN)(
  'a released data folder opens whole with a packager’s PostgreSQL 18',
  async () => {
    const POSTGRES_BIN = process.env.TEST_POSTGRES_BIN;
    const { folder, mailbox, kept, contents, changes } = await releasedFolder(RELEASES.at(-1));
    const today = await serve(TODOQL, folder, { ...mailbox.settings, POSTGRES_BIN });
    expect(readFileSync(join(folder, 'postgres/postmaster.opts'), 'utf8')).toContain(join(POSTGRES_BIN, 'postgres'));
    expect([await contentsOf(today, kept), await changesOf(today, kept)]).toEqual([contents, changes]);
  },
);
