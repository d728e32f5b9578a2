import { type Account, fingerprintOf, type User } from '../users/user.ts';

export const RESET_MINUTES = 30;
export const LINK_DAYS = 7;
export const EMAIL_CHANGE_MINUTES = 60;

/** What is stored of a code that gives power over an account: a reset code, a password link, or an address change. */
export interface AccountCode {
  readonly codeHash: string;
  readonly userId: string;
  /**
   * The account's fingerprint when the code was created. The code becomes invalid if the password or the e-mail address
   * changes, or if all logins are ended.
   */
  readonly fingerprint: string;
}

export interface EmailChange extends AccountCode {
  /** The new address. */
  readonly email: string;
}

/** A new password link. Only the hash of its code is stored. */
export interface PasswordLink {
  readonly user: User;
  readonly code: string;
}

/** True if the code is still valid for this account. */
export function opens(code: AccountCode | undefined, account: Account | undefined): account is Account {
  return account !== undefined && !account.user.disabled && fingerprintOf(account) === code?.fingerprint;
}
