import { describe, expect, test } from 'vitest';
import { PASSWORD } from '../support/client.ts';
import { useServer } from '../support/server.ts';
import { useBrowser } from './chromium.ts';

const server = useServer();
const openProfile = useBrowser();

/** Opens the server's address, as a newcomer would. */
async function openGraphiQL() {
  const profile = await openProfile({ permissions: ['clipboard-read', 'clipboard-write'] });
  const page = await profile.openTab(server.url);
  const editor = (name) => page.getByRole('region', { name, exact: true });
  // The editor draws only the lines in view, in any order, with no-break spaces. They are found and sorted in one step:
  // `evaluateAll` takes two, and a line that is redrawn between them has no position.
  const textOf = (name) =>
    editor(name).evaluate((region) =>
      [...region.querySelectorAll('.view-line')]
        .filter((line) => line.checkVisibility())
        .sort((a, b) => a.offsetTop - b.offsetTop)
        .map((line) => line.textContent.replaceAll('\u00a0', ' '))
        .join(''),
    );

  /** Fills in the text that the editor opened on, which therefore has to be there. */
  async function fillIn(name, edit) {
    await page.getByRole('button', { name, exact: true }).click();
    await expect.poll(() => textOf(name)).toMatch(/^\{.+\}$/);
    const opened = await textOf(name);
    const filled = edit(opened);
    await editor(name).locator('.view-lines:visible').click();
    await page.keyboard.press('ControlOrMeta+A');
    await page.evaluate((text) => navigator.clipboard.writeText(text), filled);
    await page.keyboard.press('ControlOrMeta+V');
    await expect.poll(() => textOf(name)).not.toBe(opened);
  }

  async function run(operation) {
    await page.getByRole('button', { name: /^Execute query/ }).click();
    await page.getByRole('menuitem', { name: operation }).click();
  }

  const result = () => textOf('Result Window');

  async function logIn({ email }) {
    await fillIn('Variables', (text) => text.replace('admin@localhost', email).replace('""', `"${PASSWORD}"`));
    await run('LogIn');
    await expect.poll(result).toContain('accessToken');
    // The token is drawn over several indented lines.
    const token = /"accessToken":"([^"]+)"/.exec((await result()).replaceAll(' ', ''))[1];
    await fillIn('Headers', (text) => text.replace('PASTE_THE_TOKEN', token));
    return token;
  }

  return { ...profile, page, run, result, logIn, fillIn };
}

describe('GraphiQL', () => {
  test('takes a newcomer through its examples, with no outside request and no CSP violation', async () => {
    const client = await server.newUser();
    const { run, result, logIn, fillIn, faults, origins } = await openGraphiQL();
    await logIn(client.user);

    await run('CreateTodo');
    await expect.poll(result).toMatch(/"createTodo".*"Buy milk"/);
    expect(await client.allTodos()).toMatchObject([{ title: 'Buy milk' }]);

    await run('ListTodos');
    await expect.poll(result).toMatch(/"totalCount": 1.*"Buy milk"/);

    await run('CreateList');
    await expect.poll(result).toContain('"createList"');
    const [{ id }] = (await client.data('{ lists { id } }')).lists;
    await fillIn('Variables', (text) => text.replace('null', `"${id}"`));
    await run('CreateChore');
    await expect.poll(result).toMatch(/"name": "Home".*"rule": "FREQ=WEEKLY"/);

    await run('Watch');
    await expect.poll(result).toMatch(/"todoChanges".*"todos": \[\]/);
    await client.createTodo({ title: 'From elsewhere' });
    await expect.poll(result).toMatch(/"todoChanges".*"From elsewhere"/);

    expect(faults).toEqual([]);
    expect([...origins]).toEqual([server.url]);
  });

  test('shows the schema before login, and says why an operation is refused', async () => {
    const { page, run, result, faults } = await openGraphiQL();
    for (const operation of ['ListTodos', 'Watch']) {
      await run('LogIn');
      await expect.poll(result).toContain('INVALID_CREDENTIALS');
      await run(operation);
      await expect.poll(result).toContain('UNAUTHENTICATED');
    }
    await page.getByRole('button', { name: 'Show Documentation Explorer' }).click();
    await page.getByRole('link', { name: 'Mutation', exact: true }).click();
    await page.getByText('Moves a todo, and those under it, to the trash.').waitFor();
    expect(faults).toEqual([]);
  });

  test('keeps neither password nor token in the address or in storage', async () => {
    const { user } = await server.newUser();
    const { page, context, run, result, logIn } = await openGraphiQL();
    const token = await logIn(user);
    await run('ListTodos');
    await expect.poll(result).toContain('totalCount');

    const kept = JSON.stringify([decodeURIComponent(page.url()), await context.storageState()]);
    expect(kept).not.toContain(PASSWORD);
    expect(kept).not.toContain(token);
  });

  test('blocks a script that is put into its page', async () => {
    const { page, faults } = await openGraphiQL();
    await page.evaluate(() => {
      document.body.append(Object.assign(document.createElement('script'), { textContent: 'window.ran = true' }));
    });
    await expect.poll(() => faults).toEqual([expect.stringContaining('script-src')]);
    expect(await page.evaluate(() => window.ran)).toBeUndefined();
  });
});
