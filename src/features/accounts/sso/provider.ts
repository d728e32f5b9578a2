import * as oidc from 'openid-client';
import { profileOf } from './profile.ts';
import { type Checks, type Profile, ProviderError, type SsoSettings } from './sso.ts';

// A login may take three requests to the provider, within a request of ours that has 15 s.
const TIMEOUT_SECONDS = 4;
const DISCOVERY_MS = 600_000;
const WELL_KNOWN = '/.well-known/openid-configuration';

/** The operator's identity provider. It is first asked when someone logs in, so the server starts while it is down. */
export class Provider {
  readonly #issuer: string;
  readonly #clientId: string;
  readonly #secret: string | undefined;
  #discovered: { readonly at: number; readonly configuration: Promise<oidc.Configuration> } | undefined;

  constructor({ OIDC_ISSUER = '', OIDC_CLIENT_ID = '', OIDC_CLIENT_SECRET }: SsoSettings) {
    this.#issuer = withoutEnding(OIDC_ISSUER);
    this.#clientId = OIDC_CLIENT_ID;
    this.#secret = OIDC_CLIENT_SECRET;
  }

  /** Asks the provider afresh, and throws a `ProviderError` if it cannot be used. */
  async check(): Promise<void> {
    this.#discovered = undefined;
    await this.#configuration();
  }

  /** Returns the address of the provider's login page, and what its answer must match. */
  async begin(redirectUri: string): Promise<{ url: string; checks: Checks }> {
    const [state, nonce, verifier] = [oidc.randomState(), oidc.randomNonce(), oidc.randomPKCECodeVerifier()];
    const { href } = oidc.buildAuthorizationUrl(await this.#configuration(), {
      redirect_uri: redirectUri,
      scope: 'openid email profile',
      state,
      nonce,
      code_challenge: await oidc.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
    });
    return { url: href, checks: { redirectUri, state, nonce, verifier } };
  }

  /** Trades the code in `answer`, which is the query that the provider sent the browser back with. */
  async finish({ redirectUri, state, nonce, verifier }: Checks, answer: URLSearchParams): Promise<Profile> {
    const configuration = await this.#configuration();
    const secrets = [answer.get('code'), verifier];
    try {
      const tokens = await oidc.authorizationCodeGrant(configuration, new URL(`${redirectUri}?${answer}`), {
        expectedState: state,
        expectedNonce: nonce,
        pkceCodeVerifier: verifier,
      });
      secrets.push(tokens.access_token);
      const claims = tokens.claims();
      if (!claims) throw new ProviderError('refused', 'The provider sent no ID token.');
      const hasUserInfo = configuration.serverMetadata().userinfo_endpoint !== undefined;
      const userInfo = hasUserInfo ? await oidc.fetchUserInfo(configuration, tokens.access_token, claims.sub) : {};
      return profileOf(claims, userInfo);
    } catch (error) {
      throw new ProviderError(kindOf(error), this.#reasonOf(error, secrets));
    }
  }

  #configuration(): Promise<oidc.Configuration> {
    if (!this.#discovered || performance.now() - this.#discovered.at > DISCOVERY_MS) {
      const configuration = this.#discover().catch((error: unknown) => {
        this.#discovered = undefined;
        throw new ProviderError('down', `Cannot use ${this.#issuer}${WELL_KNOWN}: ${this.#reasonOf(error, [])}`);
      });
      this.#discovered = { at: performance.now(), configuration };
    }
    return this.#discovered.configuration;
  }

  async #discover(): Promise<oidc.Configuration> {
    const execute = [oidc.enableNonRepudiationChecks];
    if (this.#issuer.startsWith('http:')) execute.push(oidc.allowInsecureRequests);
    const authentication = this.#secret ? secretAuthentication(this.#secret) : oidc.None();
    const configuration = await oidc.discovery(new URL(this.#issuer + WELL_KNOWN), this.#clientId, {}, authentication, {
      execute,
      timeout: TIMEOUT_SECONDS,
    });
    // The issuer is compared here, since the library would refuse a setting that differs only by a closing slash.
    const { issuer } = configuration.serverMetadata();
    if (withoutEnding(issuer) !== this.#issuer) throw new Error(`Its issuer is ${issuer}, which is not OIDC_ISSUER.`);
    return configuration;
  }

  /** A provider's error text may repeat what it was sent, so those values are taken out. */
  #reasonOf(error: unknown, secrets: readonly (string | null)[]): string {
    let reason = messagesOf(error).join(': ');
    for (const secret of [...secrets, this.#secret]) if (secret) reason = reason.replaceAll(secret, '…');
    return reason.slice(0, 500);
  }
}

function withoutEnding(issuer: string): string {
  return new URL(issuer).href.replace(WELL_KNOWN, '').replace(/\/$/, '');
}

/**
 * Sends the secret by Basic, the standard's default, unless the provider offers only a form. The library's own Basic
 * also escapes "-" and "_", which a provider that does not decode would take for a wrong id or secret.
 */
function secretAuthentication(secret: string): oidc.ClientAuth {
  return (server, client, body, headers) => {
    if (server.token_endpoint_auth_methods_supported?.includes('client_secret_basic') === false)
      return oidc.ClientSecretPost(secret)(server, client, body, headers);
    headers.set('authorization', `Basic ${btoa([client.client_id, secret].map(encodeURIComponent).join(':'))}`);
  };
}

function kindOf(error: unknown): ProviderError['kind'] {
  if (error instanceof oidc.AuthorizationResponseError) return 'denied';
  const { code, cause } = error as { code?: string; cause?: unknown };
  const isUnreachable = (error instanceof TypeError && code === undefined) || code === 'OAUTH_TIMEOUT';
  return isUnreachable || (cause instanceof Response && cause.status >= 500) ? 'down' : 'refused';
}

/** Follows the causes, but only those that are errors or replies: the others hold tokens and claims. */
function messagesOf(error: unknown): string[] {
  if (error instanceof Response) return [`HTTP ${error.status}`];
  // The message of a SyntaxError quotes the text that could not be parsed.
  if (!(error instanceof Error) || error instanceof SyntaxError) return [];
  if (error instanceof oidc.ResponseBodyError || error instanceof oidc.AuthorizationResponseError)
    return [`the provider says ${error.error}`, ...(error.error_description ? [error.error_description] : [])];
  if (error instanceof oidc.WWWAuthenticateChallengeError)
    return [`the provider refused OIDC_CLIENT_ID, OIDC_CLIENT_SECRET or its own token, with HTTP ${error.status}`];
  return [error.message, ...messagesOf(error.cause)];
}
