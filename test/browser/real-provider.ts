import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import Provider from 'oidc-provider';
import { afterAll, beforeAll } from 'vitest';
import { CLIENT } from '../support/sso.ts';

const LOGIN_PAGE = `<!doctype html><title>Provider</title><form method="post">
  <label>Who <input name="login"></label> <button>Sign in</button> <button name="cancel" value="1">Cancel</button>
</form>`;

/**
 * oidc-provider on loopback. Whoever types an address is logged in, with that address in UserInfo alone. Its own test
 * pages load a font from another host, so the page is ours.
 */
export function useRealProvider() {
  const server = createServer();
  const real = {
    /** Registers the client, once the address of its app is known. */
    admit(redirectUri) {
      const provider = new Provider(real.issuer, {
        clients: [{ client_id: CLIENT.id, client_secret: CLIENT.secret, redirect_uris: [redirectUri] }],
        claims: { email: ['email', 'email_verified'], profile: ['name'] },
        features: { devInteractions: { enabled: false } },
        pkce: { required: () => true },
        findAccount: (_, email) => ({
          accountId: email,
          claims: () => ({ sub: email, email, email_verified: true, name: 'Ann Example' }),
        }),
      });
      const serve = provider.callback();
      server.on('request', (request, response) =>
        request.url.startsWith('/interaction/') ? interact(provider, request, response) : serve(request, response),
      );
    },
  };
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    real.issuer = `http://127.0.0.1:${server.address().port}`;
  });
  afterAll(() => server.close().closeAllConnections());
  return real;
}

async function interact(provider, request, response) {
  if (request.method === 'GET') return response.writeHead(200, { 'content-type': 'text/html' }).end(LOGIN_PAGE);
  const form = new URLSearchParams(await text(request));
  if (form.has('cancel')) return provider.interactionFinished(request, response, { error: 'access_denied' });
  const accountId = form.get('login');
  const grant = new provider.Grant({ accountId, clientId: CLIENT.id });
  grant.addOIDCScope('openid email profile');
  return provider.interactionFinished(request, response, {
    login: { accountId },
    consent: { grantId: await grant.save() },
  });
}
