import { DomainError, type ErrorCode, invalidInput, rateLimited } from '../../../core/errors.ts';
import type { Logger } from '../../../platform/logging/logger.ts';
import type { ThrottleRepository } from '../throttles/throttle.repository.ts';
import { networkOf, throttle } from '../throttles/throttle.ts';
import type { Provider } from './provider.ts';
import type { SsoRequest } from './sso.ts';
import { type Checks, type Profile, ProviderError, type SsoSettings, type SsoStart } from './sso.ts';
import { Tickets } from './tickets.ts';

interface Dependencies {
  readonly settings: SsoSettings;
  readonly secret: string;
  readonly throttles: ThrottleRepository;
  readonly logger: Logger;
}

/** What a client sends when the browser is back from the provider. */
export interface Answer {
  readonly ticket: string;
  readonly callbackUrl: string;
}

const USED = 'This login took too long, or has been used already. Start again.';

/** The visit to the provider, which ends in a `Profile`. It knows nothing of accounts. */
export class SsoFlow {
  readonly #deps: Dependencies;
  readonly #tickets: Tickets<Checks>;
  #provider: Promise<Provider> | undefined;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
    this.#tickets = new Tickets(dependencies.secret, 'single sign-on', dependencies.throttles);
  }

  assertOn(): void {
    if (!this.#deps.settings.OIDC_ISSUER)
      throw new DomainError('FORBIDDEN', 'Single sign-on is off. The operator turns it on with OIDC_ISSUER.');
  }

  async begin(wanted: string | null | undefined, request: SsoRequest): Promise<SsoStart> {
    this.assertOn();
    const { APP, OIDC_REDIRECT_URIS } = this.#deps.settings;
    const appPage = APP ? `${request.baseUrl}/app/` : undefined;
    const redirectUri = wanted && URL.canParse(wanted) ? new URL(wanted).href : (wanted ?? appPage);
    if (!redirectUri || (redirectUri !== appPage && !OIDC_REDIRECT_URIS.includes(redirectUri)))
      throw invalidInput([{ path: ['redirectUri'], message: 'Must be one of the server’s OIDC_REDIRECT_URIS.' }]);
    const { url, checks } = await this.#ask((provider) => provider.begin(redirectUri), request);
    return { url, ticket: await this.#tickets.seal(checks) };
  }

  async finish({ ticket: sealed, callbackUrl }: Answer, request: SsoRequest): Promise<Profile> {
    this.assertOn();
    const { throttles } = this.#deps;
    const ticket = await this.#tickets.open(sealed);
    if (!ticket) throw this.refusal(request, 'INVALID_CREDENTIALS', USED, 'The ticket is expired, spent or not ours.');
    // Each answer causes a request to the provider, so those that fail are limited.
    const failures = throttle(100, 15, 'single sign-on', networkOf(request.address));
    const waitMs = await throttles.count(failures);
    if (waitMs > 0) throw rateLimited('Too many logins have failed.', waitMs);

    const answer = new URL(callbackUrl).searchParams;
    const profile = await this.#ask((provider) => provider.finish(ticket.content, answer), request);
    if (!(await this.#tickets.spend(ticket)))
      throw this.refusal(request, 'INVALID_CREDENTIALS', USED, 'The answer was sent twice.');
    await throttles.refund(failures);
    return profile;
  }

  /** Logs `reason` for the operator, and returns the error that tells the user what to do. */
  refusal(
    { requestId }: SsoRequest,
    code: ErrorCode,
    advice: string,
    reason: string,
    details?: DomainError['details'],
  ): DomainError {
    this.#deps.logger.warn({ requestId, reason }, 'single sign-on was refused');
    return new DomainError(code, advice, details);
  }

  async #ask<T>(work: (provider: Provider) => Promise<T>, request: SsoRequest): Promise<T> {
    const { settings } = this.#deps;
    // openid-client is loaded at the first login, so a server that has no provider does not hold it in memory.
    this.#provider ??= import('./provider.ts').then(({ Provider }) => new Provider(settings));
    try {
      return await work(await this.#provider);
    } catch (error) {
      if (!(error instanceof ProviderError)) throw error;
      const advice = {
        down: `${settings.OIDC_NAME} cannot be reached. Try again later, or log in with a password.`,
        denied: `${settings.OIDC_NAME} did not let you in. Start again, or ask an admin for access.`,
        refused: `The answer from ${settings.OIDC_NAME} was not accepted. Start again. If that fails too, an admin can find the reason in the server’s log.`,
      }[error.kind];
      throw this.refusal(request, error.kind === 'down' ? 'UNAVAILABLE' : 'INVALID_CREDENTIALS', advice, error.message);
    }
  }
}
