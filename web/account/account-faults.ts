import { ApiError } from '../api/api-error.ts';
import { explain } from '../api/explain.ts';

const CONFLICTS: Readonly<Record<string, string>> = {
  email: 'Another account has that address already.',
  role: 'This server needs an admin. Make someone else an admin first.',
  disabled: 'This account is disabled. Enable it first.',
};

/** Words a refusal to change or erase an account. */
export function explainAccountFault(error: unknown): string {
  const conflict = error instanceof ApiError && CONFLICTS[error.details.field ?? ''];
  return explain(error, {
    ...(conflict && { CONFLICT: conflict }),
    ...(error instanceof ApiError &&
      error.details.field === 'login' && { FORBIDDEN: 'That took too long. Reload this page, and try again.' }),
    INVALID_CREDENTIALS: 'That password is not right.',
    NOT_FOUND: 'This account has been deleted.',
    LIMIT_EXCEEDED: 'Nothing was erased, because the next owner of a shared list has no room for it.',
  });
}
