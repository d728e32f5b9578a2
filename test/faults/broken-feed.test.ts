import { afterEach, expect, test, vi } from 'vitest';
import { FeedRepository } from '../../src/features/feed/feed.repository.ts';
import { FeedLocks } from '../../src/features/feed/feed-locks.ts';
import { ListTodosService } from '../../src/features/todos/list-todos.service.ts';
import { runModel } from '../support/model.ts';

afterEach(() => {
  vi.restoreAllMocks();
});

test.each([
  ['the other members’ locks', FeedLocks, 'include', async () => false],
  ['all deletions', FeedRepository, 'addTombstones', async () => {}],
  ['the deletions for a member who goes', ListTodosService, 'conceal', async () => {}],
])('the sync model fails with %s taken out', async (_what, { prototype }, method, hollow) => {
  vi.spyOn(prototype, method).mockImplementation(hollow);
  // Which writes meet is up to timing, so it has several tries.
  const tries = async () => {
    for (const seed of [1, 2, 3, 4]) await runModel(seed);
  };
  await expect(tries()).rejects.toThrow(/^expected /i);
});
