import { randomUUID } from 'node:crypto';
import { type Instant, now } from '../../core/values.ts';

export const ROLES = ['USER', 'ADMIN'] as const;

export type Role = (typeof ROLES)[number];

export interface User {
  readonly id: string;
  readonly email: string;
  readonly name: string;
  readonly role: Role;
  readonly disabled: boolean;
  readonly createdAt: Instant;
}

/** A user, with what only authentication may see. */
export interface Account {
  readonly user: User;
  readonly passwordHash: string;
  /** When all the user's logins were last ended at once. */
  readonly loginsEndedAt: Instant | null;
}

export interface UserDraft {
  readonly email: string;
  readonly name: string;
  readonly password: string;
  readonly role?: Role | null;
}

/** A field that is left out is kept. */
export interface UserPatch {
  readonly email?: string;
  readonly name?: string;
  readonly password?: string;
  readonly role?: Role;
  readonly disabled?: boolean;
}

export function newAccount({ email, name, role }: UserDraft, passwordHash: string): Account {
  const user = { id: randomUUID(), email, name, role: role ?? 'USER', disabled: false, createdAt: now() };
  return { user, passwordHash, loginsEndedAt: null };
}

export function isActiveAdmin(user: User): boolean {
  return user.role === 'ADMIN' && !user.disabled;
}

export function normalizeEmail(typed: string): string {
  return typed.trim().toLowerCase().normalize('NFC');
}
