import type { DocumentTypeDecoration } from '@graphql-typed-document-node/core';
import { RefreshDocument } from '../generated/graphql.ts';
import { ApiError, apiError, codeOf, NO_REPLY, type ReportedError } from './api-error.ts';

export type Operation<Data, Variables> = DocumentTypeDecoration<Data, Variables>;

export interface Tokens {
  readonly accessToken: string;
  readonly refreshToken: string;
}

/** Holds one user's tokens. They are read for each request, because another tab may have refreshed them. */
export interface TokenStore {
  read(): Tokens | null;
  /** Null means that the login has ended. */
  write(tokens: Tokens | null): void;
}

// A request that hangs would hold up the outbox. The server allows an upload 120 s.
const TIMEOUT_MS = 30_000;
const UPLOAD_TIMEOUT_MS = 125_000;

// If the reply to a refresh is lost, the server accepts the old token for 10 s more, and after that ends the login.
// So every attempt begins within that time. Only the last waits long, for a connection that is merely slow.
const REFRESH_ATTEMPTS = [
  { timeoutMs: 3000, pauseMs: 0 },
  { timeoutMs: 3000, pauseMs: 2000 },
] as const;

/** Sends GraphQL operations over HTTP. Without a token store, it is anonymous. */
export class Api {
  readonly url: string;
  readonly #tokens: TokenStore | undefined;
  readonly #fetch: typeof fetch;
  #refreshing: Promise<void> | undefined;

  constructor(url: string, tokens?: TokenStore, send: typeof fetch = (...request) => fetch(...request)) {
    this.url = url;
    this.#tokens = tokens;
    this.#fetch = send;
  }

  get accessToken(): string | undefined {
    return this.#tokens?.read()?.accessToken;
  }

  /** Returns the reply's data, or throws an `ApiError`. A variable named `file` is sent as an upload. */
  async request<Data, Variables>(
    operation: Operation<Data, Variables>,
    variables?: NoInfer<Variables>,
    signal?: AbortSignal,
  ): Promise<Data> {
    if (!this.#tokens) return this.#post(operation, variables, undefined, signal);
    const used = this.#tokens.read();
    if (!used) throw apiError('UNAUTHENTICATED');
    try {
      return await this.#post(operation, variables, used.accessToken, signal);
    } catch (error) {
      if (codeOf(error) !== 'UNAUTHENTICATED') throw error;
      this.#refreshing ??= this.#refresh(this.#tokens, used).finally(() => {
        this.#refreshing = undefined;
      });
      await this.#refreshing;
      if (!this.accessToken) throw error;
      return this.#post(operation, variables, this.accessToken, signal);
    }
  }

  async #refresh(store: TokenStore, { refreshToken }: Tokens): Promise<void> {
    // Another tab may refresh the tokens or log out at any time, and its result must not be overwritten.
    const isCurrent = (): boolean => store.read()?.refreshToken === refreshToken;
    if (!isCurrent()) return;
    try {
      const renewed = await this.#exchange(refreshToken);
      if (isCurrent()) store.write(renewed);
    } catch (error) {
      // Only a refusal ends the login. A lost connection does not.
      if (codeOf(error) !== 'INVALID_CREDENTIALS') throw error;
      if (isCurrent()) store.write(null);
    }
  }

  async #exchange(refreshToken: string): Promise<Tokens> {
    const attempt = async (signal?: AbortSignal): Promise<Tokens> =>
      (await this.#post(RefreshDocument, { refreshToken }, undefined, signal)).refreshToken;
    for (const { timeoutMs, pauseMs } of REFRESH_ATTEMPTS) {
      try {
        return await attempt(AbortSignal.timeout(timeoutMs));
      } catch (error) {
        if (codeOf(error) !== NO_REPLY && codeOf(error) !== 'UNAVAILABLE') throw error;
        await new Promise((resolve) => setTimeout(resolve, pauseMs));
      }
    }
    return attempt();
  }

  async #post<Data, Variables>(
    operation: Operation<Data, Variables>,
    variables: Variables | undefined,
    accessToken?: string,
    signal?: AbortSignal,
  ): Promise<Data> {
    const body = bodyOf(String(operation), variables ?? {});
    const headers = new Headers({ accept: 'application/json' });
    if (typeof body === 'string') headers.set('content-type', 'application/json');
    if (accessToken) headers.set('authorization', `Bearer ${accessToken}`);
    const timeout = AbortSignal.timeout(typeof body === 'string' ? TIMEOUT_MS : UPLOAD_TIMEOUT_MS);
    const either = AbortSignal.any(signal ? [timeout, signal] : [timeout]);
    const response = await this.#fetch(this.url, { method: 'POST', headers, body, signal: either }).catch(() => null);
    const reply: { data?: Data; errors?: ReportedError[] } | null = await response?.json().catch(() => null);
    // Each of the server's errors has a code. One without a code is a gateway's, and says nothing about the request.
    if (reply?.errors?.[0]?.extensions?.code) throw new ApiError(reply.errors[0]);
    if (reply?.data) return reply.data;
    // A proxy answers a body that is too large with its own page. Sending that body again would block the outbox.
    if (response?.status === 413) throw apiError('LIMIT_EXCEEDED', 'That is too large for this server.');
    throw apiError(NO_REPLY);
  }
}

/** Returns JSON or, for an upload, a GraphQL multipart request. */
function bodyOf(query: string, variables: object): string | FormData {
  if (!('file' in variables && variables.file instanceof File)) return JSON.stringify({ query, variables });
  const form = new FormData();
  form.set('operations', JSON.stringify({ query, variables: { ...variables, file: null } }));
  form.set('map', JSON.stringify({ 0: ['variables.file'] }));
  form.set('0', variables.file);
  return form;
}
