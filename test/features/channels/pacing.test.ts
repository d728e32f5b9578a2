import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { planMessages, recordOf } from '../../../src/features/channels/model/pacing.ts';

const [MINUTE, HOUR] = [60_000, 3_600_000];
const instant = (ms) => new Date(ms).toISOString();

/** Plays notifications, each with its time `at`, through the planner. Returns the messages with the times of their sending. */
function play(notifications) {
  const coming = notifications
    .map((each, id) => ({
      id,
      kind: 'COMPLETED',
      actorId: 'ann',
      listId: 'shop',
      createdAt: instant(each.at),
      ...each,
    }))
    .sort((a, b) => a.at - b.at);
  const messages = [];
  let waiting = [];
  for (let now = 0; coming.length + waiting.length > 0; ) {
    while (coming[0]?.at <= now) waiting.push(coming.shift());
    const planned = planMessages(
      waiting,
      messages.filter(({ at }) => at > now - HOUR),
      now,
    );
    const bundle = planned.find(({ dueAt }) => dueAt <= now)?.bundle;
    if (bundle) {
      messages.push({ ...recordOf(bundle), expiresAt: instant(now + HOUR), at: now, bundle });
      waiting = waiting.filter((each) => !bundle.includes(each));
    } else now = Math.min(coming[0]?.at ?? Infinity, ...planned.map(({ dueAt }) => dueAt));
  }
  return messages;
}

const every = (ms, length, more = {}) => Array.from({ length }, (_, index) => ({ at: index * ms, ...more }));

test.each([20, 40, 60])(
  'half an hour of shopping with a tick every %i s is four messages, the first at once',
  (seconds) => {
    const messages = play(every(seconds * 1000, 1800 / seconds));
    expect(messages).toHaveLength(4);
    expect(messages[0]).toMatchObject({ at: 0, bundle: [{ id: 0 }] });
  },
);

test('notifications that are apart in time, member, kind or list each go out at once', () => {
  const others = [{ actorId: 'bob' }, { kind: 'ASSIGNED' }, { listId: 'work' }].map((other) => ({ at: 1, ...other }));
  const messages = play([...every(3 * MINUTE, 5), ...others, ...every(MINUTE, 3, { kind: 'REMINDER' })]);
  expect(messages.map(({ at, bundle }) => at - bundle[0].at)).toEqual(Array(11).fill(0));
});

test('whatever members do, each causes 30 messages in any hour at most, and all is told within an hour', () => {
  const notification = fc.record({
    at: fc.nat(150).map((minutes) => minutes * MINUTE),
    actorId: fc.constantFrom('ann', 'bob'),
    kind: fc.constantFrom('REMINDER', 'ASSIGNED', 'COMMENTED'),
    listId: fc.constantFrom('a', 'b', 'c', 'd'),
  });
  let most = 0;
  const property = fc.property(
    fc.array(notification, { minLength: 50, maxLength: 400, size: 'max' }),
    (notifications) => {
      const messages = play(notifications);
      for (const { at, actorId, bundle } of messages) {
        most = Math.max(
          most,
          messages.filter((other) => other.actorId === actorId && other.at >= at && other.at < at + HOUR).length,
        );
        expect(bundle.filter((each) => each.actorId !== actorId || at - each.at > HOUR)).toEqual([]);
      }
      expect(messages.flatMap(({ bundle }) => bundle)).toHaveLength(notifications.length);
    },
  );
  fc.assert(property, { numRuns: 15, seed: 32 });
  expect(most).toBe(30);
});
