import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../support/assistant.ts';
import { botIn, newFeed, newWebhook } from '../support/automation.ts';
import { Planner } from '../support/planner.ts';
import { ALLOW_LOOPBACK, startReceiver } from '../support/receivers.ts';
import { button, go, inspect, PHONE, useApp } from './app.ts';
import { agree, chooseFromMenu, expectRefusal, field, submit } from './forms.ts';

const { server, open } = useApp(ALLOW_LOOPBACK);
const PAGE = '#/settings/automation';

test('a calendar link, an assistant and a bot are made, and each works with the text that is shown', async () => {
  const ann = await Planner.on(server);
  const [home] = [await ann.list('Home'), await ann.list('Work')];
  await ann.addMany([
    { title: 'Bins', listId: home.id, dueDate: '2127-01-01' },
    { title: 'Private', dueDate: '2127-01-01' },
  ]);
  const page = await open(ann.client, PAGE, PHONE);
  await button(page, 'New calendar link').waitFor();
  await inspect(page, 'automation-empty');

  await button(page, 'New calendar link').click();
  await field(page, 'It shows').selectOption('Home');
  await button(page, 'Make link').click();
  const link = await field(page, 'Link for Todos').inputValue();
  expect((await (await fetch(link)).text()).match(/SUMMARY:\w+/g)).toEqual(['SUMMARY:Bins']);

  await button(page, 'Connect an assistant').click();
  await field(page, 'It may').selectOption('Only read todos');
  await button(page, 'Make token').click();
  const { url, headers } = JSON.parse(await field(page, 'Settings for an assistant').inputValue()).mcpServers.todoql;
  expect(url).toBe(`${server.url}/mcp`);
  expect((await connect(server, headers.Authorization.slice(7))).tools).toHaveLength(4);
  await inspect(page, 'automation-assistant');

  await button(page, 'New bot').click();
  await submit(page, { Name: 'Fridge' }, 'Make bot');
  await button(page, 'Add').click();
  await page.getByText('In Home').waitFor();
  const bot = ann.client.with({ authorization: `Bearer ${await field(page, 'Token for Fridge').inputValue()}` });
  expect((await bot.allTodos()).map(({ title }) => title)).toEqual(['Bins']);
  await inspect(page, 'automation-bot');

  await button(page, 'Delete Todos').click();
  await agree(page, 'Delete');
  expect((await fetch(link)).status).toBe(404);
  await go(page, `#/list/${home.id}`);
  await page.getByRole('button', { name: /^Share/ }).click();
  await button(page, 'Fridge: Can edit').click();
  await expect
    .poll(() => page.getByRole('menuitem').allTextContents())
    .toEqual(['Let them only view', 'Remove from list']);
});

test('a webhook is made, tested, shown to fail, sent again, turned off and deleted', async () => {
  let status = 500;
  const receiver = await startReceiver((_, response) => response.writeHead(status).end());
  onTestFinished(receiver.close);
  const ann = await Planner.on(server);
  const page = await open(ann.client, PAGE, PHONE);
  await button(page, 'New webhook').click();
  await submit(page, { Address: 'http://127.0.0.2/' }, 'Make webhook');
  await expectRefusal(page, 'OUTBOUND_ALLOW');
  await field(page, 'Added todos').uncheck();
  await inspect(page, 'automation-new-webhook');
  await submit(page, { Address: receiver.url }, 'Make webhook');
  expect(await field(page, 'Signing secret').inputValue()).toMatch(/^whsec_/);

  const manage = `Manage ${receiver.url}/`;
  await chooseFromMenu(page, manage, 'Send a test');
  await page.getByText('The receiver answered 500.').waitFor();
  status = 200;
  await ann.complete(await ann.add());
  await page.getByText('todo.completed').waitFor();
  await inspect(page, 'automation-webhook');
  await button(page.getByRole('listitem').filter({ hasText: 'ping' }), 'Send again').click();
  await page.getByText('Delivered · 2 attempts').waitFor();
  expect(receiver.requests.map(({ body }) => JSON.parse(body).type)).toEqual(['ping', 'todo.completed', 'ping']);

  await chooseFromMenu(page, manage, 'Turn off');
  await page.getByText('Off · All lists').waitFor();
  await chooseFromMenu(page, manage, 'Delete');
  await agree(page, 'Delete');
  expect(await ann.client.data('{ webhooks { id } }')).toEqual({ webhooks: [] });
});

test('the page after a password reset shows the account’s webhooks, bots and calendar links', async () => {
  const ann = await Planner.on(server);
  await botIn(ann, (await ann.list()).id);
  await newFeed(ann.client, null, 'Spy');
  const hook = await newWebhook(ann.client);
  const page = await open(ann.client, '#/settings/review');
  for (const name of ['Delete Spy', `Manage ${hook.receiver.url}/`]) await button(page, name).waitFor();
  await inspect(page, 'automation-review');
  await chooseFromMenu(page, 'Manage A bot', 'Delete');
  await agree(page, 'Delete');
  expect(await ann.client.data('{ bots { id } }')).toEqual({ bots: [] });
});
