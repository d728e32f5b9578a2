import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { LongList } from '../../src/platform/graphql/long-list.ts';

const info = { operation: { operation: 'query' }, path: {} };

test('a reply’s long lists are all read at once, and handed over in turns between which other work runs', async () => {
  const field = new LongList({ name: 'items', perReply: 100, perTurn: 4 });
  const [context, story] = [{}, []];
  const read = () => {
    story.push('read');
    return [1, 2];
  };
  const otherWork = (async () => {
    for (const _ of [1, 2]) await setImmediate().then(() => story.push('other'));
  })();
  const lists = [1, 2, 3, 4, 5].map(async () => story.push((await field.resolve(context, info, 2, read)).join('')));
  await Promise.all([otherWork, ...lists]);
  expect(story.join(' ')).toBe('read read read read read 12 12 other 12 12 other 12');
});
