import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { upload } from '../support/files.ts';
import { FILES } from '../support/foreign-files.ts';
import { send } from '../support/http.ts';
import { launch, ROOT, scratchFolder, spawnServer, succeeded } from '../support/process.ts';
import { Mover } from '../support/transfer.ts';

const run = promisify(execFile);
// Without this project's own Node, and without what `npm run` tells the commands that it starts.
const PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !folder.includes('node_modules'))
  .join(delimiter);
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_config_(local_)?prefix$/.test(name))),
  PATH,
};

const EMBED = `
import { readFileSync } from 'node:fs';
import { start } from 'todoql';

const seen: unknown[] = [];
const server = await start({
  settings: { PORT: '0', DATA_DIR: 'embedded' },
  plugins: [{ onExecute: ({ args }) => void seen.push(args.operationName) }],
});
const reply = await (await fetch(server.url + '?operationName=Named&query=query Named{__typename}')).json();
const handlers = process.listenerCount('SIGINT') + process.listenerCount('SIGTERM');
await server.close();
const schema = readFileSync(new URL(import.meta.resolve('todoql/schema.graphql')), 'utf8').length;
console.log(JSON.stringify({ reply, seen, handlers, schema }));
// @ts-expect-error: were the export untyped, this line would pass.
void (() => start({ settings: { PORT: 0 } }));
`;

test('the tarball installs in an empty folder, and serves the whole job on the system’s Node', async () => {
  const cwd = scratchFolder();
  await run('npm', ['pack', '--pack-destination', cwd], { cwd: ROOT, env });
  const [tarball] = readdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{}');
  await run('npm', ['install', '--no-audit', `./${tarball}`], { cwd, env });

  const command = [join(cwd, 'node_modules/.bin/todoql')];
  const settings = { PATH, JWT_SECRET: '', ADMIN_EMAIL: '', ADMIN_PASSWORD: '' };
  const first = await spawnServer(settings, { cwd, command });
  const admin = await first.anonymous.logIn(
    'admin@localhost',
    readFileSync(join(cwd, 'data/admin-password'), 'utf8').trim(),
  );
  const { id } = await admin.createTodo({ title: 'Kept' });
  await upload(admin, id);
  expect(await (await fetch(first.url, { headers: { accept: 'text/html' } })).text()).toContain(
    '<title>TodoQL</title>',
  );
  const app = await (await fetch(`${first.url}/app/`)).text();
  const script = await fetch(new URL(/<script [^>]*src="([^"]+)"/.exec(app)[1], `${first.url}/app/`));
  expect([script.status, await script.text()]).toEqual([200, expect.stringContaining('Add a todo')]);
  expect((await first.stop()).code).toBe(0);

  const status = await launch(['npx', '--no', 'todoql', 'migrate', 'status'], { cwd, env: { PATH } }).exited;
  expect(status.stdout).toMatch(/^(applied .*\n)+$/);
  const second = await spawnServer(settings, { cwd, command });
  // Older Nodes differ on these two.
  const body = Buffer.from('{"query":"{ __type(name: \\"\x80\\") { name } \x80 }"}', 'latin1');
  const headers = { 'content-type': 'application/json; charset=windows-1252', connection: 'Upgrade', upgrade: 'h2c' };
  const reply = await send(second, '/graphql', headers, { body });
  expect([reply.status, String(reply.body)]).toEqual([200, expect.stringContaining('U+20AC')]);
  expect(await admin.at(second).allTodos()).toMatchObject([{ id, title: 'Kept', version: 2 }]);
  // The formats are loaded late, and so only here.
  const mover = new Mover(await admin.at(second).newUser());
  for (const [format, file] of Object.entries(FILES)) expect(await mover.import(file)).toMatchObject({ format });
  expect(await mover.import(await mover.export('TODOQL'))).toMatchObject({ created: 0, warningCount: 0 });

  // The export: type-checked as a user's code is, and then run. The process must end by itself.
  writeFileSync(join(cwd, 'embed.mts'), EMBED);
  const types = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types'), '--skipLibCheck'];
  await run(join(ROOT, 'node_modules/.bin/tsc'), ['--strict', '--module', 'nodenext', ...types, 'embed.mts'], { cwd });
  const { stdout } = succeeded(await launch(['node', 'embed.mjs'], { cwd, env: { PATH } }).exited);
  expect(JSON.parse(stdout.split('\n').find((line) => line.includes('"reply"')))).toEqual({
    reply: { data: { __typename: 'Query' } },
    seen: ['Named'],
    handlers: 0,
    schema: readFileSync(join(ROOT, 'schema.graphql'), 'utf8').length,
  });
});

test('a checkout installs without its development dependencies, and then starts or says what to do', async () => {
  const cwd = scratchFolder();
  for (const path of ['src', 'migrations', 'scripts', 'package.json', 'package-lock.json']) {
    cpSync(join(ROOT, path), join(cwd, path), { recursive: true });
  }
  const { stderr } = await run('npm', ['ci', '--omit=dev', '--no-audit', '--loglevel=error'], { cwd, env });
  const runsSource = (await run('node', ['-p', 'process.features.typescript'], { env })).stdout.trim() === 'strip';
  expect(stderr).toEqual(runsSource ? '' : expect.stringMatching(/^[^\n]*Node 22.18[^\n]*\n$/));
  const server = await spawnServer({}, { cwd, command: [process.execPath, 'src/cli.ts'] });
  expect((await (await server.admin()).createTodo()).version).toBe(1);
});
