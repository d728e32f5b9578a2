import { ApiError, NO_REPLY } from './api-error.ts';

const SENTENCES: Readonly<Record<string, string>> = {
  [NO_REPLY]: 'The server cannot be reached. Check your connection, and try again.',
  UNAVAILABLE: 'The server is busy or restarting. Try again in a moment.',
  UNAUTHENTICATED: 'Your login has ended. Log in again.',
  INVALID_CREDENTIALS: 'That password or code is not right.',
  FORBIDDEN: 'You do not have permission to do that.',
  NOT_FOUND: 'It was deleted, or is no longer shared with you.',
  CONFLICT: 'Someone else changed it first.',
  VALIDATION_ERROR: 'The server did not accept that value.',
  LIMIT_EXCEEDED: 'That is more than this server allows.',
};

const FIELD_NAMES: Readonly<Record<string, string>> = {
  title: 'Title',
  description: 'Notes',
  name: 'Name',
  password: 'Password',
  newPassword: 'New password',
  currentPassword: 'Current password',
  text: 'Comment',
  file: 'File',
  tags: 'Tags',
  addTags: 'Tags',
  startDate: 'Start date',
  dueDate: 'Date',
  dueTime: 'Time',
  timeZone: 'Time zone',
  rule: 'Repeat',
  recurrence: 'Repeat',
  remindAt: 'Reminder',
  remindBefore: 'Reminder',
  assigneeId: 'Assignee',
  expiresAt: 'Expiry',
  url: 'Address',
  accessToken: 'Access token',
};

// Matches what only a programmer would understand: an id, a field in camel case, a setting or a part of an RRULE.
const JARGON = /[\da-f]{8}-[\da-f]{4}-|\b[a-z]+[A-Z]\w*|\b[A-Z]+_[A-Z_]+|RRULE|\bBY[A-Z]+|FREQ=/;

/** Says in plain words why a request failed. `sentences` replaces the wording for some error codes. */
export function explain(error: unknown, sentences: Readonly<Record<string, string>> = {}): string {
  if (!(error instanceof ApiError)) return 'Something went wrong in the app. Reload it, and try again.';
  return (
    sentences[error.code] ??
    detailOf(error) ??
    SENTENCES[error.code] ??
    'Something went wrong on the server. Try again, or tell its admin.'
  );
}

function detailOf({ code, message, details }: ApiError): string | undefined {
  if (code === 'RATE_LIMITED') return `Too many attempts. Try again in ${waitInWords(details.retryAfter ?? 60)}.`;
  if (code === 'LIMIT_EXCEEDED') return withoutJargon(message);
  const issue = details.issues?.[0];
  if (issue?.path.includes('email')) return 'That does not look like an e-mail address.';
  const fault = issue && withoutJargon(issue.message);
  if (!issue || !fault) return undefined;
  const field = issue.path.map((part) => FIELD_NAMES[part]).findLast(Boolean);
  return field ? `${field}${fault.startsWith('Must') ? ` m${fault.slice(1)}` : `: ${fault}`}` : fault;
}

function withoutJargon(message: string): string | undefined {
  const sentences = message.split(/(?<=\.) /).filter((sentence) => !JARGON.test(sentence));
  return sentences.join(' ') || undefined;
}

function waitInWords(seconds: number): string {
  return seconds <= 60 ? 'a minute' : `${Math.ceil(seconds / 60)} minutes`;
}
