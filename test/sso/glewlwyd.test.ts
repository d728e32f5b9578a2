import { execFileSync } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { daemonFolder, freePort } from '../proxies/daemons.ts';
import { PASSWORD } from '../support/client.ts';
import { newDatabase } from '../support/database.ts';
import { serverOn } from '../support/server.ts';
import { BEGIN, CLIENT, clientOf, FINISH, LINK, settingsFor } from '../support/sso.ts';

const TABLES = '/usr/share/dbconfig-common/data/glewlwyd/install/sqlite3';
const REDIRECT_URI = 'http://127.0.0.1/back';
// glewlwyd does not decode a secret that comes by Basic, so this one has no character that needs an escape.
const SECRET = 'the-client_secret';
const SCOPES = ['openid', 'email', 'profile'];

/** Debian's glewlwyd on loopback, with a database of its own and one client. */
async function startGlewlwyd() {
  const [{ folder, write, start }, port] = [daemonFolder(), await freePort()];
  const base = `http://127.0.0.1:${port}`;
  const database = write('glewlwyd.db', '');
  execFileSync('sqlite3', [database], { input: readFileSync(TABLES) });
  const modules = {
    user_module: 'user',
    client_module: 'client',
    user_auth_scheme_module: 'scheme',
    plugin_module: 'plugin',
  };
  const config = write(
    'glewlwyd.conf',
    `port=${port}
    bind_address="127.0.0.1"
    external_url="${base}"
    login_url="login.html"
    api_prefix="api"
    log_mode="file"
    log_file="${join(folder, 'log')}"
    cookie_secure=0
    hash_algorithm="SHA512"
    database={ type="sqlite3"; path="${database}"; };
    ${Object.entries(modules)
      .map(([name, path]) => `${name}_path="/usr/lib/glewlwyd/${path}"`)
      .join('\n')}`,
  );
  await start('glewlwyd', [`--config-file=${config}`], { port });

  /** Logs in as its pages do, and returns a function that sends requests with the session's cookie. */
  async function sessionOf(username, password) {
    let cookie = '';
    const send = async (method, path, body) => {
      const headers = { cookie, 'content-type': 'application/json' };
      const response = await fetch(new URL(path, `${base}/api/`), {
        method,
        headers,
        body: JSON.stringify(body),
        redirect: 'manual',
      });
      expect(response.status, `${path}: ${await response.text()}`).toBeLessThan(400);
      return response.headers;
    };
    [cookie] = (await send('POST', 'auth/', { username, password })).get('set-cookie').split(';');
    return send;
  }

  // These are the credentials that a new database comes with.
  const admin = await sessionOf('admin', 'password');
  const issuer = `${base}/api/oidc`;
  const pem = { format: 'pem' };
  const { privateKey, publicKey } = generateKeyPairSync('rsa', {
    modulusLength: 2048,
    privateKeyEncoding: { ...pem, type: 'pkcs1' },
    publicKeyEncoding: { ...pem, type: 'spki' },
  });
  for (const name of SCOPES.slice(1))
    await admin('POST', 'scope/', { name, display_name: name, password_required: true, scheme: {} });
  await admin('POST', 'mod/plugin/', {
    module: 'oidc',
    name: 'oidc',
    display_name: 'OIDC',
    parameters: {
      iss: issuer,
      'jwt-type': 'rsa',
      'jwt-key-size': '256',
      key: privateKey,
      cert: publicKey,
      'jwks-show': true,
      'access-token-duration': 600,
      'refresh-token-duration': 600,
      'code-duration': 600,
      'auth-type-code-enabled': true,
      'auth-type-token-enabled': false,
      'auth-type-id-token-enabled': true,
      'auth-type-none-enabled': false,
      'auth-type-password-enabled': false,
      'auth-type-client-enabled': false,
      'auth-type-refresh-enabled': false,
      'allowed-scope': SCOPES,
      'pkce-allowed': true,
      'pkce-required': true,
      'name-claim': 'mandatory',
      'email-claim': 'mandatory',
    },
  });
  await admin('POST', 'client/', {
    client_id: CLIENT.id,
    name: 'TodoQL',
    confidential: true,
    password: SECRET,
    redirect_uri: [REDIRECT_URI],
    authorization_type: ['code'],
    token_endpoint_auth_method: ['client_secret_basic'],
    enabled: true,
  });

  return {
    settings: { ...settingsFor(issuer), OIDC_CLIENT_SECRET: SECRET, OIDC_REDIRECT_URIS: REDIRECT_URI },

    /** Makes a user, and returns a function that takes them through a login up to `finishSso`. */
    async addUser(username, email) {
      await admin('POST', 'user/', {
        username,
        email,
        name: `${username} Example`,
        password: PASSWORD,
        scope: SCOPES,
        enabled: true,
      });
      const user = await sessionOf(username, PASSWORD);
      await user('PUT', `auth/grant/${CLIENT.id}`, { scope: SCOPES.join(' ') });
      return async (server) => {
        const { url, ticket } = (await server.anonymous.data(BEGIN, { redirectUri: REDIRECT_URI })).beginSso;
        return { ticket, callbackUrl: (await user('GET', `${url}&g_continue`)).get('location') };
      };
    },
  };
}

test('glewlwyd logs a new user in, links an existing one, and its answers work once', async () => {
  const glewlwyd = await startGlewlwyd();
  const server = await serverOn(await newDatabase(), { ...glewlwyd.settings, OIDC_CREATE_USERS: 'true' });

  const visitAsAnn = await glewlwyd.addUser('Ann', 'ann@example.com');
  const answer = await visitAsAnn(server);
  const ann = clientOf(server, (await server.anonymous.data(FINISH, answer)).finishSso);
  expect(ann.user).toMatchObject({ email: 'ann@example.com', name: 'Ann Example', role: 'USER', hasPassword: false });
  expect((await ann.createTodo({ title: 'Milk' })).title).toBe('Milk');
  expect(await server.anonymous.code(FINISH, answer)).toBe('INVALID_CREDENTIALS');
  expect((await server.anonymous.data(FINISH, await visitAsAnn(server))).finishSso.user.id).toBe(ann.user.id);

  const { user } = await server.newUser();
  const visitAsBob = await glewlwyd.addUser('Bob', user.email);
  const { linkTicket } = await server.anonymous.error(FINISH, await visitAsBob(server));
  await server.anonymous.data(LINK, { linkTicket, password: PASSWORD });
  expect((await server.anonymous.data(FINISH, await visitAsBob(server))).finishSso.user.id).toBe(user.id);
});
