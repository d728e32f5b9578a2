import type { Instant } from '../../core/values.ts';
import type { GuestRole } from '../feed/model/audience.ts';
import { MAX_MEMBERS } from './member.ts';

export const INVITATION_DAYS = 7;
export const MAX_USES = MAX_MEMBERS - 1;
export const MAX_OPEN_INVITATIONS = 50;

export interface Invitation {
  readonly id: string;
  readonly listId: string;
  readonly role: GuestRole;
  readonly expiresAt: Instant;
  readonly usesLeft: number;
}

/** What the holder of a code may know before joining. */
export interface InvitationPreview {
  readonly listName: string;
  readonly ownerName: string;
  readonly role: GuestRole;
}

export interface CreatedInvitation {
  readonly code: string;
  readonly invitation: Invitation;
}
