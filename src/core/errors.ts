/** Every code that the API reports, apart from Yoga's own for unparsable and invalid requests. */
export const ERROR_CODES = [
  'UNAUTHENTICATED',
  'INVALID_CREDENTIALS',
  'FORBIDDEN',
  'NOT_FOUND',
  'CONFLICT',
  'VALIDATION_ERROR',
  'RATE_LIMITED',
  'LIMIT_EXCEEDED',
  'RESYNC_REQUIRED',
  'UNAVAILABLE',
  'INTERNAL_SERVER_ERROR',
] as const;

export type ErrorCode = (typeof ERROR_CODES)[number];

export type InputPath = readonly (string | number)[];

export interface Issue {
  readonly path: InputPath;
  readonly message: string;
}

interface Details {
  readonly issues?: readonly Issue[];
  readonly currentVersion?: number;
  readonly field?: string;
  /** The position of the item that a bulk mutation failed on. */
  readonly index?: number;
  readonly id?: string;
  readonly retryAfter?: number;
  /** For `linkSso`, with the address of the account that it is for. */
  readonly linkTicket?: string;
  readonly email?: string;
}

/** An error for the client, who sees its message, code and details. */
export class DomainError extends Error {
  override readonly name = 'DomainError';
  readonly code: ErrorCode;
  readonly details: Details;

  constructor(code: ErrorCode, message: string, details: Details = {}) {
    super(message);
    this.code = code;
    this.details = details;
  }
}

export function invalidInput(issues: readonly Issue[]): DomainError {
  const [first] = issues;
  const more = issues.length > 1 ? ` (and ${issues.length - 1} more)` : '';
  return new DomainError('VALIDATION_ERROR', `${first?.path.join('.')}: ${first?.message}${more}`, { issues });
}

export function idTaken(id: string, index?: number): DomainError {
  return new DomainError('CONFLICT', `The id ${id} is taken. Choose another.`, { field: 'id', id, index });
}

/** The error for a request whose account was deleted while it ran. */
export function accountGone(): DomainError {
  return new DomainError('UNAUTHENTICATED', 'This account no longer exists.');
}

export function rateLimited(what: string, waitMs: number): DomainError {
  const retryAfter = Math.max(1, Math.ceil(waitMs / 1000));
  return new DomainError('RATE_LIMITED', `${what} Try again in ${retryAfter} s.`, { retryAfter });
}

/** An error that the operator can fix. The command prints the message without a stack trace, and exits with 1. */
export class OperatorError extends Error {
  override readonly name = 'OperatorError';
}
