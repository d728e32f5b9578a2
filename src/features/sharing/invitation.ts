import type { Instant } from '../../core/values.ts';
import type { GuestRole } from '../lists/access.ts';

export const INVITATION_DAYS = 7;
export const MAX_OPEN_INVITATIONS = 50;

export interface Invitation {
  readonly id: string;
  readonly listId: string;
  readonly role: GuestRole;
  readonly expiresAt: Instant;
}

export interface CreatedInvitation {
  readonly code: string;
  readonly invitation: Invitation;
}
