import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Receiver, startReceiver, startSilentReceiver } from '../../test/support/receivers.ts';
import { ask } from '../client.ts';
import { aliases, type Input, Sender, times } from './sender.ts';
import { storeList, storeTodos } from './stored.ts';

/** The most webhooks, bots and feeds that a user may have. */
const MOST = 10;
const CREATE = 'mutation ($inputs: [CreateTodoInput!]!) { createTodos(inputs: $inputs) { id } }';

function webhooks(name: string, start: () => Promise<Receiver>): Input {
  return {
    name: `11,000 new todos, with ${MOST} webhooks that ${name}`,
    async prepare(sender) {
      const receiver = await start();
      for (let count = 0; count < MOST; count++)
        await sender.ask('mutation ($url: String!) { createWebhook(input: {url: $url}) { secret } }', {
          url: receiver.url,
        });
      const inputs = times(500, () => ({ title: '🥕'.repeat(200) }));
      return async () => {
        const outcomes: string[] = [];
        while (outcomes.length < 22) outcomes.push(await sender.graphql(CREATE, { inputs }));
        await sleep(3000);
        await sender.rig.sql('delete from webhooks');
        await receiver.close();
        assert(receiver.requests.length > 0, 'The receiver was never called.');
        return [...outcomes, ...receiver.requests.map(() => 'sent out')];
      };
    },
  };
}

function feeds(count: number, name: string, columns: string): Input {
  return {
    name: `${count} calendar feeds of 5,000 ${name}`,
    async prepare(sender) {
      await storeTodos(sender, { count: 5000 });
      await sender.rig.sql(`update todos set due_date = '2091-01-02', ${columns} where owner_id = $1`, [
        sender.user.id,
      ]);
      const { url } = await sender.ask<{ url: string }>('mutation { createCalendarFeed(name: "a") { url } }');
      return () => Promise.all(times(count, () => sender.get(url)));
    },
  };
}

function tool(name: string, count: number, toolName: string, input: (ids: string[]) => object): Input {
  return {
    name: `${count} × MCP: ${name}`,
    async prepare(sender) {
      const ids = await storeTodos(sender, { count: 1000 });
      const { secret } = await sender.ask<{ secret: string }>(
        'mutation { createApiToken(input: {name: "a", access: WRITE}) { secret } }',
      );
      const headers = {
        authorization: `Bearer ${secret}`,
        'content-type': 'application/json',
        accept: 'application/json, text/event-stream',
      };
      const message = (id: number): object => ({
        jsonrpc: '2.0',
        id,
        method: 'tools/call',
        params: { name: toolName, arguments: input(ids) },
      });
      const body = Buffer.from(JSON.stringify(times(5, message)));
      return () => Promise.all(times(count, () => sender.send('POST', '/mcp', headers, body)));
    },
  };
}

export const AUTOMATION: Input[] = [
  webhooks('never answer', startSilentReceiver),
  webhooks('answer at once', () => startReceiver()),
  feeds(MOST, 'of the longest todos', `due_time = '09:00', time_zone = 'Europe/Berlin'`),
  feeds(
    2,
    'repeats that no rule describes',
    `recurrence = '{"rule": "FREQ=YEARLY;BYWEEKNO=20,53;BYDAY=MO,FR", "from": "COMPLETION", "start": "2091-01-01"}'`,
  ),
  tool('five pages of the longest todos', 50, 'find_todos', () => ({ limit: 100 })),
  tool('five edits of 50 todos', 10, 'update_todos', (ids) => ({
    todos: ids.slice(0, 50).map((todo) => ({ todo, priority: 'HIGH' })),
  })),
  tool('five calls with 20,000 wrong items', 20, 'add_todos', () => ({ todos: times(20_000, () => ({ a: 1 })) })),
  {
    name: `${MOST} bots that each ask for 20 × 10 pages of the longest todos`,
    async prepare(sender) {
      const { rig, url, user, housemate } = sender;
      const listId = await storeList(sender);
      await storeTodos(sender, { count: 1000, listId });
      const bots: Sender[] = [];
      while (bots.length < MOST) {
        const { secret, bot } = await sender.ask<{ secret: string; bot: { id: string } }>(
          'mutation { createBot(name: "a") { secret bot { id } } }',
        );
        await ask(
          url,
          user.bearer,
          `mutation { addBot(botId: "${bot.id}", listId: "${listId}", role: EDITOR) { id } }`,
        );
        bots.push(new Sender(rig, url, { ...user, bearer: `Bearer ${secret}` }, housemate));
      }
      const query = `{ ${aliases(10, 'todos(first: 100) { nodes { title description tags } }')} }`;
      return () => Promise.all(bots.flatMap((bot) => times(20, () => bot.graphql(query))));
    },
  },
];
