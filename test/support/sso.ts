import { createHash, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { afterAll, beforeAll } from 'vitest';

export const CLIENT = { id: 'todo-ql', secret: 'the-client_secret+/=' };
export const USER_FIELDS = 'id email name role emailConfirmed hasPassword ssoLinked';
const TOKENS = `{ accessToken refreshToken user { ${USER_FIELDS} } }`;
export const BEGIN = 'mutation ($redirectUri: String) { beginSso(redirectUri: $redirectUri) { url ticket } }';
export const FINISH = `mutation ($ticket: String!, $callbackUrl: String!) {
  finishSso(ticket: $ticket, callbackUrl: $callbackUrl) ${TOKENS}
}`;
export const LINK = `mutation ($linkTicket: String!, $password: String!) {
  linkSso(linkTicket: $linkTicket, password: $password) ${TOKENS}
}`;
export const LINK_MINE = `mutation ($ticket: String!, $callbackUrl: String!, $password: String!) {
  linkMySso(ticket: $ticket, callbackUrl: $callbackUrl, password: $password) { ssoLinked }
}`;
export const UNLINK = 'mutation ($userId: ID) { unlinkSso(userId: $userId) { ssoLinked } }';

export const settingsFor = (issuer) => ({
  OIDC_ISSUER: issuer,
  OIDC_CLIENT_ID: CLIENT.id,
  OIDC_CLIENT_SECRET: CLIENT.secret,
  OIDC_NAME: 'Home ID',
});

export const newPerson = (claims = {}) => ({ sub: randomUUID(), email: `${randomUUID()}@example.com`, ...claims });

/** A client for the tokens that `finishSso` or `linkSso` gave. */
export const clientOf = (server, tokens) =>
  Object.assign(server.anonymous.with({ authorization: `Bearer ${tokens.accessToken}` }), {
    user: tokens.user,
    tokens,
  });

/**
 * An identity provider that can be made to misbehave. Unlike a real one, it takes a code any number of times.
 * `issued` has every code and token that it gave out.
 */
export async function startMockProvider({ path = '', metadata = {} } = {}) {
  const [keys, strangeKeys] = [await generateKeyPair('ES256'), await generateKeyPair('ES256')];
  const grants = new Map();
  const server = createServer(async (request, response) => {
    const route = ROUTES[request.url.slice(path.replace(/\/$/, '').length)];
    const [status, body] = provider.isDown ? [502, {}] : route ? await route(request) : [404, {}];
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const issuer = `http://127.0.0.1:${server.address().port}${path}`;
  const at = (name) => `${issuer.replace(/\/$/, '')}/${name}`;

  const ROUTES = {
    '/.well-known/openid-configuration': () => [
      200,
      {
        issuer,
        authorization_endpoint: at('authorize'),
        token_endpoint: at('token'),
        userinfo_endpoint: at('userinfo'),
        jwks_uri: at('keys'),
        id_token_signing_alg_values_supported: ['ES256'],
        ...metadata,
      },
    ],
    '/keys': async () => [200, { keys: [await exportJWK(keys.publicKey)] }],
    async '/token'(request) {
      const form = new URLSearchParams(await text(request));
      const basic = request.headers.authorization?.slice(6);
      const [id, secret] = basic ? atob(basic).split(':') : [form.get('client_id'), form.get('client_secret')];
      const takesBasic = !metadata.token_endpoint_auth_methods_supported;
      if (!!basic !== takesBasic || id !== CLIENT.id || decodeURIComponent(secret) !== CLIENT.secret)
        return [401, { error: 'invalid_client', error_description: `${decodeURIComponent(secret)} is wrong` }];
      const code = form.get('code');
      const { query, person, twist } = grants.get(code) ?? {};
      const challenge = createHash('sha256').update(form.get('code_verifier')).digest('base64url');
      if (query?.get('code_challenge') !== challenge || query.get('redirect_uri') !== form.get('redirect_uri'))
        return [400, { error: 'invalid_grant', error_description: `${code} is unknown` }];
      const now = Math.floor(Date.now() / 1000);
      const claims = {
        iss: issuer,
        aud: CLIENT.id,
        sub: person.sub,
        nonce: query.get('nonce'),
        iat: now,
        exp: now + 60,
      };
      const id_token = await new SignJWT({ ...claims, ...twist.idToken })
        .setProtectedHeader({ alg: 'ES256' })
        .sign((twist.isForged ? strangeKeys : keys).privateKey);
      const access_token = randomUUID();
      grants.set(access_token, { userInfo: { ...person, ...twist.userInfo } });
      provider.issued.push(id_token, access_token);
      return [200, { token_type: 'Bearer', id_token, access_token }];
    },
    '/userinfo': (request) => [200, grants.get(request.headers.authorization.slice(7)).userInfo],
  };

  const provider = {
    issuer,
    settings: settingsFor(issuer),
    issued: [],
    isDown: false,
    close: () => once(server.close(), 'close', server.closeAllConnections()),

    /** Begins a login on `todoql`, logs `person` in here, and returns the variables of `finishSso`. */
    async visit(todoql, person, twist = {}) {
      const { url, ticket } = (await todoql.anonymous.data(BEGIN, { redirectUri: twist.redirectUri })).beginSso;
      const [query, code] = [new URL(url).searchParams, randomUUID()];
      grants.set(code, { query, person, twist });
      provider.issued.push(code, ticket);
      const answer = new URLSearchParams({ code, state: query.get('state'), ...twist.answer });
      return { ticket, callbackUrl: `${query.get('redirect_uri')}?${answer}` };
    },

    async logIn(todoql, person, twist = {}) {
      return clientOf(
        todoql,
        (await todoql.anonymous.data(FINISH, await provider.visit(todoql, person, twist))).finishSso,
      );
    },

    refusal: async (todoql, person, twist = {}) =>
      todoql.anonymous.error(FINISH, await provider.visit(todoql, person, twist)),
  };
  return provider;
}

export function useMockProvider() {
  const provider = {};
  beforeAll(async () => void Object.setPrototypeOf(provider, await startMockProvider()));
  afterAll(() => provider.close());
  return provider;
}
