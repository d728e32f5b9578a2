import { afterEach, expect, test, vi } from 'vitest';
import { FeedService } from '../../src/features/feed/feed.service.ts';
import { FeedLocks } from '../../src/features/feed/feed-locks.ts';
import { FeedRepository } from '../../src/features/feed/storage/feed.repository.ts';
import { ListTodosService } from '../../src/features/todos/list-todos.service.ts';
import { TodoRowWriter } from '../../src/features/todos/storage/todo-row-writer.repository.ts';
import { runModel } from '../support/model.ts';

afterEach(() => {
  vi.restoreAllMocks();
});

const { changeAudience } = ListTodosService.prototype;

async function onlyForNewMembers(tx, from, to) {
  if (to.guests.size > from.guests.size) await changeAudience.call(this, tx, from, to);
}

const { tryWrite } = TodoRowWriter.prototype;

function withoutEvents(kind, writes, send) {
  return tryWrite.call(
    this,
    kind,
    writes.map(({ todo }) => ({ todo })),
    send,
  );
}

test.each([
  ['the other members’ locks', FeedLocks, 'include', async () => false],
  ['all deletions', FeedRepository, 'addTombstones', async () => {}],
  ['the deletions for a member who goes', ListTodosService, 'changeAudience', onlyForNewMembers],
  ['the new versions of a deleted section’s todos', ListTodosService, 'emptySection', async () => {}],
  ['a member’s own order and archive', FeedService, 'recordForGuest', async () => {}],
  ['the events of single statements', TodoRowWriter, 'tryWrite', withoutEvents],
])('the sync model fails with %s taken out', async (_what, { prototype }, method, hollow) => {
  vi.spyOn(prototype, method).mockImplementation(hollow);
  // Which writes meet is up to timing, so it has several tries.
  const tries = async () => {
    for (const seed of [1, 2, 3, 4]) await runModel(seed);
  };
  await expect(tries()).rejects.toThrow(/^expected /i);
});
