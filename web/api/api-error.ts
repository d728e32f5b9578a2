/** A GraphQL error, as the server sends it. */
export interface ReportedError {
  readonly message: string;
  readonly extensions?: {
    readonly code?: string;
    readonly field?: string;
    readonly retryAfter?: number;
    readonly linkTicket?: string;
    readonly email?: string;
    readonly issues?: readonly { readonly path: readonly (string | number)[]; readonly message: string }[];
  };
}

/** The app's own code for a request that got no GraphQL reply. */
export const NO_REPLY = 'NO_REPLY';

export class ApiError extends Error {
  override readonly name = 'ApiError';
  readonly code: string;
  readonly details: NonNullable<ReportedError['extensions']>;

  constructor({ message, extensions = {} }: ReportedError) {
    super(message);
    this.code = extensions.code ?? 'INTERNAL_SERVER_ERROR';
    this.details = extensions;
  }
}

export function apiError(code: string, message = code): ApiError {
  return new ApiError({ message, extensions: { code } });
}

export function codeOf(error: unknown): string | undefined {
  return error instanceof ApiError ? error.code : undefined;
}

/** True if the server has judged the request, so that sending it again would fail in the same way. */
export function isRefusal(error: unknown): error is ApiError {
  return (
    error instanceof ApiError && ![NO_REPLY, 'UNAVAILABLE', 'RATE_LIMITED', 'UNAUTHENTICATED'].includes(error.code)
  );
}
